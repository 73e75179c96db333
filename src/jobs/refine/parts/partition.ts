// Divides a coarse mesh among the parts.
import { owningCells } from '../../../io/vtk-grid/owners.js';
import { growBox } from '../../../math/bounds.js';
import { IntSet } from '../../../math/int-list.js';
import { sortSpatially } from '../../../math/spatial-order.js';
import { gatherRows, mapFields, selectElements, selectNodes } from '../../../mesh/blocks.js';
import { cellBlocks, cellCount, nodeCount, type Mesh } from '../../../mesh/mesh.js';
import { SHAPES } from '../../../mesh/shapes.js';
import { pointsInSpace } from '../../../mesh/simplices.js';

/** One part of the coarse mesh. Its vertices and its elements keep their order. */
export interface CoarsePart {
  /** It has no point elements, and its fields are named by their places. */
  mesh: Mesh;
  /** The whole's number for each vertex. */
  vertices: Uint32Array;
}

/** Equal stretches of a space-filling curve through the cells. Any other element goes with a cell that it lies on. */
export class Partition {
  /** Flags the vertices that more than one part has. */
  readonly isOnInterface: Uint8Array;
  private readonly points: Float64Array;
  private readonly cellsAlongCurve: Uint32Array;
  /** For each block, its elements by their parts, and where each part's start. */
  private readonly members: { elements: Uint32Array; starts: Uint32Array }[];
  private readonly used = new IntSet();
  private readonly localOfVertex: Uint32Array;

  constructor(
    private readonly mesh: Mesh,
    readonly count: number,
  ) {
    this.points = pointsInSpace(mesh);
    this.localOfVertex = new Uint32Array(nodeCount(mesh));
    this.cellsAlongCurve = sortCells(mesh, this.points);
    const partOfCell = new Uint32Array(cellCount(mesh));
    for (let part = 0; part < count; part++)
      for (const cell of this.cellsOf(part)) partOfCell[cell] = part;
    const partOfElement = owningCells(mesh);
    partOfElement.forEach((cell, element) => (partOfElement[element] = partOfCell[cell]));

    this.isOnInterface = new Uint8Array(nodeCount(mesh));
    const partOfVertex = new Int32Array(nodeCount(mesh)).fill(-1);
    let first = 0;
    this.members = mesh.elements.map(({ type, nodes, tags }) => {
      const parts = partOfElement.subarray(first, (first += tags.length));
      const size = SHAPES[type].corners;
      for (let at = 0; at < nodes.length; at++) {
        const part = parts[Math.floor(at / size)];
        if (partOfVertex[nodes[at]] < 0) partOfVertex[nodes[at]] = part;
        else if (partOfVertex[nodes[at]] !== part) this.isOnInterface[nodes[at]] = 1;
      }
      return groupedBy(parts, count);
    });
  }

  /** Along the curve. */
  cellsOf(part: number): Uint32Array {
    const startOf = (own: number): number =>
      Math.floor((own * this.cellsAlongCurve.length) / this.count);
    return this.cellsAlongCurve.subarray(startOf(part), startOf(part + 1));
  }

  /** Gives the function that grows a box around a cell. */
  cellEncloser(): (cell: number, box: Float64Array) => void {
    const blocks = cellBlocks(this.mesh);
    return (cell, box) => {
      let [block, element] = [0, cell];
      while (element >= blocks[block].tags.length) element -= blocks[block++].tags.length;
      const { type, nodes } = blocks[block];
      const size = SHAPES[type].corners;
      for (let k = 0; k < size; k++) growBox(box, 0, this.points, 3 * nodes[size * element + k]);
    };
  }

  partAt(part: number): CoarsePart {
    const { mesh, used, localOfVertex } = this;
    const kept = this.members.map(({ elements, starts }) =>
      elements.subarray(starts[part], starts[part + 1]),
    );
    const elements = mesh.elements
      .map((block, k) => selectElements(block, kept[k]))
      .filter(({ type, tags }) => type !== 'point' && tags.length > 0);
    used.clear();
    for (const { nodes } of elements) for (let at = 0; at < nodes.length; at++) used.add(nodes[at]);
    const vertices = new Uint32Array(used.view()).sort();
    vertices.forEach((vertex, local) => (localOfVertex[vertex] = local));

    const { dimension, coordinates } = mesh;
    const fields = Object.fromEntries(Object.values(mesh.fields ?? {}).entries());
    const cells = this.cellsOf(part).toSorted();
    const own = mapFields({ dimension, coordinates, elements, fields }, 'cells', (field) =>
      gatherRows(field.values, field.components, cells),
    );
    return { mesh: selectNodes(own, vertices, localOfVertex), vertices };
  }
}

function sortCells(mesh: Mesh, points: Float64Array): Uint32Array {
  const middles = new Float64Array(3 * cellCount(mesh));
  let to = 0;
  for (const { type, nodes } of cellBlocks(mesh)) {
    const size = SHAPES[type].corners;
    for (let first = 0; first < nodes.length; first += size, to += 3) {
      for (let at = first; at < first + size; at++)
        for (let k = 0; k < 3; k++) middles[to + k] += points[3 * nodes[at] + k] / size;
    }
  }
  const cells = new Uint32Array(middles.length / 3).map((_, cell) => cell);
  sortSpatially(cells, middles, 3);
  return cells;
}

/** A counting sort, which keeps the order within each part. */
function groupedBy(
  parts: Uint32Array,
  count: number,
): { elements: Uint32Array; starts: Uint32Array } {
  const starts = new Uint32Array(count + 1);
  for (let element = 0; element < parts.length; element++) starts[parts[element] + 1]++;
  for (let part = 0; part < count; part++) starts[part + 1] += starts[part];
  const next = starts.slice();
  const elements = new Uint32Array(parts.length);
  parts.forEach((part, element) => (elements[next[part]++] = element));
  return { elements, starts };
}
