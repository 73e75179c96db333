import { elementName } from '../core/words.js';
import { facetRings } from './adjacency.js';
import { CornerTable } from './corner-table.js';
import type { FacetRings } from './facet-table.js';
import type { ElementBlock } from './mesh.js';
import { isSimplex, nodesPerElement, SHAPES } from './shapes.js';

/** One block of cells, and where its cells and slots lie among those of all blocks. */
export interface CellRun {
  block: ElementBlock;
  /** Nodes for each cell. */
  size: number;
  facets: number[][];
  firstCell: number;
  firstSlot: number;
}

/** How cells of any mix of shapes meet. Slots count through the blocks, cells and facets. */
export class CellFacets implements FacetRings {
  readonly runs: CellRun[] = [];
  readonly cellCount: number;
  readonly next: Int32Array;
  readonly side: Uint8Array;
  readonly arePaired: boolean;
  readonly areLinearSimplices: boolean;

  constructor(cells: ElementBlock[], vertexCount: number) {
    let firstCell = 0;
    let firstSlot = 0;
    for (const block of cells) {
      const { facets } = SHAPES[block.type];
      const size = nodesPerElement(block.type, block.order);
      this.runs.push({ block, size, facets, firstCell, firstSlot });
      firstCell += block.tags.length;
      firstSlot += block.tags.length * facets.length;
    }
    this.cellCount = firstCell;
    this.areLinearSimplices = cells.every((block) => block.order === 1 && isSimplex(block.type));
    const rings = this.areLinearSimplices
      ? facetRings(cells[0].nodes, this.runs[0].size, vertexCount)
      : mixedRings(this.runs, firstSlot);
    this.next = rings.next;
    this.side = rings.side;
    this.arePaired = rings.arePaired;
  }

  runOfSlot(slot: number): CellRun {
    let k = this.runs.length - 1;
    while (this.runs[k].firstSlot > slot) k--;
    return this.runs[k];
  }

  runOfCell(cell: number): CellRun {
    let k = this.runs.length - 1;
    while (this.runs[k].firstCell > cell) k--;
    return this.runs[k];
  }

  cellOf(slot: number): number {
    const { firstCell, firstSlot, facets } = this.runOfSlot(slot);
    return firstCell + Math.floor((slot - firstSlot) / facets.length);
  }

  tagOf(cell: number): number {
    const { block, firstCell } = this.runOfCell(cell);
    return block.tags[cell - firstCell];
  }

  nameOf(cell: number): string {
    const { block, firstCell } = this.runOfCell(cell);
    return elementName(block, cell - firstCell);
  }

  cornersOfCell(cell: number): Uint32Array {
    const { block, size, firstCell } = this.runOfCell(cell);
    const first = (cell - firstCell) * size;
    return block.nodes.subarray(first, first + SHAPES[block.type].corners);
  }

  cornersOfSlot(slot: number): number[] {
    const { facets, firstSlot } = this.runOfSlot(slot);
    const corners = this.cornersOfCell(this.cellOf(slot));
    return facets[(slot - firstSlot) % facets.length].map((k) => corners[k]);
  }
}

function mixedRings(runs: CellRun[], slotCount: number): FacetRings {
  const next = new Int32Array(slotCount);
  const side = new Uint8Array(slotCount);
  const table = new CornerTable(slotCount);
  const slotOfFacet = new Int32Array(slotCount).fill(-1);
  let slot = 0;
  for (const { block, size, facets } of runs) {
    for (let first = 0; first < block.nodes.length; first += size) {
      for (const corners of facets) {
        const facet = table.add(block.nodes, first, corners);
        if (slotOfFacet[facet] < 0) slotOfFacet[facet] = next[slot] = slot;
        next[slot] = next[slotOfFacet[facet]];
        next[slotOfFacet[facet]] = slot;
        side[slot++] = sideOf(block, first, corners);
      }
    }
  }
  return { next, side, arePaired: false };
}

/** Which way a facet runs, seen from its lowest vertex. */
function sideOf({ nodes }: ElementBlock, first: number, corners: number[]): number {
  const n = corners.length;
  if (n === 1) return corners[0];
  let lowest = 0;
  for (let k = 1; k < n; k++) {
    if (nodes[first + corners[k]] < nodes[first + corners[lowest]]) lowest = k;
  }
  if (n === 2) return lowest;
  const after = nodes[first + corners[(lowest + 1) % n]];
  return after < nodes[first + corners[(lowest + n - 1) % n]] ? 0 : 1;
}
