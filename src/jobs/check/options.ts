import { opaque, toggle, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import type { Conformity, Jacobians } from '../../engine/measure/report.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';
import type { Metric } from '../../metric/metric.js';
import type { FiniteVolume } from './finite-volume.js';

export const CHECK_OPTIONS = {
  metric: opaque<Metric>(
    'what to measure in. Without it, shapes are Euclidean and lengths are relative to the mean edge',
  ),
  perCell: toggle("add each cell's quality and edge length to the report", { flag: false }),
  ...COMPUTE_OPTIONS,
};

/**
 * What to judge a mesh by.
 *
 * @example
 * await check(mesh, { metric: (x) => 0.01 + 0.1 * x });
 */
export type CheckOptions = OptionsOf<typeof CHECK_OPTIONS>;
/**
 * Whether a mesh can be used, and how good it is. The notes say what a job would mend first.
 *
 * @example
 * const { valid, faults } = await check(mesh);
 * if (!valid) console.error(faults.join('\n'));
 */
export interface CheckReport extends JobReport {
  /** False if there is a fault that mending cannot cure. */
  valid: boolean;
  faults: string[];

  vertices: number;
  cells: number;
  /** Of the simplices among the cells. Null for a mesh that no job takes, and for one with none. */
  conformity: Conformity | null;
  /** Of linear cells of any shape that fill a plane or a solid. */
  finiteVolume?: FiniteVolume;
  /** Of the curved triangles and tetrahedra among the cells, if there are any. */
  jacobians?: Jacobians;
  /** With `perCell`, for those: each cell's scaled Jacobian, or NaN. */
  cellJacobians?: Float32Array;
  /** With `perCell`: each cell's mean ratio, in the input's order. NaN for what is no simplex. */
  cellQualities?: Float32Array;
  /** With `perCell`: the length of each cell's edge that is furthest from unit length. */
  cellLengths?: Float32Array;
}
