import { enlarged, IntList } from '../math/int-list.js';

/** Pads the nodes of a simplex that is smaller than a cell, and fills those of a removed one. */
export const NONE = -1;

/** Spare places in each ball, so that most operations need not move it. */
const BALL_SLACK = 6;

/**
 * An editable simplicial complex of any dimension. Cells, boundary facets and feature edges share
 * one table, and each vertex lists all of them that it belongs to: its ball. That needs no ghost
 * cells, serves non-manifold meshes, and lets a kernel walk a cavity with one plain loop.
 */
export class Topology {
  nodes: Int32Array<ArrayBuffer>;
  tags: Int32Array;
  roles: Uint8Array;
  /** The geometry's patch under the simplex's middle, or NONE inside the domain. */
  patchIds: Int32Array;
  /** Slots of the table in use, removed simplices included. */
  simplexSlots = 0;
  cellCount = 0;

  ballStart = new Int32Array(0);
  ballSize = new Int32Array(0);
  pool = new Int32Array(0);
  poolEnd = 0;
  private ballRoom = new Int32Array(0);
  /** When each vertex was last listed, one place up so that NONE has a place too. */
  private listedAt = new Int32Array(1);
  private listing = 0;
  private readonly freeSlots = new IntList();

  /** `width` is the number of a cell's nodes. */
  constructor(
    readonly width: number,
    capacity: number,
  ) {
    this.nodes = new Int32Array(width * capacity);
    this.tags = new Int32Array(capacity);
    this.roles = new Uint8Array(capacity);
    this.patchIds = new Int32Array(capacity);
  }

  isCell(simplex: number): boolean {
    return this.nodes[this.width * (simplex + 1) - 1] !== NONE;
  }

  /** Its number of nodes: 0 once removed. */
  sizeOf(simplex: number): number {
    let size = this.width;
    while (size > 0 && this.nodes[this.width * simplex + size - 1] === NONE) size--;
    return size;
  }

  /** The bit of the corner where the simplex has the vertex, or 0. */
  cornerBit(simplex: number, vertex: number): number {
    const { nodes, width } = this;
    const at = width * simplex;
    let bit = +(nodes[at] === vertex) | (+(nodes[at + 1] === vertex) << 1);
    bit |= +(nodes[at + 2] === vertex) << 2;
    if (width > 3) bit |= +(nodes[at + 3] === vertex) << 3;
    if (width > 4) bit |= +(nodes[at + 4] === vertex) << 4;
    return bit;
  }

  /**
   * Fills `out` with the simplices at `a` that hold `b`, or all for NONE, and `bits` with the
   * corners where each has those two. Returns how many.
   */
  listHolders(a: number, b: number, out: Int32Array, bits: Int32Array): number {
    const { pool, nodes, width } = this;
    const wanted = b === NONE ? a : b;
    const last = width - 1;
    // The first three corners and the last two cover a simplex of any width up to five.
    const other = width - 2;
    let count = 0;
    for (let i = this.ballStart[a], end = i + this.ballSize[a]; i < end; i++) {
      const simplex = (out[count] = pool[i]);
      const at = Math.imul(width, simplex);
      const early =
        +(nodes[at] === wanted) | +(nodes[at + 1] === wanted) | +(nodes[at + 2] === wanted);
      count +=
        early | +(nodes[at + last] === wanted) | +(width > 4 && nodes[at + other] === wanted);
    }
    for (let i = 0; i < count; i++) {
      bits[i] = this.cornerBit(out[i], a) | (b === NONE ? 0 : this.cornerBit(out[i], b));
    }
    return count;
  }

  /** Fills `out` with the vertices of some simplices, but for `a` and `b`. */
  listVertices(
    simplices: Int32Array,
    from: number,
    count: number,
    a: number,
    b: number,
    out: IntList,
  ): void {
    const { nodes, width, listedAt } = this;
    if (this.listing === 2 ** 30) listedAt.fill((this.listing = 0));
    const now = ++this.listing;
    listedAt[NONE + 1] = listedAt[a + 1] = listedAt[b + 1] = now;
    out.length = 0;
    out.reserve(width * count);
    const { items } = out;
    let length = 0;
    for (let i = from; i < from + count; i++) {
      for (let at = width * simplices[i], last = at + width; at < last; at++) {
        // No branch, since none could be predicted.
        const vertex = (items[length] = nodes[at]);
        length += +(listedAt[vertex + 1] !== now);
        listedAt[vertex + 1] = now;
      }
    }
    out.length = length;
  }

