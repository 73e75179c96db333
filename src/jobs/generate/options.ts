import { CavitasError } from '../../core/error.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import { validateOptions } from '../../engine/validate-options.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { isRecipe, membersOf, type MetricFunction, type WallRecipe } from '../../metric/metric.js';

type Size = number | MetricFunction | WallRecipe;

/**
 * The outer boundary of an external flow: a cube or a sphere about the bodies' middle, or a box of
 * your own. In the plane, a square or a circle.
 *
 * @example
 * const tunnel: Farfield = { shape: 'box', bounds: [-5, -2, -2, 15, 2, 2] };
 */
export interface Farfield {
  shape: 'box' | 'sphere';
  /** The radius, or half the side, in diagonals of the bodies. Default 10. */
  size?: number;
  /** For a box, in place of `size`: its lowest corner, then its highest. */
  bounds?: readonly number[];
}

/**
 * What kind of mesh to make. The whole metric is graded, by 1.3 unless `gradation` says otherwise,
 * and `hmax` is a tenth of the model's diagonal unless given.
 *
 * @example
 * await generate(geometry, { farfield: 'sphere', tolerance: 0.002, anisotropic: true });
 */
export interface GenerateOptions extends Omit<
  AdaptOptions,
  'metric' | 'geometry' | 'parts' | 'executor'
> {
  /** Triangles on every face of every body, and no cells inside. */
  surface?: boolean;
  /**
   * Sizes, functions or wall layers, to which the model's own sizes are added. With a far field, a
   * size holds on the bodies, and grows away from them.
   */
  metric?: Size | readonly Size[];
  /** Whether curvature and gaps may stretch the elements. Default: unless the metric is a size. */
  anisotropic?: boolean;
  /** Above 1, curved elements, sized for that order. `tolerance` is then 0.001 by default. */
  order?: number;
  /** Meshes the space around the bodies, and not the bodies. */
  farfield?: Farfield['shape'] | Farfield;
  /** The least number of elements across thin walls and narrow gaps. */
  gapLayers?: number;
  /** Cells, or a surface, that the result holds node for node. */
  keep?: Mesh;
  /** Curves and surfaces that the cells conform to. They are meshed anew. */
  embed?: readonly (Mesh | Surrogate)[];
}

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

export function validateGenerating(options: GenerateOptions): void {
  validateOptions(options);
  const { surface, gapLayers = 1, embed = [], metric = [] } = options;
  const refuse = (message: string): never => {
    throw new CavitasError('invalid-option', message);
  };
  for (const name of ONLY_FOR_CELLS) {
    if (surface && options[name] !== undefined)
      refuse(`${name} applies to a volume, so it does not go with --surface (surface: true).`);
  }
  if (!Number.isInteger(gapLayers) || gapLayers < 1)
    refuse(`gapLayers must be a whole number above 0, not ${gapLayers}.`);
  if (!Array.isArray(embed)) refuse('embed must be an array of meshes or surrogates.');
  if (options.keep !== undefined && (options.order ?? 1) !== 1)
    refuse('a kept mesh cannot change, so the order must be 1.');
  for (const member of membersOf(metric)) {
    if (typeof member !== 'object' || (isRecipe(member) && member.from === 'wall')) continue;
    throw new CavitasError(
      'invalid-metric',
      'with no mesh for a field to lie on, the metric must be a size or a function, or a wall layer.',
    );
  }
}
