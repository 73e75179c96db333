// Cavity operations on the straight mesh, at cells that no placing of their nodes can mend.
import { INVALID } from '../../cpu/penalties.js';
import type { Operator } from '../../cpu/operator.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { IntList, IntSet } from '../../math/int-list.js';
import { addScaled, copy, distance, dot } from '../../math/vector.js';

/** Faces or curves that meet at under 10° leave a cell between them all but flat. */
const TANGENT_COSINE = 0.985;
/** Of the greatest sag among a triangle's edges. */
const COMPARABLE_SAG = 0.5;

export class Repairer {
  private readonly ring = new IntList();
  private readonly point = new Float64Array(3);
  private readonly direction = new Float64Array(3);

  constructor(
    private readonly operator: Operator,
    private readonly projector: GeometryProjector,
  ) {}

  /**
   * Splits or swaps away the cells that have two facets on one smooth wall. Once curved, those
   * would lie in one plane where they meet. Returns how many operations that took.
   */
  removeFlatCells(): number {
    const { topology } = this.operator.mesh;
    let count = 0;
    for (let cell = 0; cell < topology.simplexSlots; cell++)
      if (topology.isCell(cell)) count += +this.removeIfFlat(topology.cornersOf(cell), cell);
    return count;
  }

  /** One operation at each of some cells, by their places in the table. Returns how many were made. */
  repair(cells: number[]): number {
    return this.overEach(cells, (corners, cell) => {
      if (this.removeIfFlat(corners, cell)) return true;
      return this.edgesByPriority(corners).some(
        ({ a, b, priority }) => priority > 0 && this.split(a, b),
      );
    });
  }

  /** Splits or swaps away the edge that sags most, of each of some triangles. Returns how many. */
  refine(simplices: number[]): number {
    return this.overEach(simplices, (corners) => {
      const edges = this.edgesByPriority(corners);
      // Splitting a short edge in its place would only make slivers that deviate as far.
      return edges
        .filter(({ priority }) => priority > COMPARABLE_SAG * edges[0].priority)
        .some(({ a, b }) => this.split(a, b) || this.splitTilted(a, b) || this.swap(a, b));
    });
  }

  /** An operation spares its neighbours theirs, since it may have mended them. */
  private overEach(
    simplices: number[],
    operate: (corners: number[], simplex: number) => boolean,
  ): number {
    const changed = new IntSet();
    const { topology } = this.operator.mesh;
    const cornersOfEach = simplices.map((simplex) => topology.cornersOf(simplex));
    return cornersOfEach.filter((corners, i) => {
      if (corners.every((vertex) => changed.has(vertex))) return false;
      const isDone = operate(corners, simplices[i]);
      for (const made of isDone ? this.operator.made.view() : [])
        for (const vertex of topology.cornersOf(made)) changed.add(vertex);
      return isDone;
    }).length;
  }

  private removeIfFlat(corners: number[], cell: number): boolean {
    const { mesh, cavity } = this.operator;
    const { freedom } = mesh.vertices;
    if (corners.some((vertex) => freedom[vertex] === mesh.dimension)) return false;
    const patchIds = corners.map((_, k) => this.patchOf(corners.toSpliced(k, 1)));
    for (const [i, j] of pairsOf(corners.length)) {
      const shared = corners.filter((_, k) => k !== i && k !== j);
      if (!this.areTangent(patchIds[i], patchIds[j], shared[0])) continue;
      const [a, b] = [corners[i], corners[j]];
      if (shared.length === 2 && this.swap(shared[0], shared[1])) return true;
      if (shared.length === 1 && this.swap(a, b)) return true;
      if (cavity.gather(a, b) && cavity.carrier === NONE) return this.split(a, b);
      return (shared.length === 1 && this.split(a, b)) || this.splitCell(corners, cell);
    }
    return false;
  }

  /** The patch under the facet with these corners, or NONE. */
  private patchOf(corners: number[]): number {
    const { topology } = this.operator.mesh;
    const isFacet = (simplex: number): boolean =>
      topology.sizeOf(simplex) === corners.length &&
      corners.every((vertex) => topology.cornerBit(simplex, vertex));
    const facet = topology.ballOf(corners[0]).find(isFacet);
    return facet === undefined ? NONE : topology.patchIds[facet];
  }

