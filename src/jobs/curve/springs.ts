import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { addScaled, copy, distance, dot, normalise } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';

const MOST_STEPS = 20;
/** A step under this share of an edge's length ends the search, on the CAD and on a surrogate. */
const SETTLED_EXACTLY = 1e-11;
const SETTLED = 1e-7;

/**
 * Places the nodes of edges and triangles on the geometry, where springs between neighbouring
 * nodes have the least energy. It works in space, so no parametrisation can distort an element.
 */
export class Springs {
  private readonly triangle: Lagrange;
  /** For each inner node of a triangle, its six neighbours, and the cubic bubble's value there. */
  private readonly neighbours: number[][];
  private readonly bubble: number[];
  private readonly stiffness: number;
  private readonly point = new Float64Array(3);
  private readonly directions: Float64Array;
  private readonly forces: Float64Array;
  private readonly earlier: Float64Array;

  constructor(
    private readonly projector: GeometryProjector,
    private readonly order: number,
  ) {
    const triangle = (this.triangle = Lagrange.of(2, order));
    const { powers, bernstein, firstInner, count } = triangle;
    this.bubble = powers.map(([a, b, c]) => (a * b * c) / order ** 3);
    const step = (own: number[], to: number, turn: number): number =>
      bernstein.indexOf(own.map((n, k) => n + +(k === to) - +(k === (to + turn) % 3)));
    this.neighbours = powers.map((own) =>
      [0, 1, 2].flatMap((to) => [step(own, to, 1), step(own, to, 2)]),
    );
    this.stiffness = 0;
    for (let i = firstInner; i < count; i++) {
      for (const j of this.neighbours[i])
        this.stiffness += this.bubble[i] * (this.bubble[i] - this.bubble[j]);
    }
    [this.directions, this.forces, this.earlier] = [0, 1, 2].map(() => new Float64Array(3 * count));
  }

  /**
   * Makes an edge a shortest line with even steps. `nodes` run from one end to the other, and
   * `patchIds` has a patch near each of them, which is brought up to date.
   */
  placeEdge(points: Float64Array, patchIds: Int32Array, nodes: number[]): void {
    const { order, forces, earlier, projector } = this;
    const [start, end] = [3 * nodes[0], 3 * nodes[order]];
    for (let i = 1; i < order; i++) {
      for (let k = 0; k < 3; k++)
        points[3 * nodes[i] + k] =
          points[start + k] + (i / order) * (points[end + k] - points[start + k]);
    }
    const length = distance(points, start, points, end);
    for (let steps = 0, least = Infinity; ; steps++) {
      let energy = 0;
      for (let i = 1; i <= order; i++) {
        if (i < order) this.project(points, patchIds, nodes, i);
        energy += distance(points, 3 * nodes[i], points, 3 * nodes[i - 1]) ** 2;
      }
      if (energy > least * (1 + 1e-12)) {
        for (let i = 1; i < order; i++) copy(earlier, 3 * i, points, 3 * nodes[i]);
        return;
      }
      least = energy;
      let strongest = 0;
      for (let i = 1; i < order; i++) {
        copy(points, 3 * nodes[i], earlier, 3 * i);
        this.pull(points, nodes, i, [i - 1, i + 1]);
        strongest = Math.max(strongest, dot(forces, 3 * i, forces, 3 * i));
      }
      const settled = length * (projector.isExact ? SETTLED_EXACTLY : SETTLED);
      if (strongest < settled * settled || steps === MOST_STEPS) return;
      // A chain's response to a force at one node is a tent.
      for (let i = 1; i < order; i++) {
        for (let j = 1; j < order; j++) {
          const response = (Math.min(i, j) * (order - Math.max(i, j))) / order;
          addScaled(points, 3 * nodes[i], response, forces, 3 * j);
        }
      }
    }
  }

  /**
   * Places a triangle's inner nodes, which come in blended from its edges. They move together, as
   * a cubic bubble: from order 4 up, nodes that each find their own rest make a map of too high a
   * degree, and the distance to the surface falls no faster than at order 3.
   */
  placeTriangle(points: Float64Array, patchIds: Int32Array, nodes: ArrayLike<number>): void {
    const { triangle, earlier: unprojected, forces, bubble, point: step, projector } = this;
    const { firstInner, count } = triangle;
    const length = distance(points, 3 * nodes[0], points, 3 * nodes[1]);
    for (let i = firstInner; i < count; i++) copy(points, 3 * nodes[i], unprojected, 3 * i);
    for (let steps = 0, last = Infinity; ; steps++) {
      for (let i = firstInner; i < count; i++) {
        copy(unprojected, 3 * i, points, 3 * nodes[i]);
        this.project(points, patchIds, nodes, i);
      }
      step.fill(0);
      for (let i = firstInner; i < count; i++) {
        this.pull(points, nodes, i, this.neighbours[i]);
        addScaled(step, 0, bubble[i] / this.stiffness, forces, 3 * i);
      }
      projector.keepAlong(step);
      const size = normalise(step);
      const settled = length * (projector.isExact ? SETTLED_EXACTLY : SETTLED);
      if (!(size > settled && size < last) || steps === MOST_STEPS) return;
      for (let i = firstInner; i < count; i++)
        addScaled(unprojected, 3 * i, size * bubble[i], step, 0);
      last = size;
    }
  }

  private project(
    points: Float64Array,
    patchIds: Int32Array,
    nodes: ArrayLike<number>,
    i: number,
  ): void {
    const { point, projector } = this;
    copy(points, 3 * nodes[i], point, 0);
    patchIds[nodes[i]] = projector.project(point, patchIds[nodes[i]]);
    copy(point, 0, points, 3 * nodes[i]);
    copy(projector.direction, 0, this.directions, 3 * i);
  }

  /** The force of a node's springs, along the geometry. */
  private pull(points: Float64Array, nodes: ArrayLike<number>, i: number, others: number[]): void {
    const { forces, projector } = this;
    for (let k = 0; k < 3; k++) {
      forces[3 * i + k] = 0;
      for (const other of others)
        forces[3 * i + k] += points[3 * nodes[other] + k] - points[3 * nodes[i] + k];
    }
    copy(this.directions, 3 * i, projector.direction, 0);
    projector.keepAlong(forces, 3 * i);
  }
}
