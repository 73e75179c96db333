import { counted } from '../../core/words.js';
import { ringsToNeighbours } from '../adjacency.js';
import { flagged, gatherRows, mergeBlocks, selectNodes } from '../blocks.js';
import { CellFacets } from '../cell-facets.js';
import { cellBlocks, cellDimension, nodeCount, type ElementBlock, type Mesh } from '../mesh.js';
import { mendBoundary } from './boundary.js';
import { Faults } from './faults.js';
import { areSolid, findInverted, findReversed, flip } from './orient.js';
import { findOverlaps, findRepeats } from './overlaps.js';
import { findMalformations } from './validate.js';

export interface Mended {
  /** One block for each type and order. It shares with the input every array that is unchanged. */
  mesh: Mesh;
  notes: string[];
  /** Null if no vertex was dropped. */
  oldNodeOfNew: Uint32Array | null;
  /** `facetNeighbours` of the cells, if they are all linear simplices. */
  neighbours: Int32Array | null;
}

/** Tidies a mesh for a job, or throws its first fault. `take` is given how the cells meet. */
export function mendMesh(mesh: Mesh, take?: (facets: CellFacets) => void): Mended {
  const faults = new Faults();
  findMalformations(mesh, faults);
  const mended = tryMending(mesh, faults, take);
  if (!mended) throw faults.toError();
  return mended;
}

/** Like `mendMesh`, but lists the faults. */
export function inspect(
  mesh: Mesh,
  take?: (facets: CellFacets) => void,
): { faults: string[]; notes: string[]; mended: Mended | null; isWellFormed: boolean } {
  const faults = new Faults();
  findMalformations(mesh, faults);
  const isWellFormed = faults.count === 0;
  const mended = tryMending(mesh, faults, take);
  return { faults: faults.list(), notes: [...(mended?.notes ?? [])], mended, isWellFormed };
}

/** Vertices are dropped last, so that faults name them as the input does. */
function tryMending(
  input: Mesh,
  faults: Faults,
  take?: (facets: CellFacets) => void,
): Mended | null {
  if (!faults.count && cellDimension(input) < 1) faults.add(() => 'the mesh has no cells');
  if (faults.count) return null;

  const notes: string[] = [];
  const merged = mergeBlocks(input);
  const cells = cellBlocks(merged);
  const facets = orientCells(merged, cells, faults, notes);
  if (!facets) return null;
  take?.(facets);

  const oriented = merged.elements.map(
    (block) => facets.runs[cells.indexOf(block)]?.block ?? block,
  );
  const elements = mendBoundary(oriented, facets, nodeCount(merged), () => newTag(input), notes);
  const neighbours = facets.areLinearSimplices
    ? ringsToNeighbours(facets, facets.runs[0].size)
    : null;
  return { ...dropUnused(mergeBlocks({ ...merged, elements }), notes), notes, neighbours };
}

function orientCells(
  mesh: Mesh,
  cells: ElementBlock[],
  faults: Faults,
  notes: string[],
): CellFacets | null {
  const isSolid = areSolid(mesh, cells);
  let flags = cells.map((block) => findInverted(mesh, block, isSolid, faults));
  if (faults.count) return null;

  let facets: CellFacets | undefined;
  if (!isSolid) {
    facets = new CellFacets(cells, nodeCount(mesh));
    findRepeats(facets, faults);
    if (faults.count) return null;
    const reversed = findReversed(facets, faults);
    flags = facets.runs.map(({ block, firstCell }) =>
      reversed.subarray(firstCell, firstCell + block.tags.length),
    );
  }
  const oriented = cells.map((block, k) => flip(block, flags[k]));
  oriented.forEach((block, k) => {
    if (block === cells[k]) return;
    notes.push(`reoriented ${counted(flagged(flags[k]).length, block.type)}`);
    facets = undefined;
  });
  facets ??= new CellFacets(oriented, nodeCount(mesh));
  if (isSolid) findOverlaps(facets, faults);
  return faults.count ? null : facets;
}

const LARGEST_TAG = 2 ** 31 - 1;

/** A tag that no dimension uses, so that naming it, as `freeze` does, means one thing. */
export function newTag({ elements, tagNames = [] }: Mesh): number {
  const lists = [...elements.map(({ tags }) => tags), Int32Array.from(tagNames, ({ tag }) => tag)];
  let largest = 0;
  for (const tags of lists) {
    for (let at = 0; at < tags.length; at++) largest = Math.max(largest, tags[at]);
  }
  if (largest < LARGEST_TAG) return largest + 1;
  const used = new Set<number>();
  for (const tags of lists) tags.forEach((tag) => used.add(tag));
  let free = 1;
  while (used.has(free)) free++;
  return free;
}

function dropUnused(mesh: Mesh, notes: string[]): Pick<Mended, 'mesh' | 'oldNodeOfNew'> {
  const isUsed = new Uint8Array(nodeCount(mesh));
  for (const { nodes } of mesh.elements) {
    for (let at = 0; at < nodes.length; at++) isUsed[nodes[at]] = 1;
  }
  if (!isUsed.includes(0)) return { mesh, oldNodeOfNew: null };

  const oldNodeOfNew = flagged(isUsed);
  notes.push(`dropped ${counted(isUsed.length - oldNodeOfNew.length, 'unused vertex')}`);
  const newNodeOfOld = new Uint32Array(isUsed.length);
  oldNodeOfNew.forEach((old, node) => (newNodeOfOld[old] = node));
  const compact = selectNodes(mesh, oldNodeOfNew, newNodeOfOld);
  if (mesh.periodic) {
    compact.periodic = mesh.periodic
      .map((pairs) => pairs.filter((node, at) => isUsed[node] && isUsed[pairs[at ^ 1]]))
      .map((pairs) => gatherRows(newNodeOfOld, 1, pairs));
  }
  return { mesh: compact, oldNodeOfNew };
}
