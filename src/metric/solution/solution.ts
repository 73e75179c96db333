import { withDefaults } from '../../core/options.js';
import { hessianStride } from '../../cpu/hessian.js';
import { axesFromTensors, complexityOf, logDensities } from '../../cpu/nodal-metric.js';
import { setSphere } from '../../math/axes.js';
import { type Nodes } from '../../mesh/nodes.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';
import { aimable } from '../counting/aimable.js';
import type { MetricDomain } from '../domain.js';
import type { GoalRecipe, SolutionRecipe } from '../metric.js';
import { graded, intersected } from '../nodal-work.js';
import { RECIPE_OPTIONS } from '../recipe-options.js';
import type { Resolved } from '../origin.js';
import { fieldHessians } from './field-hessians.js';
import { HessianRecovery } from './hessian-sum.js';
import { Multiscale } from './multiscale.js';
import { trailingSource } from './trailing-sizes.js';

/** A viscous profile is straight at the wall, so without grading the first cells would skip the layer. */
const LAYER_GRADATION = 3;
/** Intersection and gradation add cells, so the target is lowered until the result is this near. */
const CLOSE_ENOUGH = 0.01;
const MOST_TRIES = 8;

/** `interpolated` makes a source of the axes at each node. */
export async function solutionSources(
  domain: MetricDomain,
  nodes: Nodes,
  recipe: SolutionRecipe | GoalRecipe,
  interpolated: (axes: Float64Array) => Resolved,
): Promise<Resolved[]> {
  const largest = 2 * Math.max(domain.options.hmax ?? 0, nodes.diagonal);
  const trailing = await trailingSource(domain, largest, recipe.trailingSize);
  // Between a solid's nodes those sizes would spread far too widely, and take most of the cells.
  const folded = domain.isNodal && trailing && nodes.axisCount === 2 ? [trailing] : [];
  const beside = domain.isNodal || !trailing ? [] : [trailing];
  const axesFor = await axesByComplexity(domain, nodes, recipe, folded);
  const unit = UNIT_VOLUME[nodes.mesh.dimension];
  const { cells, complexity = cells! * unit } = recipe;
  const { axes, found, scale } = await normalised(nodes, axesFor, complexity);
  const first = interpolated(axes);
  const isHeld = Math.abs(Math.log(found / complexity)) >= CLOSE_ENOUGH;
  const note = `the bounds on size hold the complexity at ${Math.round(found)}, not ${Math.round(complexity)}`;
  if (isHeld) domain.context.notes.push(note);
  if (cells === undefined) return [first, ...beside];
  const source = aimable(first, cells, async (own) => {
    if (domain.context.notes.includes(note))
      domain.context.notes.splice(domain.context.notes.indexOf(note), 1);
    return interpolated(await axesFor(scale * own * unit));
  });
  return [source, ...beside];
}

type AxesFor = (complexity: number) => Promise<Float64Array>;

/** Each of several fields gets an equal share before they are intersected. */
async function axesByComplexity(
  domain: MetricDomain,
  nodes: Nodes,
  recipe: SolutionRecipe | GoalRecipe,
  others: Resolved[],
): Promise<AxesFor> {
  const { context, options: bounds } = domain;
  const { norm, maxStretch } = withDefaults(RECIPE_OPTIONS[recipe.from], recipe);
  const { hmin = 0, hmax = Math.max(hmin, nodes.diagonal) } = bounds;
  const recovery = await HessianRecovery.on(context, nodes);
  const hessians =
    recipe.from === 'goal'
      ? await (await import('../goal/goal.js')).goalHessians(domain, recovery, recipe)
      : await fieldHessians(domain, recovery, recipe);
  if (hessians.length === 0) hessians.push(identities(nodes));
  const metrics = hessians.map(
    (one) => new Multiscale(nodes, one, { norm, maxStretch, hmin, hmax }),
  );
  const gradation =
    bounds.gradation ??
    (recovery.bent.length > 0 && !domain.hasStacks ? LAYER_GRADATION : undefined);
  return async (complexity) => {
    const shares = metrics.map((metric) => metric.axesFor(complexity));
    for (const other of others) shares.push(axesFromTensors(nodes, other.atNode));
    return graded(context, nodes, await intersected(context, nodes, shares), gradation);
  };
}

/** `scale` is what had to be asked for, over what was wanted. */
async function normalised(
  nodes: Nodes,
  axesFor: AxesFor,
  wanted: number,
): Promise<{ axes: Float64Array; found: number; scale: number }> {
  let [target, slope, lastExcess, lastStep] = [wanted, 1, 0, 0];
  for (let tries = 1; ; tries++) {
    const axes = await axesFor(target);
    const found = complexityOf(nodes, logDensities(nodes, axes));
    const excess = Math.log(found / wanted);
    if (Math.abs(excess) < CLOSE_ENOUGH) return { axes, found, scale: target / wanted };
    if (tries > 1) slope = (excess - lastExcess) / lastStep;
    if (tries === MOST_TRIES || slope < 0.01) return { axes, found, scale: 1 };
    [lastExcess, lastStep] = [excess, -excess / Math.max(slope, 0.2)];
    target *= Math.exp(lastStep);
  }
}

function identities({ mesh: { dimension }, count }: Nodes): Float64Array {
  const stride = hessianStride(dimension);
  const hessians = new Float64Array(stride * count).fill(1);
  for (let node = 0; node < count; node++)
    setSphere(dimension, hessians.subarray(stride * node), 1);
  return hessians;
}
