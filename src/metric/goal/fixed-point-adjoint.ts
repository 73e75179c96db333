// SU2's discrete adjoint is that of its iteration, U ← U − P⁻¹R(U), and not of the residual R. It is
// Pᵀ times the residual's adjoint, so it grows with the cells, and its gradient shows the mesh.
import { addScaled, dot } from '../../math/vector.js';
import { medianDualOf, type MedianDual } from '../../mesh/median-dual.js';
import type { Mesh } from '../../mesh/mesh.js';
import { conductionAt, type FlowState } from './flow-state.js';

/**
 * P is V/Δt, and a Jacobian that nearly cancels on the adjoint. What is left of that is its
 * first-order dissipation, which at the usual CFL numbers is about this many times V/Δt.
 */
const DISSIPATION = 2;
const SWEEPS = 20;
/** The faces round an inner node add up to nothing, but for this share of rounding. */
const CLOSED = 1e-6;

/** The residual's adjoint, up to a factor. */
export function residualAdjointOf(mesh: Mesh, state: FlowState): Float64Array[] {
  const dual = medianDualOf(mesh);
  const { ends } = dual;
  const { rates, diagonal, isOnBoundary } = timeStepsOf(dual, state);
  // A boundary's rows also hold the goal's own derivative, so its nodes take their neighbours' values.
  const own = diagonal.map((rate, node) => (isOnBoundary[node] ? 0 : rate));
  const totals = own.slice();
  ends.forEach((node, at) => (totals[node] += DISSIPATION * rates[at >> 1]));
  return state.adjoint.map((given) => {
    let values = given.map((x, node) => (own[node] ? x / own[node] : 0));
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      const sums = given.map((x, node) => (own[node] ? x : 0));
      for (let at = 0; at < ends.length; at++)
        sums[ends[at]] += DISSIPATION * rates[at >> 1] * values[ends[at ^ 1]];
      values = sums.map((sum, node) => sum / totals[node] || 0);
    }
    return values;
  });
}

/** `rates` are how fast waves cross each edge's face, and `diagonal` is V/Δt at a CFL number of 1. */
function timeStepsOf(
  { ends, areas, volumes }: MedianDual,
  state: FlowState,
): { rates: Float64Array; diagonal: Float64Array; isOnBoundary: Uint8Array } {
  const { velocity, waveSpeed, density, viscosity, eddyViscosity } = state;
  const rates = new Float64Array(ends.length / 2);
  const [convective, viscous, surfaces] = [0, 1, 2].map(() => new Float64Array(volumes.length));
  const gaps = new Float64Array(3 * volumes.length);
  for (let at = 0; at < ends.length; at++) {
    const [node, face] = [ends[at], 3 * (at >> 1)];
    const area = Math.sqrt(dot(areas, face, areas, face));
    let flux = 0;
    for (let k = 0; k < velocity.length; k++) flux += velocity[k][node] * areas[face + k];
    rates[at >> 1] += (Math.abs(flux) + waveSpeed[node] * area) / 2;
    const stress = (4 / 3) * (viscosity[node] + eddyViscosity[node]);
    viscous[node] += ((stress + conductionAt(state, node)) * area * area) / density[node];
    surfaces[node] += area;
    addScaled(gaps, 3 * node, at % 2 ? -1 : 1, areas, face);
  }
  ends.forEach((node, at) => (convective[node] += rates[at >> 1]));
  return {
    rates,
    diagonal: convective.map((rate, node) => Math.max(rate, (4 * viscous[node]) / volumes[node])),
    isOnBoundary: Uint8Array.from(
      surfaces,
      (surface, node) => +(dot(gaps, 3 * node, gaps, 3 * node) > (CLOSED * surface) ** 2),
    ),
  };
}
