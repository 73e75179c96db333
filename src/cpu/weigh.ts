// What a metric from several Hessians takes: their weights, and their sum. The twin of `weigh.wgsl`.
import { absorb, orthogonalise, setSphere } from '../math/axes.js';
import { addScaled, axisLength, cross, dot } from '../math/vector.js';
import type { Nodes } from '../mesh/nodes.js';
import { hessianStride } from './hessian.js';

const spokes = [0, 1, 2].map(() => new Float64Array(3));
const [normal, sum] = [new Float64Array(3), new Float64Array(3)];

/** A planar or solid mesh's gradient at each node, or at some: the mean of its cells', by their volumes. */
export function meanGradients(
  nodes: Nodes,
  values: Float64Array,
  out: Float64Array = new Float64Array(nodes.mesh.dimension * nodes.count),
  only?: number[],
): Float64Array {
  const { balls, cells } = nodes;
  const n = nodes.mesh.dimension;
  // In the plane the third spoke is the plane's normal.
  spokes[2].set([0, 0, 1]);
  for (const node of only ?? values.keys()) {
    let volume = 0;
    sum.fill(0);
    for (let i = balls.start[node]; i < balls.start[node + 1]; i++) {
      const first = (n + 1) * balls.items[i];
      for (let k = 0; k < n; k++)
        nodes.localOffset(node, cells[first], cells[first + k + 1], spokes[k]);
      for (let k = 0; k < n; k++) {
        cross(spokes[(k + 1) % 3], spokes[(k + 2) % 3], normal);
        addScaled(sum, 0, values[cells[first + k + 1]] - values[cells[first]], normal, 0);
      }
      volume += dot(normal, 0, spokes[n - 1], 0);
    }
    for (let k = 0; k < n; k++) out[n * node + k] = sum[k] / volume || 0;
  }
  return out;
}

/**
 * Adds a weight times |H| to a sum, both laid out as Hessians are. It adds their factors, since
 * the tensors themselves would lose the small eigenvalues.
 */
export function addHessians(
  n: number,
  total: Float64Array,
  term: Float64Array,
  weights: Float64Array,
): Float64Array {
  const stride = hessianStride(n);
  const [lower, rows, vectors, axis] = [n * n, n * n, n * n, n].map((k) => new Float64Array(k));
  const absorbAll = (hessians: Float64Array, at: number, weight: number): void => {
    for (let j = 0; j < n; j++) {
      const root = Math.sqrt(weight * hessians[at + n * n + j]);
      for (let k = 0; k < n; k++) axis[k] = root * hessians[at + n * j + k];
      absorb(n, lower, axis);
    }
  };
  for (let node = 0, at = 0; node < weights.length; node++, at += stride) {
    lower.fill(0);
    absorbAll(total, at, 1);
    absorbAll(term, at, weights[node]);
    // By rows, so that the rotations give every eigenvector, also where its eigenvalue is 0.
    for (let k = 0; k < n * n; k++) rows[k] = lower[n * (k % n) + Math.floor(k / n)];
    setSphere(n, vectors, 1);
    orthogonalise(n, rows, vectors);
    total.set(vectors, at);
    for (let k = 0; k < n; k++) total[at + n * n + k] = axisLength(n, rows, n * k) ** 2;
  }
  return total;
}
