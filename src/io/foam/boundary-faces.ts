import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { CellFacets } from '../../mesh/cell-facets.js';
import { ElementSets } from '../../mesh/corner-table.js';
import { blocksOfDimension, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { GrowingList } from '../growing-list.js';

/** The facets of cells that go into patches, by their slots. */
export interface BoundaryFaces {
  /** Those that no element lists are under `undefined`. */
  slotsOfTag: Map<number | undefined, Uint32Array>;
  isOnBoundary: Uint8Array;
}

/** A facet between two cells is a face of a patch on each side, a baffle, if its tag is one of `baffleTags`. */
export function boundaryFacesOf(
  mesh: Mesh,
  facets: CellFacets,
  baffleTags: Set<number>,
  notes: string[],
): BoundaryFaces {
  const blocks = blocksOfDimension(mesh.elements, 2);
  const { table, setOfElement } = new ElementSets(blocks, nodeCount(mesh));
  const tagOfSet = new Int32Array(table.count);
  for (let k = blocks.length - 1; k >= 0; k--)
    for (let at = blocks[k].tags.length - 1; at >= 0; at--)
      tagOfSet[setOfElement[k][at]] = blocks[k].tags[at];

  const { next } = facets;
  const isOnBoundary = new Uint8Array(next.length);
  const isWritten = new Uint8Array(table.count);
  const lists = new Map<number | undefined, GrowingList<Uint32Array>>();
  const collect = (areInner: boolean): void => {
    for (const { block, size, facets: sides, firstSlot } of facets.runs) {
      const { nodes } = block;
      for (let first = 0, slot = firstSlot; first < nodes.length; first += size) {
        for (let k = 0; k < sides.length; k++, slot++) {
          if (next[next[slot]] !== slot) refuseBranch(facets, slot);
          if (areInner === (next[slot] === slot)) continue;
          const set = table.find(nodes, first, sides[k]);
          const tag = set < 0 ? undefined : tagOfSet[set];
          if (areInner && (tag === undefined || !baffleTags.has(tag))) continue;
          isOnBoundary[slot] = 1;
          if (set >= 0) isWritten[set] = 1;
          if (!lists.has(tag)) lists.set(tag, new GrowingList(Uint32Array));
          lists.get(tag)!.push(slot);
        }
      }
    }
  };
  collect(false);
  // Most meshes list no inner facet, which spares a search for each.
  if (baffleTags.size > 0 && isWritten.includes(0)) collect(true);
  const inner = isWritten.filter((flag) => !flag).length;
  if (inner) notes.push(`left out the tags of ${counted(inner, 'facet')} off the boundary`);
  const inOrder = [...lists].sort(([a = Infinity], [b = Infinity]) => a - b);
  return { slotsOfTag: new Map(inOrder.map(([tag, list]) => [tag, list.toArray()])), isOnBoundary };
}

function refuseBranch(facets: CellFacets, slot: number): never {
  const cell = facets.nameOf(facets.cellOf(slot));
  throw new CavitasError('invalid-mesh', `${cell}: a facet of it belongs to more than two cells`);
}
