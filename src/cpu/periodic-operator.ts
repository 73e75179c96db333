import { IntSet } from '../math/int-list.js';
import { copy } from '../math/vector.js';
import { PERIODIC } from '../mesh/features/skeleton.js';
import type { Periodicity } from '../mesh/periodicity.js';
import { Moves } from './moves.js';
import type { Operator } from './operator.js';
import { Orbits, type Orbit } from './orbits.js';
import type { Rules } from './rules.js';
import { NONE } from './topology.js';
import { STRIDE } from './vertices.js';

/**
 * Adapts periodic boundaries. The backends find them frozen. Between their passes the host makes
 * each operation there on all its images at once, or on none.
 */
export class PeriodicOperator {
  private readonly orbits: Orbits;
  private readonly moves: Moves;
  private readonly taken = new IntSet();
  private readonly point = new Float64Array(3);

  private constructor(
    private readonly operator: Operator,
    private readonly periodicity: Periodicity,
    turn: number,
  ) {
    this.orbits = new Orbits(operator.mesh, periodicity, turn);
    this.moves = new Moves(operator);
  }

  /** Finds a mesh's periodic facets, and locks them. */
  static start(operator: Operator, periodicity: Periodicity): PeriodicOperator {
    const periodic = new PeriodicOperator(operator, periodicity, 0);
    periodic.orbits.markFacets();
    periodic.orbits.lock();
    return periodic;
  }

  /** For an excerpt that has all the periodic facets. */
  continuedOn(operator: Operator, periodicity: Periodicity): PeriodicOperator {
    return new PeriodicOperator(operator, periodicity, this.orbits.turn);
  }

  /** One pass of the four operations. Returns how many changed the mesh. */
  conform(rules: Rules): number {
    const { orbits, operator } = this;
    const lengthOf = ({ images }: Orbit): number =>
      Math.max(...images.map(([a, b]) => operator.mesh.simd.edgeLength(a, b)));
    const over = (rank: (orbit: Orbit) => number, attempt: (orbit: Orbit) => boolean): number => {
      const ranked = orbits.ofEdges().map((orbit) => ({ orbit, rank: rank(orbit) }));
      const due = ranked.filter((one) => one.rank > 0).sort((a, b) => b.rank - a.rank);
      return due.filter(({ orbit }) => attempt(orbit)).length;
    };
    orbits.unlock();
    const shortfall = (orbit: Orbit): number => rules.collapseBelow - lengthOf(orbit);
    let changes = over(shortfall, (orbit) => this.collapse(orbit, rules));
    const excess = (orbit: Orbit): number => lengthOf(orbit) - rules.splitAbove;
    changes += over(excess, (orbit) => this.split(orbit, rules));
    if (operator.mesh.dimension > 2) changes += over(lengthOf, (orbit) => this.swap(orbit, rules));
    this.moves.begin();
    for (const orbit of orbits.ofVertices()) changes += +this.move(orbit, rules);
    this.moves.settle(rules.restingMove);
    orbits.lock();
    return changes;
  }

  private collapse({ images }: Orbit, rules: Rules): boolean {
    const simd = this.operator.mesh.simdFor(rules);
    const ways = [images, images.map(([a, b]) => [b, a])].map((edges) => {
      const scores = edges.map(([from, onto]) => simd.scoreCollapse(from, onto));
      return { edges, score: Math.max(...scores) };
    });
    for (const { edges, score } of ways.sort((a, b) => a.score - b.score)) {
      // The vertex goes with all its images, and one at a corner has more than its edge has.
      if (!(score < Infinity) || this.orbits.of([edges[0][0]]).images.length !== edges.length)
        continue;
      const joins = edges.map(([from, onto]) => [from, NONE, onto]);
      return this.joinAll(joins, 'collapses');
    }
    return false;
  }

  private swap({ images }: Orbit, rules: Rules): boolean {
    const { operator } = this;
    const [a, b] = images[0];
    const points = images.map(([first, second]) =>
      operator.mesh.simdFor(rules).scoreSwap(first, second),
    );
    if (points.every((point) => point === NONE) || !operator.cavity.gather(a, b)) return false;
    const { topology } = operator.mesh;
    const facets = operator.cavity.simplices.view().filter((simplex) => !topology.isCell(simplex));
    if (!facets.every((facet) => topology.roles[facet] & PERIODIC)) return false;
    // Whichever end of the new edge an image joins to, the boundary comes out the same.
    const lenient = { ...rules, leastGain: Math.min(rules.leastGain, 0) - 0.5 };
    const joins = images.map(([first, second], k) => {
      const point =
        points[k] === NONE ? operator.mesh.simdFor(lenient).scoreSwap(first, second) : points[k];
      return [first, second, point];
    });
    return joins.every((join) => join[2] !== NONE) && this.joinAll(joins, 'swaps');
  }

