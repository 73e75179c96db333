import { opaque, option, required, type OptionsOf } from '../../core/options.js';
import { FIELD_NAME } from '../../core/schema.js';
import { ADAPT_OPTIONS } from '../../engine/options.js';
import type { Metric } from '../../metric/metric.js';
import { TOLERANCE } from '../../metric/options.js';
import { ISO } from '../../metric/recipe-options.js';
import type { GenerateReport } from '../generate/options.js';

export const LEVEL_SET_OPTIONS = {
  ...ADAPT_OPTIONS,
  field: required(
    option(
      FIELD_NAME,
      'first cut the mesh in two along a contour of this field, which is at its nodes or on its cells',
      { flag: 'level-set' },
    ),
  ),
  iso: ISO,
  metric: opaque<Metric>(
    "as for adapt. By default the cells are as large as the input's, and not stretched",
  ),
  // A ball's chords then cut off about 0.3% of it.
  tolerance: option(TOLERANCE.type, TOLERANCE.help, { default: 0.001 }),
};

/**
 * Which contour to cut along, and how to adapt. `tolerance` is 0.001 by default.
 *
 * @example
 * await adaptToLevelSet(mesh, { field: 'density', iso: 0.5, metric: 0.05 });
 */
export type LevelSetOptions = OptionsOf<typeof LEVEL_SET_OPTIONS>;

/**
 * What cutting and adapting did. Region 1 is below the level, and region 2 above it.
 *
 * @example
 * console.log(report.regions[0].measure, 'lies below', report.iso);
 */
export interface LevelSetReport extends GenerateReport {
  iso: number;
  /** Of the facets between the two sides, which point from below to above. */
  interfaceTag: number;
}
