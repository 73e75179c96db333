import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { enlarged } from '../../../math/int-list.js';
import { copy } from '../../../math/vector.js';
import { gatherRows } from '../../../mesh/blocks.js';
import type { CurvedCells } from '../../../mesh/curved-cells.js';
import type { Lagrange } from '../../../mesh/lagrange.js';
import { nodesAlong } from '../place.js';
import type { Side } from './side.js';

/** What is kept of a cell besides its nodes: the lengths opposite its corners, then these. */
export const DISTORTION = 3;
export const SCALED_JACOBIAN = 4;
const MEASURES = 5;

/** The nodes and the measures of each triangle of a work mesh. Neighbours hold copies of an edge. */
export class Shapes {
  readonly work: WorkMesh;
  readonly element: Lagrange;
  /** Numbers in a triangle's record: x, y, z of each node, then its measures. */
  readonly stride: number;
  readonly firstMeasure: number;
  records: Float64Array;
  /** The nodes from one corner to another, at 3 × the first + the second. */
  readonly chains: number[][] = [];

  /** The work mesh must have just been loaded from these cells. */
  constructor(work: WorkMesh, { element, points, nodes, count }: CurvedCells) {
    this.work = work;
    this.element = element;
    this.firstMeasure = 3 * element.count;
    this.stride = this.firstMeasure + MEASURES;
    this.records = new Float64Array(this.stride * work.topology.simplexSlots);
    for (let cell = 0; cell < count; cell++) {
      for (let k = 0; k < element.count; k++)
        copy(points, 3 * nodes[element.count * cell + k], this.records, this.stride * cell + 3 * k);
    }
    for (let from = 0; from < 3; from++) {
      for (const to of [(from + 1) % 3, (from + 2) % 3])
        this.chains[3 * from + to] = nodesAlong(element, [from, to]);
    }
  }

  cornerOf(cell: number, vertex: number): number {
    return this.work.topology.cornerBit(cell, vertex) >> 1;
  }

  measureOf(cell: number, measure: number): number {
    return this.records[this.stride * cell + this.firstMeasure + measure];
  }

  setMeasure(cell: number, measure: number, value: number): void {
    this.records[this.stride * cell + this.firstMeasure + measure] = value;
  }

  lengthOf(cell: number, a: number, b: number): number {
    return this.measureOf(cell, 3 - this.cornerOf(cell, a) - this.cornerOf(cell, b));
  }

  /** Fills `out` with a cell's edge from one of its vertices to another. */
  readSide(cell: number, start: number, end: number, out: Side): Side {
    const chain = this.chains[3 * this.cornerOf(cell, start) + this.cornerOf(cell, end)];
    for (let i = 0; i < chain.length; i++)
      copy(this.records, this.stride * cell + 3 * chain[i], out.points, 3 * i);
    out.start = start;
    out.end = end;
    out.length = this.lengthOf(cell, start, end);
    out.findTangents();
    return out;
  }

  store(cell: number, record: Float64Array): void {
    const end = this.stride * (cell + 1);
    if (end > this.records.length) this.records = enlarged(this.records, Math.ceil(1.5 * end));
    this.records.set(record, this.stride * cell);
  }

  /** Renumbers the work mesh, and follows its cells. */
  renumber(): void {
    const { topology } = this.work;
    // Tags go with their simplices, so for the while they hold the old places.
    const tags = topology.tags.slice();
    for (let simplex = 0; simplex < topology.simplexSlots; simplex++)
      topology.tags[simplex] = simplex;
    this.work.renumber();
    const places = Uint32Array.from(topology.tags.subarray(0, topology.simplexSlots));
    topology.tags.set(gatherRows(tags, 1, places));
    this.records = gatherRows(this.records, this.stride, places);
  }
}
