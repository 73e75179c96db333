import { hessianStride } from '../../cpu/hessian.js';
import { complexityOf, liftAxes, newAxes } from '../../cpu/nodal-metric.js';
import { scaleAxis } from '../../math/axes.js';
import type { Nodes } from '../../mesh/nodes.js';

export interface MultiscaleBounds {
  norm: number;
  maxStretch: number;
  hmin: number;
  hmax: number;
}

/** The maximum norm, to within rounding of any size. */
const HIGHEST_NORM = 1000;
const CLOSE_ENOUGH = 1e-4;
const MOST_STEPS = 60;

/**
 * The metric c|H| that minimises the Lp norm of the interpolation error for its complexity: the
 * one where c to the power 2p, times the metric's determinant, is the same at every node.
 */
export class Multiscale {
  /** Of each node's eigenvalues. */
  private readonly logarithms: Float64Array;
  private readonly logSizes: Float64Array;

  constructor(
    private readonly nodes: Nodes,
    private readonly hessians: Float64Array,
    private readonly bounds: MultiscaleBounds,
  ) {
    const n = nodes.mesh.dimension;
    this.logSizes = new Float64Array(n * nodes.count);
    this.logarithms = new Float64Array(n * nodes.count);
    for (let node = 0; node < nodes.count; node++) {
      const from = hessianStride(n) * node + n * n;
      let floor = 0;
      for (let k = 0; k < n; k++)
        floor = Math.max(floor, hessians[from + k] / bounds.maxStretch ** 2);
      for (let k = 0; k < n; k++)
        this.logarithms[n * node + k] = Math.log(Math.max(hessians[from + k], floor));
    }
  }

  /** As near to the complexity as the bounds on size allow. */
  axesFor(complexity: number): Float64Array {
    const { nodes, hessians, logSizes } = this;
    const n = nodes.mesh.dimension;
    let [low, high, level] = [-Infinity, Infinity, 0];
    for (let step = 0, stride = 4; step < MOST_STEPS; step++) {
      const excess = Math.log(this.complexityAt(level) / complexity);
      if (Math.abs(excess) < CLOSE_ENOUGH) break;
      if (excess > 0) high = level;
      else low = level;
      // Without bounds, complexity goes as the level's exponential to the power n/2.
      const guess = level - (2 * excess) / n;
      if (step < 3 && guess > low && guess < high) level = guess;
      else if (high - low < Infinity) level = (low + high) / 2;
      else if (stride > 1000) break;
      else level -= Math.sign(excess) * (stride *= 2);
    }
    return newAxes(nodes, (axes, node) => {
      for (let k = 0; k < n * n; k++) axes[k] = hessians[hessianStride(n) * node + k];
      for (let k = 0; k < n; k++) scaleAxis(n, axes, n * k, Math.exp(logSizes[n * node + k]));
      liftAxes(nodes, node, axes);
    });
  }

  /** Fills `logSizes`. */
  private complexityAt(level: number): number {
    const { nodes, logarithms, logSizes, bounds } = this;
    const n = nodes.mesh.dimension;
    const power = 2 * Math.min(bounds.norm, HIGHEST_NORM);
    const [shortest, longest] = [Math.log(bounds.hmin), Math.log(bounds.hmax)];
    const densities = new Float64Array(nodes.count);
    for (let node = 0; node < nodes.count; node++) {
      // A size that is held at `hmax` enters the determinant as that, and not as its eigenvalue.
      let logScale = Infinity;
      for (let free = 1; free < 1 << n; free++) {
        let [sum, weight] = [(power + n) * level, power];
        for (let k = 0; k < n; k++) {
          sum -= free & (1 << k) ? logarithms[n * node + k] : -2 * longest;
          weight += (free >> k) & 1;
        }
        logScale = Math.min(logScale, sum / weight);
      }
      for (let at = n * node; at < n * (node + 1); at++) {
        const wanted = logScale < Infinity ? -(logScale + logarithms[at]) / 2 : longest;
        densities[node] -= logSizes[at] = Math.min(Math.max(wanted, shortest), longest);
      }
    }
    return complexityOf(nodes, densities);
  }
}
