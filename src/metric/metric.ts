import type { Field } from '../mesh/mesh.js';

/**
 * The size wanted at a point, or a tensor's lower triangle by rows (m11 m21 m22 m31 m32 m33), as
 * in a .sol file.
 *
 * @example
 * const layer: MetricFunction = (x, y, z) => [100, 0, 100, 0, 0, (0.001 + 0.2 * Math.abs(z)) ** -2];
 */
export type MetricFunction = (
  x: number,
  y: number,
  z: number,
  t: number,
) => number | ArrayLike<number>;

/** The metric that minimises a field's interpolation error, for the number of cells given. */
export interface SolutionRecipe {
  from: 'solution';
  /** Names among the mesh's fields. Of a vector or a tensor, the magnitude counts. */
  field: string | readonly string[];
  /** The domain's volume in the metric. Give this or `cells`. */
  complexity?: number;
  /** The count of an adapted mesh, with all that curvature, gradation and other metrics add. */
  cells?: number;
  /** The p of the error's Lp norm. A lower one gives weak features more cells. Default 2. */
  norm?: number;
  /** The largest ratio of two sizes at a point. Default 10,000. */
  maxStretch?: number;
}

/** Layers that start thin at walls and thicken away from them. */
export interface WallRecipe {
  from: 'wall';
  /** Tags of boundary elements, or their names. */
  tags: readonly (number | string)[];
  firstHeight: number;
  /** Each layer's height over the last one's. Default 1.2. */
  growth?: number;
  /** The size along the wall, and away from it. Default: a tenth of the model's diagonal. */
  size?: number;
}

/** A band of thin cells along a contour of a field, wide enough for where it will move. */
export interface FrontRecipe {
  from: 'front';
  field: string;
  /** The field's value at the front. Default: the middle of its range. */
  level?: number;
  /** The sizes in the band, across the front and along it. */
  across: number;
  along: number;
  /** The band's width about a front at rest. Default: twice `across`. */
  width?: number;
  /** How far the front will move toward lower values, or a vector field of its displacement. */
  travel?: number | string;
  /** Sizes grow by this ratio from the band to `size`. Default 1.3. */
  growth?: number;
  /** Default: a tenth of the model's diagonal. */
  size?: number;
}

/** Cells stretched along a vector field, such as fibres or streamlines. Its sign is ignored. */
export interface DirectionRecipe {
  from: 'direction';
  field: string;
  along: number;
  across: number;
}

/** The sizes that the mesh has. */
export interface ImpliedRecipe {
  from: 'implied';
  /** Multiplies every size. Default 1. */
  scale?: number;
}

/**
 * The error on a cell, or on a half of it that a split would make. Errors must add up over cells, as
 * squared norms do. `nodes` has x, y, z of the piece's nodes, in the cell's own order and number.
 *
 * @example
 * const error: ErrorFunction = (nodes, cell) => solver.residualOn(nodes, cell) ** 2;
 */
export type ErrorFunction = (nodes: Float64Array, cell: number) => number;

/**
 * One step of mesh optimisation by error sampling and synthesis (MOESS): each cell is split every
 * way to learn how its error would fall. Sizes change about twofold, so adapt to it several times.
 */
export interface ErrorRecipe {
  from: 'error';
  error: ErrorFunction;
  cells: number;
}

/** Like `ErrorRecipe`, for the L2 error of projecting a function on each cell's polynomials. */
export interface ProjectionRecipe {
  from: 'projection';
  of(x: number, y: number, z: number): number;
  /** Of the polynomials, from 0 to 6. Default 1. */
  degree?: number;
  cells: number;
}

/**
 * A metric to be worked out from the mesh and its fields. The set may grow.
 *
 * @example
 * const recipe: MetricRecipe = { from: 'solution', field: 'Mach', complexity: 20_000 };
 */
export type MetricRecipe =
  | SolutionRecipe
  | WallRecipe
  | FrontRecipe
  | DirectionRecipe
  | ImpliedRecipe
  | ErrorRecipe
  | ProjectionRecipe;

/**
 * One size, a function, a field of sizes or tensors at the input's nodes, or a recipe. Of several,
 * the finest holds in each direction.
 *
 * @example
 * const metric: Metric = [0.05, { from: 'wall', tags: ['airfoil'], firstHeight: 1e-4 }];
 */
export type Metric = number | MetricFunction | Field | MetricRecipe | readonly Metric[];

export const DEFAULT_WALL_GROWTH = 1.2;

export type SingleMetric = Exclude<Metric, readonly Metric[]>;

export function membersOf(metric: Metric): SingleMetric[] {
  return Array.isArray(metric) ? metric.flatMap(membersOf) : [metric as SingleMetric];
}

export function isRecipe(metric: SingleMetric): metric is MetricRecipe {
  return typeof metric === 'object' && metric !== null && 'from' in metric;
}
