/** The simplices at vertex `v` are `items[start[v]]` up to `items[start[v + 1]]`, in order. */
export interface Incidence {
  start: Uint32Array;
  items: Uint32Array;
}

export const OPEN_FACET = -1;
const BRANCHING_FACET = -2;

export function incidence(nodes: Uint32Array, size: number, vertexCount: number): Incidence {
  const start = new Uint32Array(vertexCount + 1);
  for (let at = 0; at < nodes.length; at++) start[nodes[at]]++;
  for (let v = 1; v <= vertexCount; v++) start[v] += start[v - 1];
  const items = new Uint32Array(nodes.length);
  for (let simplex = nodes.length / size - 1; simplex >= 0; simplex--) {
    for (let k = 0; k < size; k++) items[--start[nodes[simplex * size + k]]] = simplex;
  }
  return { start, items };
}

export function itemsAt({ start, items }: Incidence, vertex: number): Uint32Array {
  return items.subarray(start[vertex], start[vertex + 1]);
}

/**
 * Entry `size * cell + k` is the cell across the facet opposite corner `k`: -1 on the boundary,
 * and -2 where more than two cells share the facet.
 */
export function facetNeighbours(nodes: Uint32Array, size: number, vertexCount: number): Int32Array {
  return ringsToNeighbours(facetRings(nodes, size, vertexCount).next, size);
}

/** A slot is one cell's use of a facet: for simplices, `size * cell + opposite corner`. */
export interface FacetRings {
  /** The next slot on the same facet, round a ring; an open facet's slot is its own next. */
  next: Int32Array;
  /** 0 or 1. Two cells that are oriented alike lie on different sides of their facet. */
  side: Uint8Array;
}

/** Matches facets in a hash table with a stretch for each lowest vertex, to stay in the cache. */
export function facetRings(nodes: Uint32Array, size: number, vertexCount: number): FacetRings {
  const side = new Uint8Array(nodes.length);
  const next = new Int32Array(nodes.length);
  const start = new Uint32Array(vertexCount + 1);
  rankCorners(nodes, size, side, next, start);
  // The spare entries end a probe early, even where no facet is shared.
  for (let v = 0; v < vertexCount; v++) {
    start[v + 1] += start[v] + (start[v + 1] >> 2) + 1;
  }
  linkFacets(nodes, size, start, next);
  return { next, side };
}

/** Finds each slot's side and its facet's lowest vertex, and counts the slots at each vertex. */
function rankCorners(
  nodes: Uint32Array,
  size: number,
  side: Uint8Array,
  lowestOfSlot: Int32Array,
  counts: Uint32Array,
): void {
  for (let first = 0; first < nodes.length; first += size) {
    const end = first + size;
    let lowest = 0x7fffffff;
    let second = 0x7fffffff;
    let parity = 0;
    for (let i = first; i < end; i++) {
      const v = nodes[i] | 0;
      second = Math.min(second, Math.max(lowest, v));
      lowest = Math.min(lowest, v);
      for (let j = first; j < i; j++) {
        const inverted = (v - nodes[j]) >>> 31;
        parity ^= inverted;
        side[j] ^= inverted;
        side[i] ^= inverted ^ 1;
      }
    }
    // In a sorted simplex the sides alternate with the rank of the opposite corner.
    for (let i = first; i < end; i++) {
      side[i] ^= parity;
      lowestOfSlot[i] = nodes[i] === lowest ? second : lowest;
      counts[lowestOfSlot[i] + 1]++;
    }
  }
}

/** `next` comes in holding each slot's lowest vertex. */
function linkFacets(nodes: Uint32Array, size: number, start: Uint32Array, next: Int32Array): void {
  const cellOfEntry = new Uint32Array(start[start.length - 1]);
  const cornerOfEntry = new Uint8Array(cellOfEntry.length);
  const cellOfVertex = new Int32Array(start.length).fill(-1);
  for (let first = 0; first < nodes.length; first += size) {
    let cellHash = 0;
    for (let k = 0; k < size; k++) {
      cellHash ^= scramble(nodes[first + k]);
      cellOfVertex[nodes[first + k]] = first;
    }
    for (let k = 0; k < size; k++) {
      const slot = first + k;
      const opposite = nodes[slot];
      const from = start[next[slot]];
      const to = start[next[slot] + 1];
      const hash = cellHash ^ scramble(opposite);
      // The corner takes three bits of its byte. Hash bits in the rest spare most comparisons.
      const mark = (hash & 0xf8) | 0x80;
      let entry = from + (((hash >>> 8) * (to - from) * 2 ** -24) | 0);
      for (; cornerOfEntry[entry] !== 0; entry = entry + 1 === to ? from : entry + 1) {
        if ((cornerOfEntry[entry] & 0xf8) !== mark) continue;
        const otherFirst = cellOfEntry[entry];
        const otherSlot = otherFirst + (cornerOfEntry[entry] & 7);
        let shared = 0;
        for (let i = otherFirst; i < otherFirst + size; i++) {
          const v = nodes[i];
          if (i !== otherSlot && v !== opposite && cellOfVertex[v] === first) shared++;
        }
        if (shared === size - 1) break;
      }
      if (cornerOfEntry[entry] === 0) {
        cellOfEntry[entry] = first;
        cornerOfEntry[entry] = mark | k;
        next[slot] = slot;
      } else {
        const otherSlot = cellOfEntry[entry] + (cornerOfEntry[entry] & 7);
        next[slot] = next[otherSlot];
        next[otherSlot] = slot;
      }
    }
  }
}

export function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

export function ringsToNeighbours(next: Int32Array, size: number): Int32Array {
  const neighbours = new Int32Array(next.length);
  // Dividing would take most of the time. The half keeps rounding from reaching the cell below.
  const perSlot = 1 / size;
  for (let slot = 0; slot < next.length; slot++) {
    const other = next[slot];
    if (other === slot) neighbours[slot] = OPEN_FACET;
    else neighbours[slot] = next[other] === slot ? ((other + 0.5) * perSlot) | 0 : BRANCHING_FACET;
  }
  return neighbours;
}
