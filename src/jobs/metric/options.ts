import type { OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { GEOMETRY_OPTIONS } from '../../engine/options.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';
import { SIZE_OPTIONS } from '../../metric/options.js';

export const METRIC_OPTIONS = {
  ...GEOMETRY_OPTIONS,
  ...SIZE_OPTIONS,
  gradation: { ...SIZE_OPTIONS.gradation, defaultText: 'none, except away from walls' },
  ...COMPUTE_OPTIONS,
};

/**
 * The bounds on a metric, and the geometry that its walls lie on.
 *
 * @example
 * await buildMetric(mesh, { from: 'implied' }, { hmin: 1e-4, gradation: 1.5 });
 */
export type MetricOptions = OptionsOf<typeof METRIC_OPTIONS>;

/**
 * What a metric asks for.
 *
 * @example
 * console.log(`about ${report.predictedCells} cells`);
 */
export interface MetricReport extends JobReport {
  /** The volume of the mesh's simplices in the metric. */
  complexity: number;
  predictedCells: number;
  smallestSize: number;
  largestSize: number;
  largestStretch: number;
}
