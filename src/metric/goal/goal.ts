// The Hessian whose L1 interpolation error bounds a goal's error (Loseille, Dervieux and Alauzet, 2010).
import { CavitasError } from '../../core/error.js';
import { hessianStride } from '../../cpu/hessian.js';
import { sumOf } from '../../math/numbers.js';
import type { MetricDomain } from '../domain.js';
import { finderOf } from '../flow-fields.js';
import type { GoalRecipe } from '../metric.js';
import { gradientsOf } from '../nodal-work.js';
import { HessianSum, type HessianRecovery } from '../solution/hessian-sum.js';
import { residualAdjointOf } from './fixed-point-adjoint.js';
import { conductionAt, flowStateOf, stateAt, type FlowState } from './flow-state.js';

/** One, or none if no flux bends where the adjoint varies. */
export async function goalHessians(
  { input, background, context }: MetricDomain,
  recovery: HessianRecovery,
  recipe: GoalRecipe,
): Promise<Float64Array[]> {
  if (background.mesh.space !== 'plane' && background.mesh.space !== 'solid')
    throw new CavitasError('unsupported', 'a goal needs a flow on a planar or a solid mesh.');
  const whole = flowStateOf(input, recipe, context.notes);
  const isOfSu2 = finderOf(input.fields)('Sensitivity') !== undefined;
  const { adjointKind = isOfSu2 ? 'fixed-point' : 'residual' } = recipe;
  if (adjointKind === 'fixed-point') whole.adjoint = residualAdjointOf(input, whole);
  const state = stateAt(whole, background.oldNodeOfNew);
  const sum = new HessianSum(recovery);
  await addConvectiveTerms(sum, recovery, state);
  if (state.viscosity.some(Boolean) || state.eddyViscosity.some(Boolean))
    await addViscousTerms(sum, recovery, state);
  const n = background.mesh.dimension;
  const bends = (value: number, at: number): boolean => at % hessianStride(n) >= n * n && value > 0;
  if (sum.total?.some(bends)) return [sum.total];
  context.notes.push('the flow or its adjoint is uniform, so it favours no place or direction');
  return [];
}

/** Each equation's flux along each axis, weighted by the slope of its adjoint along that axis. */
async function addConvectiveTerms(
  sum: HessianSum,
  { context, nodes }: HessianRecovery,
  { carried, adjoint, velocity, pressure }: FlowState,
): Promise<void> {
  const n = velocity.length;
  for (const [equation, amounts] of carried.entries()) {
    const slopes = await gradientsOf(context, nodes, adjoint[equation]);
    for (const [axis, speeds] of velocity.entries()) {
      const isPushed = equation === 1 + axis;
      const flux = amounts.map((x, node) => x * speeds[node] + (isPushed ? pressure[node] : 0));
      await sum.add(
        flux,
        flux.map((_, node) => Math.abs(slopes[n * node + axis])),
      );
    }
  }
}

/**
 * A viscous flux is linear in the gradients. Integrated by parts once more, its error is that of
 * the velocity and the temperature, times second derivatives of the adjoint (Belme, Alauzet and
 * Dervieux, 2019). The trace of |H| bounds both the Laplacian and the gradient of the divergence.
 */
async function addViscousTerms(
  sum: HessianSum,
  recovery: HessianRecovery,
  state: FlowState,
): Promise<void> {
  const { velocity, density, pressure, viscosity, eddyViscosity, isCompressible, gamma } = state;
  const n = velocity.length;
  const bends: Float64Array[] = [];
  for (const column of state.adjoint.slice(1, n + 1 + +isCompressible)) {
    const hessians = await recovery.of(column);
    const traceAt = (node: number): number =>
      sumOf(velocity, (_, k) => hessians?.[hessianStride(n) * node + n * n + k] ?? 0);
    bends.push(column.map((_, node) => traceAt(node)));
  }
  const ofEnergy = bends[n] as Float64Array | undefined;
  // The stress works on the energy too, by the velocity.
  const ofStress = velocity.map((speeds, k) =>
    speeds.map((speed, node) => bends[k][node] + Math.abs(speed) * (ofEnergy?.[node] ?? 0)),
  );
  for (const [axis, speeds] of velocity.entries()) {
    const weightAt = (_: number, node: number): number =>
      (viscosity[node] + eddyViscosity[node]) *
      (ofStress[axis][node] + sumOf(ofStress, (column) => column[node]) / 3);
    await sum.add(speeds, speeds.map(weightAt));
  }
  if (!ofEnergy) return;
  await sum.add(
    pressure.map((p, node) => p / ((gamma - 1) * density[node])),
    ofEnergy.map((bend, node) => conductionAt(state, node) * bend),
  );
}
