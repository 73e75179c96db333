import type { AdaptOptions } from '../../engine/options.js';
import type { Metric } from '../../metric/metric.js';
import type { GenerateReport } from '../generate/options.js';

/**
 * Which contour to cut along, and how to adapt. `tolerance` is 0.001 by default.
 *
 * @example
 * await adaptToLevelSet(mesh, { field: 'density', iso: 0.5, metric: 0.05 });
 */
export interface LevelSetOptions extends Omit<AdaptOptions, 'metric'> {
  /** The name of one of the mesh's fields, at its nodes or on its cells. */
  field: string;
  /** Default: 0 if the field changes sign, and otherwise the middle of its range. */
  iso?: number;
  /** Default: cells as large as the input's, and not stretched. */
  metric?: Metric;
}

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
