import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { orientation3 } from '../../../math/predicates.js';
import { scramble } from '../../../mesh/adjacency.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';
import type { Star } from './star.js';

const MOST_STEPS = 2000;

/** What blocks a simplex, and the vertices that it may be joined to. */
type Way = { points: number[]; obstacle: number[] };

/**
 * Brings the surface's edges and triangles into the triangulation, with no new vertex. Joining what is
 * in the way to an end of the edge, or to a corner of the triangle, always leaves less in the way.
 * Where that is refused, other flips nearby may open it.
 */
export class Flipper {
  /** How many flips may be made for one simplex that are no progress by themselves. */
  patience = 0;
  private turn = 0;

  constructor(
    private readonly triangulation: ConstrainedTriangulation,
    private readonly star: Star,
  ) {}

  recoverEdge(a: number, b: number): boolean {
    const wayOf = (from: number, to: number): Way => ({
      points: [from],
      obstacle: this.firstCrossed(from, to),
    });
    return this.persist([a, b], () => [wayOf(a, b), wayOf(b, a)]);
  }

  /** Its edges must be there. */
  recoverTriangle(a: number, b: number, c: number): boolean {
    const wayOf = (p: number, q: number, r: number): Way => ({
      points: [p, q],
      obstacle: this.piercingEdge(p, q, r),
    });
    return this.persist([a, b, c], () => [wayOf(a, b, c), wayOf(b, c, a), wayOf(c, a, b)]);
  }

  /** The edge through a missing triangle that lies nearest to its side `ab`, if there is one. */
  piercingEdge(a: number, b: number, c: number): number[] {
    const { triangulation } = this;
    for (const cell of triangulation.cellsAt(a, b)) {
      const others = [0, 1, 2, 3].filter((k) => ![a, b].includes(triangulation.node(cell, k)));
      if (others.every((k) => triangulation.volumeWith(cell, k, c) > 0))
        return others.map((k) => triangulation.node(cell, k));
    }
    return [];
  }

  /** Where on that edge the triangle's plane lies, from 0 to 1. */
  shareAlong([u, v]: number[], triangle: number[]): number {
    const [a, b, c] = triangle.map((vertex) => STRIDE * vertex);
    const [first, second] = [u, v].map((end) =>
      orientation3(this.triangulation.records, a, b, c, STRIDE * end),
    );
    return first / (first - second);
  }

  private persist([a, b, c = b]: number[], ways: () => Way[]): boolean {
    for (let steps = 0, shakes = 0; steps < MOST_STEPS; steps++) {
      if (this.triangulation.has(a, b, c)) return true;
      const open = ways().filter(({ obstacle }) => obstacle.length > 1);
      if (open.some(({ points, obstacle }) => points.some((point) => this.remove(obstacle, point))))
        continue;
      if (open.length === 0 || shakes++ === this.patience) return false;
      const { obstacle, points } = open[this.pick(open.length)];
      if (!this.shake(obstacle, points[0]) && shakes > 3 * open.length) return false;
    }
    return false;
  }

  /** The facet, the edge or the vertex that the way from one vertex to another meets first. */
  private firstCrossed(from: number, to: number): number[] {
    const { triangulation } = this;
    for (const cell of triangulation.cellsAt(from)) {
      const crossed: number[] = [];
      let isAhead = true;
      for (let k = 0; k < 4 && isAhead; k++) {
        if (triangulation.node(cell, k) === from) continue;
        const volume = triangulation.volumeWith(cell, k, to);
        if (volume > 0) crossed.push(triangulation.node(cell, k));
        isAhead = volume >= 0;
      }
      if (isAhead) return crossed;
    }
    return [];
  }

  private remove([u, v, w = v]: number[], point: number): boolean {
    const { triangulation } = this;
    if (triangulation.constraintOn(u, v, w) !== NONE) return false;
    const cells = triangulation
      .cellsAt(u, v)
      .filter((cell) => triangulation.topology.cornerBit(cell, w));
    return this.star.rejoin(point, cells);
  }

  /** Flips away some edge of the obstacle, or of the cells around it. */
  private shake(obstacle: number[], spared: number): boolean {
    const { triangulation } = this;
    const ringOf = (u: number, v: number): number[] => {
      const all = triangulation
        .cellsAt(u, v)
        .flatMap((cell) => [0, 1, 2, 3].map((k) => triangulation.node(cell, k)));
      return [...new Set(all)].filter((vertex) => vertex !== u && vertex !== v);
    };
    const first = this.pick(obstacle.length);
    const [u, v] = [obstacle[first], obstacle[(first + 1) % obstacle.length]];
    const ring = this.shuffled(ringOf(u, v));
    const others = ring.filter((w) => w !== spared).map((w) => [this.pick(2) ? u : v, w]);
    const edges = this.pick(2) ? [[u, v], ...others] : [...others, [u, v]];
    return edges.some((edge) =>
      this.shuffled(ringOf(edge[0], edge[1])).some((point) => this.remove(edge, point)),
    );
  }

  private pick(count: number): number {
    return (scramble(this.turn++) >>> 8) % count;
  }

  private shuffled(items: number[]): number[] {
    const first = this.pick(items.length);
    return [...items.slice(first), ...items.slice(0, first)];
  }
}
