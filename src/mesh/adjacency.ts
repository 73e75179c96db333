import { FacetTable, type FacetRings } from './facet-table.js';

/** The simplices at vertex `v` are `items[start[v]]` up to `items[start[v + 1]]`, in order. */
export interface Incidence {
  start: Uint32Array;
  items: Uint32Array;
}

export const OPEN_FACET = -1;
const BRANCHING_FACET = -2;

export function incidence(nodes: Uint32Array, size: number, vertexCount: number): Incidence {
  const start = new Uint32Array(vertexCount + 1);
  const items = new Uint32Array(nodes.length);
  // A function for each loop: V8 compiles a long loop as it runs, and discards that at the code after it.
  countUses(nodes, start);
  accumulate(start);
  scatter(nodes, size, start, items);
  return { start, items };
}

function countUses(nodes: Uint32Array, counts: Uint32Array): void {
  for (let at = 0; at < nodes.length; at++) counts[nodes[at]]++;
}

function accumulate(counts: Uint32Array): void {
  for (let v = 1; v < counts.length; v++) counts[v] += counts[v - 1];
}

/** Moves each vertex's end back to its start. */
function scatter(nodes: Uint32Array, size: number, ends: Uint32Array, items: Uint32Array): void {
  for (let simplex = nodes.length / size - 1; simplex >= 0; simplex--) {
    for (let k = 0; k < size; k++) items[--ends[nodes[simplex * size + k]]] = simplex;
  }
}

export function itemsAt({ start, items }: Incidence, vertex: number): Uint32Array {
  return items.subarray(start[vertex], start[vertex + 1]);
}

/**
 * Entry `size * cell + k` is the cell across the facet opposite corner `k`: -1 on the boundary,
 * and -2 where more than two cells share the facet.
 */
export function facetNeighbours(nodes: Uint32Array, size: number, vertexCount: number): Int32Array {
  return ringsToNeighbours(facetRings(nodes, size, vertexCount), size);
}

export function facetRings(nodes: Uint32Array, size: number, vertexCount: number): FacetRings {
  const table = new FacetTable(nodes, size, vertexCount);
  table.addCells();
  return { next: table.next, side: table.side, arePaired: table.arePaired };
}

export function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

export function ringsToNeighbours({ next, arePaired }: FacetRings, size: number): Int32Array {
  const neighbours = new Int32Array(next.length);
  // Dividing would take most of the time. The half keeps rounding from reaching the cell below.
  const perSlot = 1 / size;
  for (let slot = 0; slot < next.length; slot++) {
    const other = next[slot];
    if (other === slot) neighbours[slot] = OPEN_FACET;
    else if (arePaired || next[other] === slot) neighbours[slot] = ((other + 0.5) * perSlot) | 0;
    else neighbours[slot] = BRANCHING_FACET;
  }
  return neighbours;
}