  /** Appends a simplex without linking it: for filling a new table, before `linkBalls`. */
  append(nodes: ArrayLike<number>, from: number, size: number): number {
    const simplex = this.takeSlot();
    for (let k = 0; k < this.width; k++) {
      this.nodes[this.width * simplex + k] = k < size ? nodes[from + k] : NONE;
    }
    if (size === this.width) this.cellCount++;
    return simplex;
  }

  /** Builds every ball from the table. */
  linkBalls(vertexCount: number): void {
    const { nodes, width, simplexSlots } = this;
    this.reserveVertices(vertexCount);
    const { ballStart, ballSize, ballRoom } = this;
    ballSize.fill(0);
    ballRoom.fill(0).fill(BALL_SLACK, 0, vertexCount);
    for (let at = 0; at < width * simplexSlots; at++) if (nodes[at] !== NONE) ballRoom[nodes[at]]++;
    this.poolEnd = 0;
    for (let v = 0; v < vertexCount; v++) {
      ballStart[v] = this.poolEnd;
      this.poolEnd += ballRoom[v];
    }
    if (this.pool.length < this.poolEnd) this.pool = new Int32Array(this.poolEnd * 1.25 + 64);
    const { pool } = this;
    for (let simplex = 0, at = 0; simplex < simplexSlots; simplex++) {
      for (let k = 0; k < width; k++, at++) {
        const v = nodes[at];
        if (v !== NONE) pool[ballStart[v] + ballSize[v]++] = simplex;
      }
    }
  }

  clear(): void {
    this.simplexSlots = this.cellCount = this.freeSlots.length = 0;
  }

  /** Makes room for this many simplices. */
  reserve(capacity: number): void {
    if (capacity <= this.tags.length) return;
    this.nodes = enlarged(this.nodes, this.width * capacity);
    this.tags = enlarged(this.tags, capacity);
    this.roles = enlarged(this.roles, capacity);
    this.patchIds = enlarged(this.patchIds, capacity);
  }

  reserveVertices(capacity: number): void {
    if (capacity <= this.ballStart.length) return;
    this.ballStart = enlarged(this.ballStart, capacity);
    this.ballSize = enlarged(this.ballSize, capacity);
    this.ballRoom = enlarged(this.ballRoom, capacity);
    this.listedAt = enlarged(this.listedAt, capacity + 1);
  }

  /** Adds a copy of another topology's simplex, whose vertices have other numbers here. */
  addFrom(other: Topology, source: number, vertexOfOther: Int32Array): void {
    const simplex = this.takeSlot();
    const { nodes, width } = this;
    for (let k = 0; k < width; k++) {
      const node = other.nodes[width * source + k];
      nodes[width * simplex + k] = node === NONE ? NONE : vertexOfOther[node];
      if (node !== NONE) this.link(vertexOfOther[node], simplex);
    }
    this.tags[simplex] = other.tags[source];
    this.roles[simplex] = other.roles[source];
    this.patchIds[simplex] = other.patchIds[source];
    if (this.isCell(simplex)) this.cellCount++;
  }

  /** Adds a copy of a simplex, with its tag and role, that has `vertex` at one corner. */
  addWith(source: number, corner: number, vertex: number): number {
    const simplex = this.takeSlot();
    const { nodes, width } = this;
    for (let k = 0; k < width; k++) {
      const v = (nodes[width * simplex + k] = k === corner ? vertex : nodes[width * source + k]);
      if (v !== NONE) this.link(v, simplex);
    }
    this.tags[simplex] = this.tags[source];
    this.roles[simplex] = this.roles[source];
    this.patchIds[simplex] = this.patchIds[source];
    if (this.isCell(simplex)) this.cellCount++;
    return simplex;
  }

  /** Adds a simplex, whose tag, role and patch are yet to be set. */
  add(vertices: number[]): number {
    const simplex = this.append(vertices, 0, vertices.length);
    for (const vertex of vertices) this.link(vertex, simplex);
    return simplex;
  }

  /** A simplex other than `except` that has three vertices, which may repeat; or NONE. */
  holderOf(a: number, b: number, c: number = b, except: number = NONE): number {
    const { pool, ballStart, ballSize } = this;
    if (ballSize[b] < ballSize[a]) return this.holderOf(b, a, c, except);
    if (ballSize[c] < ballSize[a]) return this.holderOf(c, b, a, except);
    for (let i = ballStart[a], end = i + ballSize[a]; i < end; i++) {
      const simplex = pool[i];
      if (this.cornerBit(simplex, b) && simplex !== except && this.cornerBit(simplex, c))
        return simplex;
    }
    return NONE;
  }

