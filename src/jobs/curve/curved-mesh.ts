import { Certifier } from '../../cpu/certifier.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { IntList } from '../../math/int-list.js';
import { addScaled, copy } from '../../math/vector.js';
import { CornerTable } from '../../mesh/corner-table.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import type { PeriodicMap } from '../../mesh/periodicity.js';
import { SHAPES } from '../../mesh/shapes.js';

/** The simplices of one dimension. */
interface CurvedBlock {
  element: Lagrange;
  /** Their places in the work mesh's table. */
  simplices: Int32Array;
  nodes: Uint32Array;
}

/** A work mesh with the nodes of a higher order. Its vertices are the first nodes. */
export class CurvedMesh {
  readonly count: number;
  /** By dimension. */
  readonly blocks: CurvedBlock[] = [];
  readonly cells: CurvedBlock;
  /** Each simplex's place in its block. */
  readonly placeOfSimplex: Int32Array;
  readonly points: Float64Array;
  /** Where the nodes are in the straight mesh, which is valid. */
  readonly straight: Float64Array;
  /** A patch of the curve or the face that each node is on, or NONE. */
  readonly patchIds: Int32Array;
  /** 1 where a node may not be moved for the elements' sake. */
  readonly isHeld: Uint8Array;
  /** 1 where a node has been given its place. */
  readonly isPlaced: Uint8Array;
  /** The edges and the faces, and where their inner nodes start, by dimension. */
  readonly parts: { table: CornerTable; first: number; inner: number }[] = [];
  readonly certifier: Certifier;
  readonly periodic: PeriodicPairs;

  constructor(
    readonly work: WorkMesh,
    readonly order: number,
  ) {
    const { topology, vertices, dimension } = work;
    this.placeOfSimplex = new Int32Array(topology.simplexSlots);
    const lists = Array.from({ length: dimension + 2 }, () => new IntList());
    for (let simplex = 0; simplex < topology.simplexSlots; simplex++) {
      const list = lists[topology.sizeOf(simplex)];
      this.placeOfSimplex[simplex] = list.length;
      list.push(simplex);
    }
    for (let d = 1; d <= dimension; d++) {
      const element = Lagrange.of(d, order);
      const simplices = lists[d + 1].view();
      const nodes = new Uint32Array(element.count * simplices.length);
      simplices.forEach((simplex, e) => {
        for (let k = 0; k <= d; k++)
          nodes[element.count * e + k] = topology.nodes[topology.width * simplex + k];
      });
      this.blocks[d] = { element, simplices, nodes };
    }
    this.cells = this.blocks[dimension];
    this.certifier = new Certifier(this.cells.element, work.space === 'surface');

    let count = vertices.count;
    for (let d = 1; d <= dimension; d++) count = this.number(d, count);
    this.count = count;
    this.straight = new Float64Array(3 * count);
    this.patchIds = new Int32Array(count).fill(NONE);
    this.isHeld = new Uint8Array(count);
    this.isPlaced = new Uint8Array(count);
    for (let v = 0; v < vertices.count; v++) {
      copy(vertices.records, STRIDE * v, this.straight, 3 * v);
      this.isHeld[v] = +(vertices.freedom[v] === 0);
    }
    for (let d = dimension; d > 0; d--) this.layOut(this.blocks[d]);
    this.points = this.straight.slice();
    this.periodic = periodicNodesOf(this);
  }

  nodesOf({ element, nodes }: CurvedBlock, e: number): Uint32Array {
    return nodes.subarray(element.count * e, element.count * (e + 1));
  }