  private areTangent(first: number, second: number, vertex: number): boolean {
    const { projector, point, direction } = this;
    const { records } = this.operator.mesh.vertices;
    if (first === NONE || second === NONE || !(projector.bends(first) || projector.bends(second)))
      return false;
    for (const patch of [first, second]) {
      direction.set(projector.direction);
      point.set(records.subarray(STRIDE * vertex, STRIDE * vertex + 3));
      projector.project(point, patch);
    }
    return Math.abs(dot(direction, 0, projector.direction, 0)) > TANGENT_COSINE;
  }

  /** First an inner edge that runs from wall to wall, and then the wall's edges by their sags. */
  private edgesByPriority(corners: number[]): { a: number; b: number; priority: number }[] {
    const { projector, point } = this;
    const { mesh, cavity } = this.operator;
    const { records, freedom } = mesh.vertices;
    const edges = pairsOf(corners.length).map(([i, j]) => {
      const [a, b] = [corners[i], corners[j]];
      cavity.gather(a, b);
      const length = distance(records, STRIDE * a, records, STRIDE * b);
      if (cavity.carrier === NONE)
        return { a, b, priority: Math.max(freedom[a], freedom[b]) < mesh.dimension ? length : 0 };
      const middle = point.map((_, k) => (records[STRIDE * a + k] + records[STRIDE * b + k]) / 2);
      point.set(middle);
      const patch = mesh.topology.patchIds[cavity.carrier];
      if (projector.bends(patch)) projector.project(point, patch);
      return { a, b, priority: distance(point, 0, middle, 0) };
    });
    return edges.sort((one, other) => other.priority - one.priority);
  }

  /** Takes the best swap of an edge, if that leaves cells about as good. */
  private swap(a: number, b: number): boolean {
    const { ring, operator } = this;
    const { cavity, mesh } = operator;
    const { simd } = mesh;
    if (!cavity.gather(a, b)) return false;
    if (cavity.carrier !== NONE && mesh.topology.sizeOf(cavity.carrier) === 2) return false;
    cavity.listVertices(a, b, ring);
    let least = Math.min(INVALID, 2 * simd.tallyBefore());
    let best = NONE;
    for (const point of ring.view()) {
      if (!cavity.admits(point) || !simd.tallyAfter(point, least, Infinity)) continue;
      least = simd.worstDistortion.value;
      best = point;
    }
    return best !== NONE && operator.joinTo(best, 'swaps');
  }

  private split(a: number, b: number): boolean {
    this.operator.cavity.gather(a, b);
    this.operator.propose(a, b);
    return this.operator.split(a, b);
  }

  /** On a surface alone, the straight triangles may tilt from it: only the curved ones are kept. */
  private splitTilted(a: number, b: number): boolean {
    const { operator, point } = this;
    const { mesh, cavity } = operator;
    if (mesh.space !== 'surface') return false;
    cavity.gather(a, b);
    const at = STRIDE * operator.propose(a, b);
    copy(mesh.vertices.records, at, point, 0);
    operator.projector.snap(point, mesh.topology.patchIds[cavity.carrier]);
    copy(point, 0, mesh.vertices.records, at);
    return !operator.projector.isBeyond && operator.split(a, b, true);
  }

  private splitCell(corners: number[], cell: number): boolean {
    const { operator } = this;
    const { records } = operator.mesh.vertices;
    const at = STRIDE * operator.propose(corners[0], corners[1]);
    records.fill(0, at, at + 3);
    for (const vertex of corners)
      addScaled(records, at, 1 / corners.length, records, STRIDE * vertex);
    operator.cavity.gatherCell(cell);
    return operator.split(corners[0], corners[1]);
  }
}

function pairsOf(count: number): number[][] {
  return Array.from({ length: count }, (_, j) =>
    Array.from({ length: j }, (_, i) => [i, j]),
  ).flat();
}