  /** Its own copy. */
  ballOf(vertex: number): number[] {
    const start = this.ballStart[vertex];
    return Array.from(this.pool.subarray(start, start + this.ballSize[vertex]));
  }

  cornersOf(simplex: number): number[] {
    const first = this.width * simplex;
    return Array.from(this.nodes.subarray(first, first + this.sizeOf(simplex)));
  }

  replace(simplex: number, corner: number, vertex: number): void {
    this.unlink(this.nodes[this.width * simplex + corner], simplex);
    this.nodes[this.width * simplex + corner] = vertex;
    this.link(vertex, simplex);
  }

  remove(simplex: number): void {
    const { nodes, width } = this;
    if (this.isCell(simplex)) this.cellCount--;
    for (let at = width * simplex; at < width * (simplex + 1) && nodes[at] !== NONE; at++) {
      this.unlink(nodes[at], simplex);
      nodes[at] = NONE;
    }
    this.freeSlots.push(simplex);
  }

  /** Renumbers the vertices, drops removed simplices, and sorts the rest by their first vertex. */
  renumber(newOfOld: Int32Array, vertexCount: number): void {
    const { nodes, width, simplexSlots, tags, roles, patchIds } = this;
    const places = new Int32Array(vertexCount + 1);
    // The balls are rebuilt below, so their pool can hold the sort's keys meanwhile.
    const keys = this.pool.length < simplexSlots ? new Int32Array(simplexSlots) : this.pool;
    for (let simplex = 0; simplex < simplexSlots; simplex++) {
      let least = vertexCount;
      for (let at = width * simplex; at < width * (simplex + 1) && nodes[at] !== NONE; at++) {
        least = Math.min(least, (nodes[at] = newOfOld[nodes[at]]));
      }
      places[(keys[simplex] = least)]++;
    }
    for (let v = 0, sum = 0; v <= vertexCount; v++) places[v] = (sum += places[v]) - places[v];
    this.simplexSlots = places[vertexCount];
    for (let simplex = 0; simplex < simplexSlots; simplex++)
      keys[simplex] = places[keys[simplex]]++;

    const scratch = new Int32Array(simplexSlots);
    const permute = (column: Int32Array | Uint8Array, stride: number, offset: number): void => {
      for (let s = 0; s < simplexSlots; s++) scratch[keys[s]] = column[stride * s + offset];
      for (let s = 0; s < simplexSlots; s++) column[stride * s + offset] = scratch[s];
    };
    for (let k = 0; k < width; k++) permute(nodes, width, k);
    for (const column of [tags, roles, patchIds]) permute(column, 1, 0);
    this.freeSlots.length = 0;
    this.linkBalls(vertexCount);
  }

  private takeSlot(): number {
    if (this.freeSlots.length > 0) return this.freeSlots.items[--this.freeSlots.length];
    if (this.simplexSlots === this.tags.length)
      this.reserve(Math.ceil(1.5 * this.simplexSlots) + 16);
    return this.simplexSlots++;
  }

  private link(vertex: number, simplex: number): void {
    if (this.ballSize[vertex] === this.ballRoom[vertex]) this.widenBall(vertex);
    this.pool[this.ballStart[vertex] + this.ballSize[vertex]++] = simplex;
  }

  private unlink(vertex: number, simplex: number): void {
    const { pool } = this;
    const last = this.ballStart[vertex] + --this.ballSize[vertex];
    let at = last;
    while (pool[at] !== simplex) at--;
    pool[at] = pool[last];
  }

  /** Moves a full ball to the pool's end. The next renumbering reclaims its old place. */
  private widenBall(vertex: number): void {
    const size = this.ballSize[vertex];
    const usualSize = this.width * this.width * (this.width - 2);
    const room = Math.max(size + (size >> 1), usualSize);
    const start = this.ballStart[vertex];
    if (this.poolEnd + room > this.pool.length) {
      this.pool = enlarged(this.pool, Math.ceil(1.5 * (this.poolEnd + room)));
    }
    for (let k = 0; k < size; k++) this.pool[this.poolEnd + k] = this.pool[start + k];
    this.ballStart[vertex] = this.poolEnd;
    this.ballRoom[vertex] = room;
    this.poolEnd += room;
  }
}
