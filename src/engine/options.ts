import type { BackendOptions } from '../gpu/backend-options.js';
import type { Surrogate } from '../kernel/surrogate/surrogate.js';
import type { Mesh } from '../mesh/mesh.js';
import type { Metric } from '../metric/metric.js';

export type { BackendOptions };

/**
 * How far a job has come.
 *
 * @example
 * await adapt(mesh, { metric, onProgress: ({ fraction }) => (bar.value = fraction) });
 */
export interface Progress {
  /** An estimate from 0 to 1 that never falls. */
  fraction: number;
  stage: string;
  cells: number;
}

declare const opaque: unique symbol;

/**
 * A place to adapt the parts of a mesh. What it holds is private.
 *
 * @example
 * import { cluster } from 'cavitas/cluster';
 * await adapt(mesh, { metric: 0.001, parts: 64, executor: cluster('redis://queue.local') });
 */
export interface Executor {
  readonly [opaque]: true;
}

/**
 * What to adapt to, and what to keep.
 *
 * @example
 * await adapt(mesh, { metric: 0.05, tolerance: 0.002, freeze: [3], backend: 'cpu' });
 */
export interface AdaptOptions extends BackendOptions {
  metric: Metric;
  /** What the boundary lies on. Without one, it is rebuilt from the boundary itself. */
  geometry?: Surrogate;
  /** A chord's sag as a fraction of the radius of curvature. Default 0.01. */
  tolerance?: number | 'off';
  /** The smallest size in any direction. It also replaces the floor under curvature sizes. */
  hmin?: number;
  /** The largest size in any direction. */
  hmax?: number;
  /** Grades the whole metric by this ratio. Without it only curvature sizes are graded, by 1.3. */
  gradation?: number;
  /**
   * In degrees: a sharper turn of the boundary is a ridge or a corner, and a gentler one is smooth.
   * Default: 40, and a gentler turn is one too unless the turns beside it go on with it.
   */
  featureAngle?: number;
  /** Tags of boundary elements (on a surface mesh, of its triangles too) that stay as they are, or their names. */
  freeze?: readonly (number | string)[];
  /** A metric that asks for more cells is refused. Default: what memory holds. */
  maxElements?: number;
  /** `best` spends several times as long for better lengths and shapes. Default `normal`. */
  effort?: 'normal' | 'best';
  /** The result gets the metric that it was adapted to, as a field of this name. */
  keepMetric?: string;
  /** Cuts the mesh into this many parts, which are adapted by themselves. Default: 1 up to four million cells. */
  parts?: number;
  /** Where the parts are adapted. Default: here, in turn. */
  executor?: Executor;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Is given a copy of the mesh now and then, for showing. It has no fields, and has unused vertices. */
  onSnapshot?: (mesh: Mesh) => void;
}

/**
 * What to judge a mesh by.
 *
 * @example
 * await check(mesh, { metric: (x) => 0.01 + 0.1 * x });
 */
export interface CheckOptions extends BackendOptions {
  /** Without one, shapes are Euclidean and lengths are relative to the mean edge. */
  metric?: Metric;
  /** Adds `cellQualities` and `cellLengths` to the report. */
  perCell?: boolean;
}

export const DEFAULT_TOLERANCE = 0.01;
export const DEFAULT_GRADATION = 1.3;
