import { vertexNames } from '../../core/words.js';
import type { CellFacets } from '../cell-facets.js';
import { CornerTable } from '../corner-table.js';
import { SHAPES } from '../shapes.js';
import type { Faults } from './faults.js';

/** Solid cells, once oriented, must meet in pairs, one on each side of a facet. */
export function findOverlaps(facets: CellFacets, faults: Faults): void {
  const { next, side, arePaired } = facets;
  if (arePaired) return;
  let reported: Uint8Array | undefined;
  for (let slot = 0; slot < next.length; slot++) {
    const other = next[slot];
    if (other === slot || (next[other] === slot && side[other] !== side[slot])) continue;
    reported ??= new Uint8Array(next.length);
    if (!reported[slot]) reportOverlap(facets, slot, reported, faults);
  }
}

/** Describing a ring compares its cells in pairs, so only this many are looked at. */
const MOST_CELLS_NAMED = 4;

function reportOverlap(facets: CellFacets, slot: number, done: Uint8Array, faults: Faults): void {
  const ring: number[] = [];
  for (let at = slot; !done[at]; at = facets.next[at]) {
    done[at] = 1;
    ring.push(facets.cellOf(at));
  }
  const cells = ring.sort((a, b) => a - b).slice(0, MOST_CELLS_NAMED);
  for (const [k, cell] of cells.entries()) {
    const corners = facets.cornersOfCell(cell);
    const copy = cells.slice(0, k).find((other) => haveSame(facets.cornersOfCell(other), corners));
    if (copy === undefined) continue;
    markFacets(facets, cell, done);
    return reportRepeat(facets, cell, copy, faults);
  }
  faults.add(() => {
    const names = cells.map((cell) => facets.nameOf(cell));
    const facet = `the facet with ${vertexNames(facets.cornersOfSlot(slot))}`;
    return ring.length > 2
      ? `${facet} is in ${ring.length} cells, where two is the most: ${names.join(', ')}`
      : `${names.join(' and ')} are tangled: they lie on the same side of ${facet}`;
  });
}

function reportRepeat(facets: CellFacets, cell: number, copy: number, faults: Faults): void {
  faults.add(() => `${facets.nameOf(cell)} repeats ${facets.nameOf(copy)}`);
}

function haveSame(a: Uint32Array, b: Uint32Array): boolean {
  return a.length === b.length && a.every((v) => b.includes(v));
}

/** A repeated cell is one fault, not one for each facet. */
function markFacets(facets: CellFacets, cell: number, done: Uint8Array): void {
  const run = facets.runOfCell(cell);
  const first = run.firstSlot + (cell - run.firstCell) * run.facets.length;
  for (let slot = first; slot < first + run.facets.length; slot++) {
    for (let at = slot; !done[at]; at = facets.next[at]) done[at] = 1;
  }
}

/** The cells of a surface may branch, so only a repeated one is a fault. */
export function findRepeats(facets: CellFacets, faults: Faults): void {
  const table = new CornerTable(facets.cellCount);
  const cellOfSet = new Uint32Array(facets.cellCount);
  for (const { block, size, firstCell } of facets.runs) {
    for (let k = 0; k < block.tags.length; k++) {
      const known = table.count;
      const set = table.add(block.nodes, k * size, SHAPES[block.type].mirror);
      if (set === known) cellOfSet[set] = firstCell + k;
      else reportRepeat(facets, firstCell + k, cellOfSet[set], faults);
    }
  }
}
