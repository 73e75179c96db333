import { CavitasError, refuseOption } from '../../core/error.js';
import { opaque, option, pick, required, toggle, type OptionsOf } from '../../core/options.js';
import { choice, COUNT, number, numberList, wants } from '../../core/schema.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { ADAPT_OPTIONS, ENGINE_OPTIONS } from '../../engine/options.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import type { Mesh } from '../../mesh/mesh.js';
import {
  asksForLayers,
  isRecipe,
  membersOf,
  type MetricFunction,
  type WallRecipe,
} from '../../metric/metric.js';
import { DEFAULT_GRADATION } from '../../metric/options.js';
import { ORDER } from '../curve/options.js';
import { PLANE } from './symmetry/plane.js';

type Size = number | MetricFunction | WallRecipe;

export const FARFIELD_OPTIONS = {
  shape: required(
    option(choice(['box', 'sphere'], 'shape'), "the outer boundary's shape", {
      label: 'Far field',
    }),
  ),
  size: option(
    number({ above: 0.5 }, 'diagonals'),
    "the far field's radius or half side, in diagonals of the bodies",
    { default: 10, flag: 'farfield-size', label: 'Far field size' },
  ),
  bounds: option(
    numberList('numbers: its lowest corner, then its highest', 'corners', (box) => box.length > 1),
    'the corners of a far field box: x0,y0,z0,x1,y1,z1',
    { flag: 'farfield-bounds' },
  ),
  symmetry: option(
    PLANE,
    'cut a half model: y keeps y > 0, -y keeps y < 0, and y=0.5 moves the plane',
  ),
};

/**
 * The outer boundary of an external flow: a cube or a sphere about the bodies' middle, or a box of
 * your own. In the plane, a square or a circle. With `symmetry`, only one side of a plane is meshed.
 *
 * @example
 * const tunnel: Farfield = { shape: 'box', bounds: [-5, -2, -2, 15, 2, 2] };
 * const half: Farfield = { shape: 'sphere', symmetry: 'y' };
 */
export type Farfield = OptionsOf<typeof FARFIELD_OPTIONS>;

export const GENERATE_OPTIONS = {
  surface: toggle('make only triangles, on every face of every body'),
  metric: opaque<Size | readonly Size[]>(
    "sizes, functions or wall layers, to which the model's own sizes are added. With a far field, a size holds on the bodies, and grows away from them",
  ),
  anisotropic: toggle('stretch elements along the lesser curvature, and along gaps', {
    defaultText: 'off if the metric is one size',
  }),
  order: { ...ORDER, default: 1 },
  farfield: opaque<Farfield['shape'] | Farfield>(
    'mesh the space around the bodies, and not the bodies',
  ),
  gapLayers: option(COUNT, 'the least number of elements across thin walls and narrow gaps', {
    label: 'Gap layers',
  }),
  keep: opaque<Mesh>('a volume or surface mesh that the result contains unchanged'),
  embed: option(
    wants<readonly (Mesh | Surrogate)[]>('an array of meshes or surrogates', Array.isArray),
    'curves and surfaces that the cells conform to. They are remeshed',
  ),
  ...pick(ADAPT_OPTIONS, 'featureAngle', 'freeze', 'keepMetric', 'onSnapshot'),
  ...ENGINE_OPTIONS,
  gradation: { ...ENGINE_OPTIONS.gradation, defaultText: String(DEFAULT_GRADATION) },
};

/**
 * What kind of mesh to make. The whole metric is graded, by 1.3 unless `gradation` says otherwise,
 * and `hmax` is a tenth of the model's diagonal unless given. Above order 1, `tolerance` is the
 * distance of the curved elements from the geometry, and 0.001 by default.
 *
 * @example
 * await generate(geometry, { farfield: 'sphere', tolerance: 0.002, anisotropic: true });
 */
export type GenerateOptions = OptionsOf<typeof GENERATE_OPTIONS>;

/**
 * What meshing did.
 *
 * @example
 * for (const { name, measure } of report.regions) console.log(name, measure);
 */
export interface GenerateReport extends AdaptReport {
  /** Of the new cells, straight or curved: a volume or an area. Empty with `surface`. */
  regions: { tag: number; name?: string; cells: number; measure: number }[];
}

const ONLY_FOR_CELLS = ['farfield', 'gapLayers', 'keep', 'embed'] as const;

/** Refuses options that do not go together. */
export function validateGenerating(options: GenerateOptions): void {
  const { surface, metric = [] } = options;
  for (const name of ONLY_FOR_CELLS.filter((one) => surface && options[one] !== undefined))
    refuseOption(`${name} applies to a volume, so it does not go with surface.`, name, 'surface');
  if (options.keep !== undefined && (options.order ?? 1) !== 1)
    refuseOption('a kept mesh cannot change, so the order must be 1.');
  if (membersOf(metric).some(asksForLayers) && (surface || (options.order ?? 1) !== 1))
    refuseOption(
      'layers of prisms or quadrilaterals need a volume or an area, and the order 1.',
      'layers',
    );
  for (const member of membersOf(metric)) {
    if (typeof member !== 'object' || (isRecipe(member) && member.from === 'wall')) continue;
    const message =
      'with no mesh for a field to lie on, the metric must be a size or a function, or a wall layer.';
    throw new CavitasError('invalid-metric', message);
  }
}
