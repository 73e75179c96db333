import { option, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { number } from '../../core/schema.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { ADAPT_OPTIONS, GEOMETRY_OPTIONS } from '../../engine/options.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';
import type { Skewness } from './skewness.js';

export const REFINE_OPTIONS = {
  levels: option(
    number({ from: 1, upTo: 5, isWhole: true }, 'count'),
    'how many times to halve every edge',
    { default: 1 },
  ),
  ...GEOMETRY_OPTIONS,
  ...COMPUTE_OPTIONS,
  parts: option(
    ADAPT_OPTIONS.parts.type,
    'cut the mesh into this many parts, and refine each by itself',
    { defaultText: '1, up to four million cells' },
  ),
  executor: option(ADAPT_OPTIONS.executor.type, 'where the parts are refined', {
    defaultText: 'on this thread, in turn',
  }),
};

/**
 * How far to refine, and what the boundary lies on.
 *
 * @example
 * await refine(mesh, { levels: 2, geometry });
 */
export type RefineOptions = OptionsOf<typeof REFINE_OPTIONS>;

/**
 * What a refinement did.
 *
 * @example
 * console.log(report.skewness.before.worst, report.skewness.after.worst);
 */
export interface RefineReport
  extends JobReport<'converged' | 'unmet'>, Pick<AdaptReport, 'vertices' | 'cells' | 'shape'> {
  /** Nodes on curved faces and curves, and the furthest that one was moved. */
  projected: number;
  largestShift: number;
  /** Those of them that stop short of the geometry, since a cell would turn over. */
  heldBack: number;
  skewness: { before: Skewness; after: Skewness };
  /** How many, if the mesh was refined in parts. */
  parts?: number;
}
