// Matches the facets of simplices, in one pass over them.

/** A slot is one cell's use of a facet: for simplices, `size * cell + opposite corner`. */
export interface FacetRings {
  /** The next slot on the same facet, round a ring; an open facet's slot is its own next. */
  next: Int32Array;
  /** 0 or 1. Two cells that are oriented alike lie on different sides of their facet. */
  side: Uint8Array;
  /** True only if no facet has over two cells, or two on one side. That spares later passes a search. */
  arePaired: boolean;
}

/** A vertex's facets spread over so many buckets: few enough for the cache, and enough for a hub. */
const WINDOW_BITS = 14;
const [FIRST_FACTOR, SECOND_FACTOR] = [0x9e3779b1 | 0, 0x85ebca6b | 0];

/** Without a branch, which would be mispredicted half the time. */
function lower(a: number, b: number): number {
  const difference = (a - b) | 0;
  return (b + (difference & (difference >> 31))) | 0;
}

/**
 * A hash table with chains, in which a facet lies near those of its lowest vertex. A facet's side is
 * the parity of the order of its vertices, changed for every other corner.
 */
export class FacetTable implements FacetRings {
  readonly next: Int32Array;
  readonly side: Uint8Array;
  arePaired = true;
  /** One more than the first slot of each bucket, and than the slot that follows each slot there. */
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly bucketsPerVertex: number;

  constructor(
    private readonly nodes: Uint32Array,
    private readonly size: number,
    vertexCount: number,
  ) {
    this.next = new Int32Array(nodes.length);
    this.side = new Uint8Array(nodes.length);
    this.bucketsPerVertex = Math.ceil(nodes.length / (2 * vertexCount || 1));
    this.heads = new Int32Array(this.bucketsPerVertex * vertexCount + 2 ** WINDOW_BITS);
    this.links = new Int32Array(nodes.length);
  }

  addCells(): void {
    const { nodes, size } = this;
    for (let first = 0; first < nodes.length; first += size) {
      if (size === 3) this.addTriangle(first);
      else if (size === 4) this.addTetrahedron(first);
      else this.addSimplex(first);
    }
  }

  private addTriangle(first: number): void {
    const { nodes, heads, links, side } = this;
    for (let k = 0; k < 3; k++) {
      const a = nodes[first + (k === 0 ? 1 : 0)] | 0;
      const b = nodes[first + (k === 2 ? 1 : 2)] | 0;
      side[first + k] = ((b - a) >>> 31) ^ (k & 1);
      const low = lower(a, b);
      const bucket = this.bucketOf(low, Math.imul(a + b - 2 * low, FIRST_FACTOR));
      let other = heads[bucket] - 1;
      for (; other >= 0; other = links[other] - 1) {
        const corner = other % 3;
        const p = nodes[other - corner + (corner === 0 ? 1 : 0)] | 0;
        const q = nodes[other - corner + (corner === 2 ? 1 : 2)] | 0;
        if ((p ^ q) === (a ^ b) && lower(p, q) === low) break;
      }
      this.insert(first + k, bucket, other);
    }
  }

  private addTetrahedron(first: number): void {
    const { nodes, heads, links, side } = this;
    for (let slot = first; slot < first + 4; slot++) {
      // In this order, every other facet is already turned over.
      const a = nodes[slot ^ 1] | 0;
      const b = nodes[slot ^ 2] | 0;
      const c = nodes[slot ^ 3] | 0;
      side[slot] = ((b - a) ^ (c - a) ^ (c - b)) >>> 31;
      const low = lower(a, lower(b, c));
      const high = ~lower(~a, lower(~b, ~c));
      const middle = a ^ b ^ c ^ low ^ high;
      const hash = Math.imul(high - low, FIRST_FACTOR) + Math.imul(middle - low, SECOND_FACTOR);
      const bucket = this.bucketOf(low, hash | 0);
      let other = heads[bucket] - 1;
      for (; other >= 0; other = links[other] - 1) {
        const p = nodes[other ^ 1] | 0;
        const q = nodes[other ^ 2] | 0;
        const r = nodes[other ^ 3] | 0;
        if ((p ^ q ^ r) !== (a ^ b ^ c)) continue;
        if (lower(p, lower(q, r)) === low && ~lower(~p, lower(~q, ~r)) === high) break;
      }
      this.insert(slot, bucket, other);
    }
  }

  private addSimplex(first: number): void {
    const { nodes, size, heads, links, side } = this;
    for (let slot = first; slot < first + size; slot++) {
      let low = 0x7fffffff;
      let hash = 0;
      let parity = (slot - first) & 1;
      for (let i = first; i < first + size; i++) {
        if (i === slot) continue;
        low = lower(low, nodes[i] | 0);
        hash = (hash + Math.imul(nodes[i], Math.imul(nodes[i], FIRST_FACTOR) + SECOND_FACTOR)) | 0;
        for (let j = first; j < i; j++) if (j !== slot) parity ^= (nodes[i] - nodes[j]) >>> 31;
      }
      side[slot] = parity;
      const bucket = this.bucketOf(low, hash);
      let other = heads[bucket] - 1;
      while (other >= 0 && !this.isSameFacet(slot, first, other)) other = links[other] - 1;
      this.insert(slot, bucket, other);
    }
  }

  private isSameFacet(slot: number, first: number, other: number): boolean {
    const { nodes, size } = this;
    const otherFirst = other - (other % size);
    for (let i = otherFirst; i < otherFirst + size; i++) {
      if (i === other) continue;
      let j = first;
      while (j < first + size && nodes[j] !== nodes[i]) j++;
      if (j === slot || j === first + size) return false;
    }
    return true;
  }

  private bucketOf(lowestVertex: number, hash: number): number {
    return (Math.imul(lowestVertex, this.bucketsPerVertex) + (hash >>> (32 - WINDOW_BITS))) | 0;
  }

  /** Into the ring of `other`; or if that is -1, into the bucket as a new facet. */
  private insert(slot: number, bucket: number, other: number): void {
    const { heads, links, next, side } = this;
    if (other < 0) {
      links[slot] = heads[bucket];
      heads[bucket] = slot + 1;
      next[slot] = slot;
    } else {
      if (next[other] !== other || side[other] === side[slot]) this.arePaired = false;
      next[slot] = next[other];
      next[other] = slot;
    }
  }
}
