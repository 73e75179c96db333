import { Cavity } from '../../../cpu/cavity.js';
import { NONE, Topology } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { WorkMesh } from '../../../cpu/work-mesh.js';
import { boxAround, boxDiagonal } from '../../../math/bounds.js';
import { orientation3 } from '../../../math/predicates.js';
import { copy, distance } from '../../../math/vector.js';
import { scramble } from '../../../mesh/adjacency.js';

/** The six tetrahedra round a cube's diagonal; bit k of a corner is its side along axis k. */
const CUBE = [0, 1, 3, 7, 0, 3, 2, 7, 0, 2, 6, 7, 0, 6, 4, 7, 0, 4, 5, 7, 0, 5, 1, 7];

/**
 * Tetrahedra that fill a box around a surface, and share its vertices. The surface's triangles and
 * edges are constraints: once the tetrahedra have one, it stays.
 */
export class ConstrainedTriangulation {
  readonly topology: Topology;
  readonly cells: WorkMesh;
  readonly cavity: Cavity;
  /** A corner of the box, which is outside everything. */
  readonly outerVertex: number;

  constructor(readonly surface: WorkMesh) {
    const { vertices } = surface;
    this.topology = new Topology(4, 8 * vertices.count, vertices.arena);
    this.cells = new WorkMesh(
      'solid',
      this.topology,
      vertices,
      surface.patches,
      new Uint32Array(0),
    );
    this.cavity = new Cavity(this.cells);
    const box = boxAround(vertices.records.subarray(0, STRIDE * vertices.count), STRIDE);
    const margin = boxDiagonal(box);
    this.outerVertex = vertices.count;
    for (let corner = 0; corner < 8; corner++) {
      const side = (k: number): number =>
        corner & (1 << k) ? box[3 + k] + margin : box[k] - margin;
      this.addVertex(Float64Array.of(side(0), side(1), side(2)));
    }
    const nodes = CUBE.map((corner) => this.outerVertex + corner);
    for (let at = 0; at < nodes.length; at += 4) this.topology.append(nodes, at, 4);
    this.topology.linkBalls(vertices.count);
  }

  get records(): Float64Array {
    return this.surface.vertices.records;
  }

  /** A vertex of no simplex yet. */
  addVertex(point: Float64Array): number {
    const { vertices } = this.surface;
    const vertex = vertices.count;
    copy(point, 0, vertices.records, STRIDE * vertex);
    vertices.freedom[vertex] = 3;
    vertices.reserve(++vertices.count);
    for (const table of [this.topology, this.surface.topology])
      table.reserveVertices(vertices.capacity);
    return vertex;
  }

  node(cell: number, corner: number): number {
    return this.topology.nodes[4 * cell + (corner & 3)];
  }

  /** The cell beyond the facet opposite a corner, or NONE. */
  beyond(cell: number, corner: number): number {
    const a = this.node(cell, corner + 1);
    const b = this.node(cell, corner + 2);
    const c = this.node(cell, corner + 3);
    return this.topology.holderOf(a, b, c, cell);
  }

  /** The cells that have an edge, or all at a vertex. */
  cellsAt(a: number, b: number = NONE): number[] {
    const { topology } = this;
    const ball = topology.ballOf(a);
    return b === NONE ? ball : ball.filter((cell) => topology.cornerBit(cell, b));
  }

  /** Whether the tetrahedra have an edge, or a triangle. */
  has(a: number, b: number, c: number = b): boolean {
    return this.topology.holderOf(a, b, c) !== NONE;
  }

  /** A simplex of the surface that has an edge, or a triangle; or NONE. */
  constraintOn(a: number, b: number, c: number = b): number {
    return this.surface.topology.holderOf(a, b, c);
  }

  /** The surface's triangle on the facet opposite a corner, or NONE. */
  wallAt(cell: number, corner: number): number {
    const a = this.node(cell, corner + 1);
    return this.constraintOn(a, this.node(cell, corner + 2), this.node(cell, corner + 3));
  }

  /** Six times a cell's volume with a vertex in one corner's place, with its sign exact. */
  volumeWith(cell: number, corner: number, vertex: number): number {
    const at = (k: number): number => STRIDE * (k === corner ? vertex : this.node(cell, k));
    return orientation3(this.records, at(0), at(1), at(2), at(3));
  }

  /** The cell that holds a vertex's place. Trying the facets in a changing order avoids cycles. */
  locate(vertex: number, start: number): number {
    for (let cell = start, step = 0; ; step++) {
      const first = scramble(step + vertex) >>> 30;
      let turn = 0;
      while (turn < 4 && this.volumeWith(cell, (first + turn) & 3, vertex) >= 0) turn++;
      if (turn === 4) return cell;
      cell = this.beyond(cell, first + turn);
    }
  }

  distance(a: number, b: number): number {
    return distance(this.records, STRIDE * a, this.records, STRIDE * b);
  }

  firstCellAt(vertex: number): number {
    return this.topology.pool[this.topology.ballStart[vertex]];
  }
}
