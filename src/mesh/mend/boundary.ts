import { counted } from '../../core/words.js';
import { IntList } from '../../math/int-list.js';
import { flagged, selectElements } from '../blocks.js';
import type { CellFacets, CellRun } from '../cell-facets.js';
import { ElementSets, type CornerTable } from '../corner-table.js';
import { blocksOfDimension, DIMENSION_OF_TYPE, type ElementBlock } from '../mesh.js';
import { facetType, nodesOfPart, SHAPES } from '../shapes.js';

/** One slot of each facet that is open or branching, in order. */
function outerSlots({ next, arePaired }: CellFacets): Int32Array {
  const slots = new IntList();
  for (let slot = 0; slot < next.length; slot++) {
    // A ring runs downward, but for one step: from its lowest slot up to its highest.
    const other = next[slot];
    if (other === slot || (!arePaired && other > slot && next[other] !== slot)) slots.push(slot);
  }
  return slots.view();
}

/** Flags the sets that are a part of some cell. Most lie on the boundary, whose cells are tried first. */
function findOnCells(
  sets: ElementSets,
  facets: CellFacets,
  dimension: number,
  outer: Int32Array,
  isOnCell: Uint8Array,
): void {
  if (!isOnCell.includes(0)) return;
  const markers = facets.runs.map((run) => partMarker(sets, run, dimension, isOnCell));
  for (let i = 0; i < outer.length; i++) {
    const run = facets.runOfSlot(outer[i]);
    markers[facets.runs.indexOf(run)](facets.cellOf(outer[i]) - run.firstCell);
  }
  if (!isOnCell.includes(0)) return;
  facets.runs.forEach(({ block }, k) => {
    for (let cell = 0; cell < block.tags.length; cell++) markers[k](cell);
  });
}

/** Gives the function that flags the sets which are parts of one cell of a run. */
function partMarker(
  { table, isListedVertex }: ElementSets,
  { block: { nodes, type }, size }: CellRun,
  dimension: number,
  isOnCell: Uint8Array,
): (cell: number) => void {
  // A point may sit on any node of a high-order cell.
  const reach = dimension === 0 ? size : SHAPES[type].corners;
  const { edges, faces, facets } = SHAPES[type];
  const points = Array.from({ length: size }, (_, k) => [k]);
  const parts = [points, edges, faces, facets][dimension];
  return (cell) => {
    const first = cell * size;
    let listed = 0;
    for (let k = 0; k < reach; k++) listed += isListedVertex[nodes[first + k]];
    if (listed <= dimension) return;
    for (const corners of parts) {
      let k = 0;
      while (k < corners.length && isListedVertex[nodes[first + corners[k]]]) k++;
      const set = k === corners.length ? table.find(nodes, first, corners) : -1;
      if (set >= 0) isOnCell[set] = 1;
    }
  };
}

/**
 * Tidies the elements below the cells' dimension: drops repeats and strays, and lists the facets
 * that are open or branching under `newTag`. Kept blocks stay in their places in `elements`.
 */
export function mendBoundary(
  elements: ElementBlock[],
  facets: CellFacets,
  vertexCount: number,
  newTag: () => number,
  notes: string[],
): ElementBlock[] {
  const mended = [...elements];
  const top = DIMENSION_OF_TYPE[facets.runs[0].block.type] - 1;
  const outer = outerSlots(facets);
  for (let dimension = 0; dimension <= top; dimension++) {
    const blocks = blocksOfDimension(elements, dimension);
    if (!blocks.length && dimension < top) continue;
    const sets = new ElementSets(blocks, vertexCount);
    const isOnCell = new Uint8Array(sets.table.count);
    const unlisted = dimension === top ? matchFacets(facets, outer, sets.table, isOnCell) : [];
    findOnCells(sets, facets, dimension, outer, isOnCell);
    const isTaken = new Uint8Array(isOnCell.length);
    blocks.forEach((block, k) => {
      const kept = dropSurplus(block, sets.setOfElement[k], isOnCell, isTaken, notes);
      mended[elements.indexOf(block)] = kept;
    });
    if (unlisted.length) mended.push(...missingFacets(facets, unlisted, newTag(), notes));
  }
  return mended;
}

function dropSurplus(
  block: ElementBlock,
  setOfElement: Uint32Array,
  isOnCell: Uint8Array,
  isTaken: Uint8Array,
  notes: string[],
): ElementBlock {
  const isKept = new Uint8Array(setOfElement.length);
  let strays = 0;
  let repeats = 0;
  for (let element = 0; element < isKept.length; element++) {
    const set = setOfElement[element];
    if (!isOnCell[set]) strays++;
    else if (isTaken[set]) repeats++;
    else isKept[element] = isTaken[set] = 1;
  }
  if (strays) notes.push(`dropped ${counted(strays, block.type)} lying on no cell`);
  if (repeats) notes.push(`dropped ${counted(repeats, `repeated ${block.type}`)}`);
  if (!strays && !repeats) return block;

  // The copy that stays is required, or sharp, if any copy was.
  const pooled = (flags: Uint8Array): Uint8Array => {
    const flagOfSet = new Uint8Array(isOnCell.length);
    flags.forEach((flag, element) => (flagOfSet[setOfElement[element]] |= flag));
    return flags.map((_, element) => flagOfSet[setOfElement[element]]);
  };
  const whole = { ...block };
  if (block.required) whole.required = pooled(block.required);
  if (block.sharp) whole.sharp = pooled(block.sharp);
  return selectElements(whole, flagged(isKept));
}

function missingFacets(
  facets: CellFacets,
  slots: number[],
  tag: number,
  notes: string[],
): ElementBlock[] {
  notes.push(`added ${counted(slots.length, 'missing boundary element')} with tag ${tag}`);
  return facets.runs.flatMap((run) =>
    run.facets.flatMap((corners, facet) => {
      const cells = slots
        .filter((slot) => facets.runOfSlot(slot) === run)
        .filter((slot) => (slot - run.firstSlot) % run.facets.length === facet)
        .map((slot) => (slot - run.firstSlot - facet) / run.facets.length);
      if (!cells.length) return [];
      const { order } = run.block;
      const type = facetType(run.block.type, facet);
      const places = nodesOfPart(run.block.type, order, type, corners);
      const nodes = new Uint32Array(cells.length * places.length).map((_, at) => {
        const cell = cells[Math.floor(at / places.length)];
        return run.block.nodes[cell * run.size + places[at % places.length]];
      });
      const tags = new Int32Array(cells.length).fill(tag);
      return [{ type, order: type === 'point' ? 1 : order, nodes, tags }];
    }),
  );
}

/** Flags the listed sets that are the facets of these slots, and returns the slots that have none. */
function matchFacets(
  cells: CellFacets,
  slots: Int32Array,
  listed: CornerTable,
  isOnCell: Uint8Array,
): number[] {
  const unlisted: number[] = [];
  for (let i = 0; i < slots.length; i++) {
    const { block, size, facets, firstSlot } = cells.runOfSlot(slots[i]);
    const cell = Math.floor((slots[i] - firstSlot) / facets.length);
    const corners = facets[(slots[i] - firstSlot) % facets.length];
    const set = listed.find(block.nodes, cell * size, corners);
    if (set < 0) unlisted.push(slots[i]);
    else isOnCell[set] = 1;
  }
  return unlisted;
}
