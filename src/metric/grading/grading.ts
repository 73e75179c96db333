// The sizes that a job adds to the user's metric.
import { middlesOf } from '../../cpu/curvature.js';
import { metricsAt } from '../../gpu/geometry-queries.js';
import { chordPerRadius, largestSize } from '../../kernel/surrogate/curvature.js';
import { intersect } from '../../math/metric-algebra.js';
import { PACKED } from '../../math/symmetric.js';
import type { MetricDomain } from '../domain.js';
import { isRecipe, membersOf, type Metric } from '../metric.js';
import { DEFAULT_GRADATION, DEFAULT_TOLERANCE, type SizeOptions } from '../options.js';
import { gradationOf } from '../resolve.js';
import type { Grading } from './grader.js';

/** Whether some of a metric is interpolated between the input's nodes. */
export function isSampled(metric: Metric): boolean {
  return membersOf(metric).some((member) =>
    isRecipe(member) ? !['wall', 'front'].includes(member.from) : typeof member === 'object',
  );
}

/** A job's tolerance, and if that is the default and matters, how to change it. */
export interface Tolerance {
  value: number | 'off';
  /** What the default gradation has been loosened to, with it. */
  gradation?: number;
  set?(value: number): Promise<void>;
}

/** A solver's gradients go wrong in thin cells that turn much, and its residual stalls. In the plane, 3° an edge costs little. */
const UNDER_LAYERS = 0.0003;
const LOOSEST_GRADATION = 2;
/** Of the model's diagonal. Sizes above this take few cells and hold its volume, so they are never loosened. */
const LARGE_SIZE = 0.05;

/** Setting it changes `grading`. */
export function toleranceFor(
  grading: Grading | null,
  domain: MetricDomain,
  metric: Metric,
): Tolerance {
  const { options } = domain;
  const first = toleranceOf(domain);
  const tolerance: Tolerance = { value: first };
  if (options.tolerance !== undefined || !grading?.patchMetrics) return tolerance;
  const gradingWith = (changed: SizeOptions): Promise<Grading | null> =>
    gradingOf({ ...domain, options: { ...options, ...changed } }, metric);
  let large: Float64Array | undefined;
  tolerance.set = async (value) => {
    tolerance.value = value;
    Object.assign(grading, await gradingWith({ tolerance: value }));
    const { patches } = await domain.classify();
    const hmin = Math.max(options.hmin ?? 0, LARGE_SIZE * largestSize(patches));
    large ??= (await gradingWith({ hmin }))!.patchMetrics!;
    for (let at = 0; at < large.length; at += PACKED)
      intersect(grading.patchMetrics!.subarray(at, at + PACKED), large.subarray(at, at + PACKED));
    if (grading.isWhole) return;
    // Round a small feature it is the growth of the sizes that takes the cells.
    const ratio = DEFAULT_GRADATION ** Math.sqrt(value / Number(first));
    tolerance.gradation = grading.ratio = Math.min(LOOSEST_GRADATION, Number(ratio.toFixed(2)));
  };
  return tolerance;
}

function toleranceOf({ options, highOrder, hasLayers, background }: MetricDomain): number | 'off' {
  const usual = hasLayers && background.mesh.space === 'plane' ? UNDER_LAYERS : DEFAULT_TOLERANCE;
  return options.tolerance ?? highOrder?.tolerance ?? options.usualTolerance ?? usual;
}

export async function gradingOf(domain: MetricDomain, metric: Metric): Promise<Grading | null> {
  const { context, options, highOrder, isIsotropic, local, hasLayers } = domain;
  const { patches, firstOwnPatch } = await domain.classify();
  const tolerance = toleranceOf(domain);
  const gradation = gradationOf(metric, options.gradation);
  let patchMetrics: Float64Array | null = null;
  let layerChord: number | undefined;
  if (tolerance !== 'off' && patches.isCurved.includes(1)) {
    const sag = { tolerance, hmin: options.hmin, isIsotropic, hasLayers };
    patchMetrics =
      highOrder?.patchMetrics(patches, sag) ??
      (await metricsAt(patches, middlesOf(patches), sag, context));
    const [{ calmNoise }, { keepClear }] = await Promise.all([
      import('../curvature/noise.js'),
      import('../curvature/clearance.js'),
    ]);
    if (!highOrder) calmNoise(patches, sag, firstOwnPatch, patchMetrics);
    keepClear(patches, sag, firstOwnPatch, patchMetrics);
    if (!highOrder && isSampled(metric)) layerChord = chordPerRadius(tolerance);
  }
  if (!patchMetrics && gradation === undefined && !hasLayers) return null;
  const { curved, space } = domain.background.mesh;
  return {
    ratio: gradation ?? DEFAULT_GRADATION,
    isWhole: gradation !== undefined,
    isSparse: curved !== undefined && space === 'plane',
    patchMetrics,
    ...(tolerance !== 'off' && !highOrder && { sag: { tolerance, hmin: options.hmin } }),
    ...(layerChord && { layerChord }),
    local,
  };
}
