import { option, required, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { number } from '../../core/schema.js';
import type { Curving, Shape } from '../../engine/measure/report.js';
import { GEOMETRY_OPTIONS } from '../../engine/options.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';

export const ORDER = option(
  number({ from: 1, upTo: 5, isWhole: true }, 'degree'),
  'the order of the curved elements: up to 5 for triangles, and 4 for tetrahedra',
  { label: 'Order' },
);

export const CURVE_OPTIONS = { order: required(ORDER), ...GEOMETRY_OPTIONS, ...COMPUTE_OPTIONS };

/**
 * The order to curve to, and what to curve onto.
 *
 * @example
 * await curve(mesh, { order: 3, geometry });
 */
export type CurveOptions = OptionsOf<typeof CURVE_OPTIONS>;

/**
 * What curving did. Every cell is valid; under the status `unmet` some are off the geometry.
 *
 * @example
 * const { report } = await curve(mesh, { order: 2 });
 * console.log(report.deviation.largest, report.jacobians.least);
 */
export interface CurveReport extends JobReport<'converged' | 'unmet'>, Curving {
  /** Nodes of every kind. */
  vertices: number;
  cells: number;
  shape: Shape;
}
