import { factorial } from '../math/bernstein.js';
import { simplexRule } from '../math/quadrature.js';
import { addScaled, copy, cross, dot, normalise } from '../math/vector.js';
import type { Lagrange } from './lagrange.js';

/** Curved simplices of one kind, and their maps from barycentric coordinates. */
export class CurvedCells {
  /** At the last place evaluated: the point, the derivatives along the edges from the first corner. */
  readonly point = new Float64Array(3);
  readonly tangents = [0, 1, 2].map(() => new Float64Array(3));
  /** And each node's polynomial. */
  readonly values: Float64Array;
  private readonly slopes: Float64Array;
  private readonly offset = new Float64Array(3);

  constructor(
    readonly element: Lagrange,
    /** x, y, z of each node. */
    readonly points: Float64Array,
    readonly nodes: Uint32Array,
  ) {
    this.values = new Float64Array(element.count);
    this.slopes = new Float64Array(element.dimension * element.count);
  }

  get count(): number {
    return this.nodes.length / this.element.count;
  }

  evaluate(cell: number, weights: ArrayLike<number>): void {
    const { element, nodes, points, values, slopes, tangents, point, offset } = this;
    const { count, dimension } = element;
    element.evaluate(weights, values, slopes);
    const origin = 3 * nodes[count * cell];
    for (let k = 0; k < 3; k++) point[k] = tangents[0][k] = tangents[1][k] = tangents[2][k] = 0;
    for (let node = 1; node < count; node++) {
      copy(points, 3 * nodes[count * cell + node], offset, 0);
      addScaled(offset, 0, -1, points, origin);
      addScaled(point, 0, values[node], offset, 0);
      for (let k = 0; k < dimension; k++)
        addScaled(tangents[k], 0, slopes[count * k + node], offset, 0);
    }
    addScaled(point, 0, 1, points, origin);
  }

  /** The area or the volume that the whole cell would have with the last tangents. */
  measure(): number {
    const { tangents, offset: normal, element } = this;
    cross(tangents[0], tangents[1], normal);
    const size = element.dimension === 3 ? dot(normal, 0, tangents[2], 0) : normalise(normal);
    return size / factorial(element.dimension);
  }

  volumes(): Float64Array {
    const { dimension, order } = this.element;
    const rule = simplexRule(dimension, dimension * (order - 1));
    return new Float64Array(this.count).map((_, cell) =>
      rule.reduce((sum, { at, weight }) => {
        this.evaluate(cell, at);
        return sum + weight * this.measure();
      }, 0),
    );
  }
}