  /** Each is a pivot's two vertices, and the point to join its cavity to. */
  private joinAll(joins: number[][], kind: 'collapses' | 'swaps'): boolean {
    const { operator, taken } = this;
    const { cavity } = operator;
    taken.clear();
    for (const [a, b, point] of joins) {
      if (!cavity.gather(a, b) || !operator.canJoinTo(point)) return false;
      if (!cavity.simplices.view().every((simplex) => taken.add(simplex))) return false;
    }
    for (const [a, b, point] of joins) {
      cavity.gather(a, b);
      operator.joinTo(point, kind);
    }
    return true;
  }

  private split(orbit: Orbit, rules: Rules): boolean {
    const { operator, point } = this;
    const { vertices, topology } = operator.mesh;
    const simd = operator.mesh.simdFor(rules);
    if (!orbit.images.every(([a, b]) => simd.scoreSplit(a, b, vertices.count))) return false;
    const made: number[] = [];
    for (const [k, [a, b]] of orbit.images.entries()) {
      operator.cavity.gather(a, b);
      const vertex = operator.propose(a, b);
      if (k === 0) {
        copy(vertices.records, STRIDE * vertex, point, 0);
        operator.projector.snap(point, topology.patchIds[operator.cavity.carrier]);
      } else this.placeImage(orbit, k, made);
      copy(point, 0, vertices.records, STRIDE * vertex);
      if (!operator.split(a, b, true)) break;
      made.push(vertex);
    }
    if (made.length === orbit.images.length) {
      for (const [way, from, to] of orbit.links) this.periodicity.match(way, made[from], made[to]);
      return true;
    }
    // Collapsing a new vertex onto an end of its edge gives back the cells that were there.
    for (let k = made.length - 1; k >= 0; k--) {
      operator.cavity.gather(made[k]);
      operator.commit(orbit.images[k][0]);
    }
    return false;
  }

  private move(orbit: Orbit, rules: Rules): boolean {
    const { operator, point } = this;
    const { records, freedom } = operator.mesh.vertices;
    const vertices = orbit.images.map(([vertex]) => vertex);
    // A vertex that is its own image lies on the axis, which its face's freedom would not keep.
    const isAxial = orbit.links.some(([, from, to]) => from === to);
    const own = freedom[vertices[0]];
    if (vertices.some((v) => freedom[v] !== own) || (isAxial && own > 1)) return false;
    const origins = vertices.map((v) => records.slice(STRIDE * v, STRIDE * v + 3));
    const [sum, worst] = this.distortionAt(vertices);
    if (operator.mesh.simdFor(rules).move(vertices[0], operator.mesh.vertices.count) === 0)
      return false;
    for (let k = 1; k < vertices.length; k++) {
      this.placeImage(orbit, k, vertices);
      copy(point, 0, records, STRIDE * vertices[k]);
    }
    const [sumAfter, worstAfter] = this.distortionAt(vertices);
    const isBetter =
      sumAfter < 1.01 * sum && worstAfter <= Math.max(worst, rules.harmlessDistortion);
    vertices.forEach((v, k) => {
      if (isBetter) this.moves.record(v, origins[k], 0);
      else copy(origins[k], 0, records, STRIDE * v);
    });
    return isBetter;
  }

  /** The sum and the worst over some vertices' cells: infinite if any simplex there is not upright. */
  private distortionAt(vertices: number[]): [number, number] {
    const { operator } = this;
    const { simd } = operator.mesh;
    let [sum, worst] = [0, 0];
    for (const vertex of vertices) {
      operator.cavity.gather(vertex);
      if (!operator.cavity.simplices.view().every((s) => operator.isUpright(s, NONE, NONE)))
        sum = Infinity;
      worst = Math.max(worst, simd.tallyBefore());
      sum += simd.distortionSum.value;
    }
    return [sum, worst];
  }

  /** Leaves in `point` the place of the `k`th of an orbit's vertices, from an earlier one's. */
  private placeImage({ links }: Orbit, k: number, vertices: number[]): void {
    const [way, from] = links.find(([, , to]) => to === k)!;
    copy(this.operator.mesh.vertices.records, STRIDE * vertices[from], this.point, 0);
    this.periodicity.crossings[way].motion!.apply(this.point);
  }
}
