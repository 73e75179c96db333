import type { AdaptOptions } from '../../engine/options.js';
import type { Problem } from '../../engine/problem.js';
import { boxAround, boxDiagonal } from '../../math/vector.js';
import { membersOf } from '../../metric/metric.js';
import { DEFAULT_GRADATION } from '../../metric/options.js';
import type { Assembly } from './assemble.js';
import { keptBoundaryOf, type KeptBoundary } from './kept.js';
import { modelOf, type Model } from './model.js';
import type { GenerateOptions } from './options.js';
import { LocalSizes } from './sizes/local-sizes.js';

/** Of a diagonal: the whole model's for any cell, and the bodies' for those on them. */
const LARGEST_SIZE = 1 / 10;

/** A model with its sizes, and what the engine is told. */
export interface Plan extends Pick<Problem, 'context' | 'highOrder'> {
  assembly: Assembly;
  model: Model;
  boundary: KeptBoundary | null;
  settings: AdaptOptions;
  local: LocalSizes;
  isIsotropic: boolean;
}

export function planOf(
  job: Pick<Plan, 'context' | 'highOrder'>,
  assembly: Assembly,
  options: GenerateOptions,
): Plan {
  const { parts, kept, space, diagonal, spareTag } = assembly;
  const boundary = kept && keptBoundaryOf(kept, spareTag);
  const afterBodies = parts.filter(({ role }) => role === 'body').length;
  const model = modelOf(space, boundary ? parts.toSpliced(afterBodies, 0, boundary.part) : parts);

  const { hmin, gradation = DEFAULT_GRADATION, gapLayers, farfield } = options;
  const whole = boxDiagonal(boxAround(model.patches.network.points));
  const hmax = options.hmax ?? Math.max(hmin ?? 0, LARGEST_SIZE * whole);
  const members = membersOf(options.metric ?? []);
  const sizes = members.filter((member) => typeof member === 'number');
  const onBodies = farfield && sizes.every((size) => size > 0) ? sizes : [];
  const rest = members.filter((member) => !onBodies.includes(member as number));
  const isIsotropic = !(options.anisotropic ?? sizes.length < members.length);
  const bodySize =
    farfield && onBodies.length === 0 ? LARGEST_SIZE * diagonal : Math.min(...onBodies);
  const local = new LocalSizes(model, { diagonal, bodySize, isIsotropic, gapLayers, hmin });
  const settings = { ...options, metric: rest.length > 0 ? rest : hmax, hmax, gradation };
  return { ...job, assembly, model, boundary, settings, local, isIsotropic };
}
