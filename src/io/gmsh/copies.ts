// Version 2 gives an element one physical group, and lists it again for each further one.
import { scramble } from '../../mesh/adjacency.js';
import type { Elements, GmshBatch } from './read-elements.js';
import { entityKey, type GmshLabel } from './read-entities.js';

/** Bounds the work for a damaged file. An element stays once more for each so many groups. */
const MOST_GROUPS = 64;

/** Flags the labels of the entities that come with more than one group. */
export function sharedLabels(labels: GmshLabel[]): boolean[] {
  const keys = labels.map(({ dimension, entity }) => entityKey(dimension, entity));
  const uses = new Map<number, number>();
  for (const key of keys) uses.set(key, (uses.get(key) ?? 0) + 1);
  return keys.map((key) => uses.get(key) !== 1);
}

/** For each row, the first that lists its element. That row's label gains the copies' groups. */
export function mergeCopies(
  batch: GmshBatch,
  elements: Elements,
  isShared: boolean[],
): Uint32Array {
  const { size } = batch.kind;
  const nodes = batch.nodes.items;
  const labels = batch.labels.view();
  const firstOfRow = new Uint32Array(labels.length).map((_, row) => row);
  if (!labels.some((label) => isShared[label])) return firstOfRow;

  // A copy in a reversed group has its nodes in another order.
  const hashOf = (row: number): number => {
    let hash = elements.labels[labels[row]].entity;
    for (let k = 0; k < size; k++) hash = (hash + scramble(nodes[row * size + k])) | 0;
    return hash ^ (hash >>> 16);
  };
  const hashes = labels.map((_, row) => hashOf(row));
  const nodesOf = (row: number): typeof nodes => nodes.slice(row * size, (row + 1) * size);
  const sortedNodes = (row: number): string => nodesOf(row).sort().join();
  const areSame = (a: number, b: number): boolean =>
    hashes[a] === hashes[b] &&
    elements.labels[labels[a]].entity === elements.labels[labels[b]].entity &&
    sortedNodes(a) === sortedNodes(b);

  const rowOfSlot = new Int32Array(2 ** Math.ceil(Math.log2(2 * labels.length))).fill(-1);
  const mask = rowOfSlot.length - 1;
  for (let row = 0; row < labels.length; row++) {
    if (!isShared[labels[row]]) continue;
    let slot = hashes[row] & mask;
    while (rowOfSlot[slot] >= 0 && !areSame(rowOfSlot[slot], row)) slot = (slot + 1) & mask;
    const first = rowOfSlot[slot];
    const joined =
      first < 0 ? null : joinLabels(elements.labels[labels[first]], elements.labels[labels[row]]);
    if (joined) {
      labels[first] = elements.intern(joined);
      firstOfRow[row] = first;
    } else {
      rowOfSlot[slot] = row;
    }
  }
  return firstOfRow;
}

/** Null for a repeat within one group, which is the mesh's own fault and is read as it is. */
function joinLabels(first: GmshLabel, copy: GmshLabel): GmshLabel | null {
  const groups = [...new Set([...first.groups, ...copy.groups])];
  const isNew = groups.length > first.groups.length && groups.length <= MOST_GROUPS;
  return isNew ? { ...first, groups } : null;
}
