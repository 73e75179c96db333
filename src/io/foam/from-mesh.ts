import { concatenate, flagged, gatherRows } from '../../mesh/blocks.js';
import { CellFacets } from '../../mesh/cell-facets.js';
import { cellBlocks, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { namesOfTags } from '../../mesh/tags.js';
import { placesByKey } from '../tables.js';
import { wordsFor } from './names.js';
import { patchesOf } from './patches.js';
import type { Faces, Patch, PolyMesh, Zone } from './poly-mesh.js';

export interface WrittenMesh extends PolyMesh<Patch & { ownName: string }> {
  /** OpenFOAM takes no point that is in no face. */
  nodeOfPoint: Uint32Array;
}

/** The faces of a linear solid mesh. Its cells keep their order. */
export function fromMesh(mesh: Mesh, notes: string[]): WrittenMesh {
  const facets = new CellFacets(cellBlocks(mesh), nodeCount(mesh));
  const { patches, isOnBoundary } = patchesOf(mesh, facets, notes);
  const inner = innerSlots(facets, isOnBoundary);
  const slots = concatenate([inner, ...patches.map((patch) => patch.slots)]);
  const turns = new Uint8Array(slots.length);
  let next = inner.length;
  const placed = patches.map(({ slots: { length: count }, turns: own = [], ...patch }) => {
    turns.set(own, next);
    next += count;
    return { ...patch, start: next - count, count };
  });
  const { offsets, corners } = facesOf(facets, slots, turns);

  const isUsed = new Uint8Array(nodeCount(mesh));
  for (let at = 0; at < corners.length; at++) isUsed[corners[at]] = 1;
  const nodeOfPoint = flagged(isUsed);
  const pointOfNode = new Int32Array(isUsed.length);
  nodeOfPoint.forEach((node, point) => (pointOfNode[node] = point));
  for (let at = 0; at < corners.length; at++) corners[at] = pointOfNode[corners[at]];
  return {
    points: gatherRows(mesh.coordinates, 3, nodeOfPoint),
    nodeOfPoint,
    offsets,
    corners,
    owners: new Int32Array(slots).map((slot) => facets.cellOf(slot)),
    neighbours: new Int32Array(inner).map((slot) => facets.cellOf(facets.next[slot])),
    cellCount: facets.cellCount,
    patches: placed,
    zones: zonesOf(mesh, notes),
  };
}

/** Upper-triangular order: by the lower cell, which owns the face, and then by the higher. */
function innerSlots({ runs, next }: CellFacets, isOnBoundary: Uint8Array): Uint32Array {
  const slots = new Uint32Array(next.length >> 1);
  let count = 0;
  for (const { block, facets, firstSlot } of runs) {
    for (let cell = 0, slot = firstSlot; cell < block.tags.length; cell++) {
      const first = count;
      for (const end = slot + facets.length; slot < end; slot++) {
        if (isOnBoundary[slot] || next[slot] < slot) continue;
        let at = count++;
        for (; at > first && next[slots[at - 1]] > next[slot]; at--) slots[at] = slots[at - 1];
        slots[at] = slot;
      }
    }
  }
  return slots.subarray(0, count);
}

function facesOf(cells: CellFacets, slots: Uint32Array, turns: Uint8Array): Faces {
  const offsets = new Int32Array(slots.length + 1);
  const corners = new Int32Array(4 * slots.length);
  let at = 0;
  for (let face = 0; face < slots.length; face++) {
    const { block, size, facets, firstSlot } = cells.runOfSlot(slots[face]);
    const first = size * Math.floor((slots[face] - firstSlot) / facets.length);
    const facet = facets[(slots[face] - firstSlot) % facets.length];
    for (let k = 0; k < facet.length; k++)
      corners[at++] = block.nodes[first + facet[(k + turns[face]) % facet.length]];
    offsets[face + 1] = at;
  }
  return { offsets, corners: corners.subarray(0, at) };
}

/** A region is a zone, unless it has no name and is the only one or has the tag 0. */
function zonesOf(mesh: Mesh, notes: string[]): Zone[] {
  const names = namesOfTags(mesh, 3);
  const regions = [...placesByKey(concatenate(cellBlocks(mesh).map(({ tags }) => tags)))];
  const wordFor = wordsFor('zone', notes);
  return regions
    .filter(([tag]) => names.has(tag) || (tag !== 0 && regions.length > 1))
    .sort(([a], [b]) => a - b)
    .map(([tag, cells]) => ({ name: wordFor(names.get(tag) ?? `zone${tag}`), cells }));
}
