import type { OptionsOf } from '../core/options.js';
import type { Field } from '../mesh/mesh.js';
import type { RECIPE_OPTIONS } from './recipe-options.js';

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

type Recipe<From extends keyof typeof RECIPE_OPTIONS> = { from: From } & OptionsOf<
  (typeof RECIPE_OPTIONS)[From]
>;

/** The metric that minimises a field's interpolation error, for the number of cells given. */
export type SolutionRecipe = Recipe<'solution'>;

/** The metric that minimises the error of a force or a moment, from a flow and its adjoint. */
export type GoalRecipe = Recipe<'goal'>;

/** Layers that start thin at walls and thicken away from them: of simplices, or with `layers` of prisms or quadrilaterals. */
export type WallRecipe = Recipe<'wall'>;

/** A band of thin cells along a contour of a field, wide enough for where it will move. */
export type FrontRecipe = Recipe<'front'>;

/** Cells stretched along a vector field, such as fibres or streamlines. Its sign is ignored. */
export type DirectionRecipe = Recipe<'direction'>;

/** The sizes that the mesh has. */
export type ImpliedRecipe = Recipe<'implied'>;

/**
 * One step of mesh optimisation by error sampling and synthesis (MOESS): each cell is split every
 * way to learn how its error would fall. Sizes change about twofold, so adapt to it several times.
 */
export type ErrorRecipe = Recipe<'error'>;

/** Like `ErrorRecipe`, for the L2 error of projecting a function on each cell's polynomials. */
export type ProjectionRecipe = Recipe<'projection'>;

/**
 * A metric to be worked out from the mesh and its fields. The set may grow.
 *
 * @example
 * const recipe: MetricRecipe = { from: 'solution', field: 'Mach', complexity: 20_000 };
 */
export type MetricRecipe =
  | SolutionRecipe
  | GoalRecipe
  | WallRecipe
  | FrontRecipe
  | DirectionRecipe
  | ImpliedRecipe
  | ErrorRecipe
  | ProjectionRecipe;

/**
 * One size, a function, a field of sizes or tensors at the input's nodes, or a recipe. Of several,
 * the smallest size applies in each direction.
 *
 * @example
 * const metric: Metric = [0.05, { from: 'wall', tags: ['airfoil'], firstHeight: 1e-4 }];
 */
export type Metric = number | MetricFunction | Field | MetricRecipe | readonly Metric[];

export type SingleMetric = Exclude<Metric, readonly Metric[]>;

export function membersOf(metric: Metric): SingleMetric[] {
  return Array.isArray(metric) ? metric.flatMap(membersOf) : [metric as SingleMetric];
}

export function isRecipe(metric: SingleMetric): metric is MetricRecipe {
  return typeof metric === 'object' && metric !== null && 'from' in metric;
}

/** Whether it is a wall that is to have prisms or quadrilaterals, which are grown and not adapted to. */
export function asksForLayers(metric: SingleMetric): metric is WallRecipe {
  return isRecipe(metric) && metric.from === 'wall' && metric.layers !== undefined;
}