  /** Calls `visit` with each cell at a vertex. */
  eachCellAt(vertex: number, visit: (cell: number) => void): void {
    const { topology } = this.work;
    const { pool, ballStart, ballSize } = topology;
    for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++)
      if (topology.isCell(pool[i])) visit(this.placeOfSimplex[pool[i]]);
  }

  /**
   * A cell's scaled Jacobian; see `Certifier.certify`. One whose corners have turned over counts as
   * invalid, since many readers judge by those alone.
   */
  certify(cell: number, enough?: number): number {
    const { certifier, cells } = this;
    certifier.jacobian.load(this.points, 3, cells.nodes, cells.element.count * cell);
    const scaled = certifier.certify(enough);
    return certifier.jacobian.straight() > 0 ? scaled : Math.min(scaled, 0);
  }

  /** Takes the places of the nodes that an earlier form of the same work mesh had too. */
  inherit(old: CurvedMesh): void {
    const take = (from: number, to: number): void => {
      copy(old.points, 3 * from, this.points, 3 * to);
      this.patchIds[to] = old.patchIds[from];
      this.isPlaced[to] = 1;
    };
    for (let v = 0; v < old.parts[1].first; v++) take(v, v);
    this.parts.forEach(({ table, first, inner }, d) => {
      const corners = Array.from({ length: d + 1 }, (_, k) => k);
      const key = new Uint32Array(d + 1);
      for (let part = 0; part < table.count; part++) {
        table.cornersOf(part, key);
        const found = old.parts[d].table.find(key, 0, corners);
        for (let k = 0; k < inner && found >= 0; k++) {
          const [from, to] = [old.parts[d].first + inner * found + k, first + inner * part + k];
          // A swap can bring an inner edge to the boundary.
          if ((old.patchIds[from] === NONE) === (this.patchIds[to] === NONE)) take(from, to);
        }
      }
    });
  }

  /** Numbers the inner nodes of the parts of one dimension, from `first`. Returns the next number. */
  private number(d: number, first: number): number {
    const own = Lagrange.of(d, this.order);
    const inner = own.count - own.firstInner;
    if (inner === 0 && d > 1) return first;
    const table = new CornerTable(this.mostParts(d));
    this.parts[d] = { table, first, inner };
    for (const { element, nodes } of this.blocks.slice(d)) {
      const { edges, faces, corners } = SHAPES[SIMPLEX_OF_DIMENSION[element.dimension]];
      const parts = [[], edges, faces, [[0, 1, 2, 3]]][d];
      // Neighbours agree on a part's nodes by going through its vertices in their own order.
      const known: number[][] = [];
      for (let at = 0; at < nodes.length; at += element.count) {
        for (let p = 0; p < parts.length; p++) {
          const part = parts[p];
          let code = p;
          for (let i = 0; i <= d; i++) {
            for (let j = 0; j < i; j++)
              code = 2 * code + +(nodes[at + part[i]] < nodes[at + part[j]]);
          }
          const local = (known[code] ??= element
            .nodesOf(part.toSorted((a, b) => nodes[at + a] - nodes[at + b]))
            .filter((node) => node >= corners)
            .slice(own.firstInner - d - 1));
          const start = first + inner * table.add(nodes, at, part);
          for (let k = 0; k < inner; k++) nodes[at + local[k]] = start + k;
        }
      }
    }
    return first + inner * table.count;
  }

  private mostParts(d: number): number {
    const { work, blocks } = this;
    if (d === work.dimension) return blocks[d].simplices.length;
    if (d === 2) return 2 * blocks[3].simplices.length + blocks[2].simplices.length;
    const neighbours = new IntList();
    let ends = 0;
    for (let v = 0; v < work.vertices.count; v++) {
      work.neighboursOf(v, neighbours);
      ends += neighbours.length;
    }
    return ends / 2;
  }

  private layOut({ element, simplices, nodes }: CurvedBlock): void {
    const { straight, patchIds, order } = this;
    const { dimension, count, powers } = element;
    const spokes = new Float64Array(3 * dimension + 3);
    simplices.forEach((simplex, e) => {
      const first = count * e;
      const patch = this.work.topology.patchIds[simplex];
      for (let k = 0; k < count && patch !== NONE; k++) patchIds[nodes[first + k]] = patch;
      for (let k = 1; k <= dimension; k++) {
        copy(straight, 3 * nodes[first + k], spokes, 3 * k);
        addScaled(spokes, 3 * k, -1, straight, 3 * nodes[first]);
      }
      for (let node = dimension + 1; node < count; node++) {
        const at = 3 * nodes[first + node];
        copy(straight, 3 * nodes[first], straight, at);
        for (let k = 1; k <= dimension; k++)
          addScaled(straight, at, powers[node][k] / order, spokes, 3 * k);
      }
    });
  }
}

/** The nodes of a curved mesh that are images of each other, for each list of pairs that the input has. */
function periodicNodesOf(mesh: CurvedMesh): PeriodicPairs {
  const maps = mesh.work.periodicity?.crossings.filter((_, way) => way % 2 === 0) ?? [];
  const lists = maps.map((map) => pairsUnder(map, mesh));
  const motions = maps.map(({ motion }) => motion);
  return new PeriodicPairs(lists, motions);
}

function pairsUnder({ images }: PeriodicMap, mesh: CurvedMesh): Uint32Array {
  const { parts, work, order, patchIds } = mesh;
  const pairs = [...images].flatMap((image, vertex) => (image > 0 ? [vertex, image - 1] : []));
  parts.slice(0, work.dimension).forEach(({ table, first, inner }, d) => {
    const element = Lagrange.of(d, order);
    const corners = Array.from({ length: d + 1 }, (_, k) => k);
    const key = new Uint32Array(d + 1);
    for (let part = 0; part < table.count; part++) {
      table.cornersOf(part, key);
      if (patchIds[first + inner * part] < 0 || !key.every((v) => images[v] > 0)) continue;
      const image = key.map((v) => images[v] - 1);
      const found = table.find(image, 0, corners);
      if (found < 0) continue;
      const own = element.nodesOf(corners.toSorted((a, b) => image[a] - image[b]));
      for (let k = 0; k < inner; k++) {
        const node = own[element.firstInner + k] - element.firstInner;
        pairs.push(first + inner * part + node, first + inner * found + k);
      }
    }
  });
  return Uint32Array.from(pairs);
}
