import { absorb, orthogonalise, setSphere } from '../math/axes.js';
import { axisLength, dotOf } from '../math/vector.js';
import { IntSet } from '../math/int-list.js';
import { LeastSquares } from '../math/least-squares.js';
import type { Nodes } from '../mesh/nodes.js';

/** Below this share a pivot leaves a second derivative open, so the stencil grows. */
const WEAK_PIVOT = 1e-5;
const MOST_RINGS = 4;
/** Pulls toward zero what no stencil settles, as across a mesh that is one cell thick. */
const STIFFNESS = 1e-9;
/** A bend this small a share of the values is their rounding. */
const ROUNDING = 1e-13;

/**
 * For each node, in the cells' dimension: the Hessian's unit eigenvectors, and then the magnitudes
 * of its eigenvalues.
 */
export function hessianStride(dimension: number): number {
  return dimension * (dimension + 1);
}

/**
 * Fits a quadratic to the values two rings around a node, so it is exact for quadratics at the
 * boundary too. It works where the first ring is round, which keeps stretched meshes well
 * conditioned. The twin of `hessian.wgsl`.
 */
export class HessianFitter {
  private readonly n: number;
  private readonly fit: LeastSquares;
  private readonly stencil = new IntSet();
  /** In how many ways each member of the stencil was reached, which favours the near ones. */
  private readonly ways: Uint32Array;
  private readonly spread = new Float64Array(16);
  private readonly offset = new Float64Array(4);
  private readonly hessian = new Float64Array(16);
  private readonly vectors = new Float64Array(16);

  constructor(
    private readonly nodes: Nodes,
    private readonly values: Float64Array,
  ) {
    const n = (this.n = nodes.mesh.dimension);
    this.fit = new LeastSquares(n + (n * (n + 1)) / 2);
    this.ways = new Uint32Array(nodes.count);
  }

  fitAll(): Float64Array {
    const out = new Float64Array(hessianStride(this.n) * this.nodes.count);
    for (let node = 0; node < this.nodes.count; node++) this.fitAt(node, out);
    return out;
  }

  fitAt(node: number, out: Float64Array): void {
    const { stencil, fit, n } = this;
    stencil.clear();
    stencil.add(node);
    this.widen(0);
    this.findSpread(node);
    for (let rings = 2, first = 1; ; rings++) {
      const end = stencil.length;
      this.widen(first);
      first = end;
      this.gather(node);
      if (rings > MOST_RINGS) fit.stiffen(n, STIFFNESS);
      if (fit.solve() > WEAK_PIVOT || rings > MOST_RINGS) break;
    }
    this.decompose(ROUNDING * Math.abs(this.values[node]), out, hessianStride(n) * node);
  }

  private widen(first: number): void {
    const { stencil, ways } = this;
    const { start, items } = this.nodes.rings;
    for (let i = first, end = stencil.length; i < end; i++) {
      for (let j = start[stencil.items[i]]; j < start[stencil.items[i] + 1]; j++) {
        ways[items[j]] = stencil.add(items[j]) ? 1 : ways[items[j]] + 1;
      }
    }
  }

  /** Leaves the rows that map an offset to where the first ring's mean square is 1 on each axis. */
  private findSpread(node: number): void {
    const { stencil, spread, offset, n } = this;
    spread.fill(0);
    for (let i = 1; i < stencil.length; i++) {
      this.nodes.localOffset(node, node, stencil.items[i], offset);
      absorb(n, spread, offset);
    }
    orthogonalise(n, spread);
    for (let at = 0; at < n * n; at += n) {
      const scale = Math.sqrt(stencil.length - 1) / dotOf(n, spread, at, spread, at);
      for (let k = 0; k < n; k++) spread[at + k] = scale * spread[at + k] || 0;
    }
  }

  private gather(node: number): void {
    const { stencil, spread, offset, fit, values, n } = this;
    const { row } = fit;
    fit.clear();
    for (let i = 1; i < stencil.length; i++) {
      const other = stencil.items[i];
      this.nodes.localOffset(node, node, other, offset);
      let at = n;
      for (let j = 0; j < n; j++) {
        row[j] = dotOf(n, spread, n * j, offset, 0);
        for (let k = 0; k <= j; k++) row[at++] = row[j] * row[k];
      }
      row[at] = values[other] - values[node];
      fit.add(this.ways[other] / (1 + dotOf(n, row, 0, row, 0)) ** 2);
    }
  }

  private decompose(noise: number, out: Float64Array, to: number): void {
    const { spread, hessian, vectors, n } = this;
    const { row } = this.fit;
    const floor = noise + ROUNDING * axisLength(n, row, 0);
    hessian.fill(0);
    for (let i = 0, at = n; i < n; i++) {
      for (let j = 0; j <= i; j++, at++) {
        for (let p = 0; p < n && Math.abs(row[at]) > floor; p++) {
          for (let q = 0; q < n; q++) {
            const term = row[at] * spread[n * i + p] * spread[n * j + q];
            hessian[n * p + q] += term;
            hessian[n * q + p] += term;
          }
        }
      }
    }
    setSphere(n, vectors, 1);
    orthogonalise(n, hessian, vectors);
    for (let k = 0; k < n * n; k++) out[to + k] = vectors[k];
    for (let k = 0; k < n; k++) out[to + n * n + k] = axisLength(n, hessian, n * k);
  }
}
