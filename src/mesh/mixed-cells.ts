import { CavitasError } from '../core/error.js';
import { distance } from '../math/vector.js';
import { incidence, itemsAt, type Incidence } from './adjacency.js';
import { CellFacets } from './cell-facets.js';
import { mendMesh, type Mended } from './mend/mend.js';
import { areSolid } from './mend/orient.js';
import { cellBlocks, cellDimension, nodeCount, type Mesh } from './mesh.js';
import { SHAPES } from './shapes.js';
import { pointsInSpace, type Space } from './simplices.js';

/** A mended mesh's cells, of any mix of shapes, and how they meet. */
export class Cells {
  readonly count: number;
  readonly nodeCount: number;
  /** Of the cells. */
  readonly dimension: number;
  readonly space: Space;
  /** x, y, z of each node. */
  readonly points: Float64Array;
  readonly facets: CellFacets;
  readonly balls: Incidence;

  /** `like` has the same cells, in other places. */
  constructor(
    readonly mesh: Mesh,
    like?: Partial<Pick<Cells, 'space' | 'facets' | 'balls'>>,
  ) {
    const blocks = cellBlocks(mesh);
    this.dimension = cellDimension(mesh);
    if (mesh.dimension > 3 || this.dimension < 2) {
      const message = 'the mesh must have cells of two or three dimensions, as CAD does.';
      throw new CavitasError('unsupported', message);
    }
    this.nodeCount = nodeCount(mesh);
    this.space =
      like?.space ??
      (this.dimension === 3 ? 'solid' : areSolid(mesh, blocks) ? 'plane' : 'surface');
    this.points = pointsInSpace(mesh);
    this.facets = like?.facets ?? new CellFacets(blocks, this.nodeCount);
    this.count = this.facets.cellCount;
    this.balls = like?.balls ?? this.linkBalls();
  }

  /** The cells that have a node as a corner. */
  at(node: number): Uint32Array {
    return itemsAt(this.balls, node);
  }

  cornersOf(cell: number): Uint32Array {
    return this.facets.cornersOfCell(cell);
  }

  /** The cells that have all of some corners. */
  holdersOf(nodes: ArrayLike<number>): number[] {
    const all = Array.from(nodes);
    return [...this.at(nodes[0])].filter((cell) =>
      all.every((node) => this.cornersOf(cell).includes(node)),
    );
  }

  slotsOf(cell: number): number[] {
    const { facets, firstCell, firstSlot } = this.facets.runOfCell(cell);
    return facets.map((_, k) => firstSlot + facets.length * (cell - firstCell) + k);
  }

  /** The cell across a facet, or -1. */
  beyond(slot: number): number {
    const other = this.facets.next[slot];
    return other === slot ? -1 : this.facets.cellOf(other);
  }

  /** Every corner of the cells at some nodes. */
  ringAround(nodes: Iterable<number>): Set<number> {
    const ring = new Set<number>();
    for (const node of nodes)
      for (const cell of this.at(node)) for (const other of this.cornersOf(cell)) ring.add(other);
    return ring;
  }

  /** The longest line from a node to another corner of its cells. */
  spanAt(node: number): number {
    const { start, items } = this.balls;
    let span = 0;
    for (let i = start[node]; i < start[node + 1]; i++) {
      const { block, size, firstCell } = this.facets.runOfCell(items[i]);
      for (let at = size * (items[i] - firstCell), end = at + size; at < end; at++)
        span = Math.max(span, distance(this.points, 3 * node, this.points, 3 * block.nodes[at]));
    }
    return span;
  }

  private linkBalls(): Incidence {
    const [{ block, size }] = this.facets.runs;
    if (this.facets.areLinearSimplices) return incidence(block.nodes, size, this.nodeCount);
    const start = new Uint32Array(this.nodeCount + 2);
    const eachCorner = (visit: (node: number, cell: number) => void): void => {
      for (const { block, size, firstCell } of this.facets.runs) {
        const { corners } = SHAPES[block.type];
        for (let e = 0; e < block.tags.length; e++)
          for (let k = 0; k < corners; k++) visit(block.nodes[size * e + k], firstCell + e);
      }
    };
    eachCorner((node) => start[node + 2]++);
    for (let node = 2; node < start.length; node++) start[node] += start[node - 1];
    const items = new Uint32Array(start[start.length - 1]);
    eachCorner((node, cell) => (items[start[node + 1]++] = cell));
    return { start, items };
  }
}

/** Mends a mesh, and keeps what that finds out about its cells. */
export function mendedCells(input: Mesh): Mended & { cells: Cells } {
  let facets: CellFacets | undefined;
  const mended = mendMesh(input, (found) => (facets = found));
  return { ...mended, cells: new Cells(mended.mesh, mended.oldNodeOfNew ? {} : { facets }) };
}

/** A quadrilateral as two triangles that meet at its least node, as its neighbours will agree. */
export function simplicesOfFacet(corners: number[]): number[][] {
  if (corners.length < 4) return [corners];
  const first = corners.indexOf(Math.min(...corners));
  const [a, b, c, d] = corners.map((_, k) => corners[(first + k) % 4]);
  return [
    [a, b, c],
    [a, c, d],
  ];
}
