import { GROWTH, type Arena } from './arena.js';
import {
  CELL_COUNT,
  FIRST_FREE,
  FREE_COUNT,
  NONE,
  SLOT_COUNT,
  USUAL_WIDEST_BALL,
} from './layout.js';

export { NONE };

/** Spare places in each ball, by the width of a cell, so that most operations need not move it. */
const BALL_SLACK = [0, 0, 0, 3, 10, 30];

/**
 * An editable simplicial complex of any dimension. Cells, boundary facets and feature edges share
 * one table, and each vertex lists all of them that it belongs to: its ball. That needs no ghost
 * cells, serves non-manifold meshes, and lets a kernel walk a cavity with one plain loop.
 */
export class Topology {
  nodes: Int32Array;
  /** A removed simplex holds the next free slot here. */
  tags: Int32Array;
  roles: Uint8Array;
  /** The geometry's patch under the simplex's middle, or NONE inside the domain. */
  patchIds: Int32Array;
  /** In the mesh's memory, since WebAssembly changes them too. Each thread has its own. */
  counters: Int32Array;

  ballStart: Int32Array = new Int32Array(0);
  ballSize: Int32Array = new Int32Array(0);
  ballRoom: Int32Array = new Int32Array(0);
  pool: Int32Array = new Int32Array(0);
  /** One number, which threads advance by atomics. No result depends on where a ball lies. */
  poolEnd: Int32Array;
  /** No ball has more room than this. */
  widestBall = USUAL_WIDEST_BALL;

  /** `width` is the number of a cell's nodes. */
  constructor(
    readonly width: number,
    capacity: number,
    readonly arena: Arena,
  ) {
    this.nodes = arena.allocate(Int32Array, width * capacity);
    this.tags = arena.allocate(Int32Array, capacity);
    this.roles = arena.allocate(Uint8Array, capacity);
    this.patchIds = arena.allocate(Int32Array, capacity);
    this.poolEnd = arena.allocate(Int32Array, 1);
    this.counters = arena.allocate(Int32Array, 4);
  }

  /** Slots of the table in use, removed simplices included. */
  get simplexSlots(): number {
    return this.counters[SLOT_COUNT];
  }

  set simplexSlots(count: number) {
    this.counters[SLOT_COUNT] = count;
  }

  get cellCount(): number {
    return this.counters[CELL_COUNT];
  }

  set cellCount(count: number) {
    this.counters[CELL_COUNT] = count;
  }

  /** The slots of removed simplices form a linked list, from this one. */
  get firstFree(): number {
    return this.counters[FIRST_FREE];
  }

  set firstFree(slot: number) {
    this.counters[FIRST_FREE] = slot;
  }

  get freeCount(): number {
    return this.counters[FREE_COUNT];
  }

  set freeCount(count: number) {
    this.counters[FREE_COUNT] = count;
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
    ballRoom.fill(0).fill(BALL_SLACK[width], 0, vertexCount);
    for (let at = 0; at < width * simplexSlots; at++) if (nodes[at] !== NONE) ballRoom[nodes[at]]++;
    let end = 0;
    for (let v = 0; v < vertexCount; v++) {
      ballStart[v] = end;
      end += ballRoom[v];
      this.allowBall(ballRoom[v]);
    }
    this.poolEnd[0] = 0;
    this.reservePool(end);
    this.poolEnd[0] = end;
    const { pool } = this;
    for (let simplex = 0, at = 0; simplex < simplexSlots; simplex++) {
      for (let k = 0; k < width; k++, at++) {
        const v = nodes[at];
        if (v !== NONE) pool[ballStart[v] + ballSize[v]++] = simplex;
      }
    }
  }

  clear(): void {
    this.simplexSlots = this.cellCount = this.freeCount = 0;
  }

  /** Makes room for this many simplices. What is not in use is left unwritten, and so costs no memory. */
  reserve(count: number): void {
    if (count <= this.tags.length) return;
    const { arena, width, simplexSlots } = this;
    const capacity = Math.max(count, Math.ceil(GROWTH * this.tags.length));
    this.nodes = arena.copyOf(this.nodes.subarray(0, width * simplexSlots), width * capacity);
    this.tags = arena.copyOf(this.tags.subarray(0, simplexSlots), capacity);
    this.roles = arena.copyOf(this.roles.subarray(0, simplexSlots), capacity);
    this.patchIds = arena.copyOf(this.patchIds.subarray(0, simplexSlots), capacity);
  }

  reserveVertices(capacity: number): void {
    if (capacity <= this.ballStart.length) return;
    this.ballStart = this.arena.copyOf(this.ballStart, capacity);
    this.ballSize = this.arena.copyOf(this.ballSize, capacity);
    this.ballRoom = this.arena.copyOf(this.ballRoom, capacity);
  }

  /** Makes room for this many entries of balls in all. */
  reservePool(entries: number): void {
    if (entries <= this.pool.length) return;
    const length = Math.max(entries, Math.ceil(GROWTH * this.pool.length));
    this.pool = this.arena.copyOf(this.pool.subarray(0, this.poolEnd[0]), length);
  }

  /** Makes room for so many more simplices, for a ball of this room, and for so many more entries of balls. */
  makeRoom(slots: number, ballRoom: number, entries: number): void {
    this.reserve(this.simplexSlots + slots);
    this.allowBall(ballRoom);
    this.reservePool(this.poolEnd[0] + entries);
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

  /** Takes so many slots out of the free list, or makes them. Returns the first, which links to the others. */
  detachFree(count: number): number {
    const missing = Math.max(0, count - this.freeCount);
    this.reserve(this.simplexSlots + missing);
    const { tags, nodes, width, simplexSlots: first } = this;
    nodes.fill(NONE, width * first, width * (first + missing));
    for (let slot = first; slot < first + missing; slot++) tags[slot] = slot + 1;
    this.simplexSlots += missing;
    this.attachFree(first, missing);
    const detached = this.firstFree;
    let next = detached;
    for (let k = 0; k < count; k++) next = tags[next];
    this.firstFree = next;
    this.freeCount -= count;
    return detached;
  }

  /** Puts linked slots of removed simplices in the free list. */
  attachFree(first: number, count: number): void {
    if (count === 0) return;
    const { tags } = this;
    let last = first;
    for (let k = 1; k < count; k++) last = tags[last];
    tags[last] = this.firstFree;
    this.firstFree = first;
    this.freeCount += count;
  }

  /** Moves the last simplices into the slots of removed ones. */
  closeGaps(): void {
    const { nodes, width, pool, ballStart } = this;
    let count = this.simplexSlots;
    for (let gap = 0; ; gap++) {
      while (count > 0 && nodes[width * (count - 1)] === NONE) count--;
      while (gap < count && nodes[width * gap] !== NONE) gap++;
      if (gap >= count) break;
      const last = --count;
      nodes.copyWithin(width * gap, width * last, width * (last + 1));
      for (const column of [this.tags, this.roles, this.patchIds]) column[gap] = column[last];
      for (let at = width * gap; at < width * (gap + 1) && nodes[at] !== NONE; at++)
        pool[pool.indexOf(last, ballStart[nodes[at]])] = gap;
    }
    this.simplexSlots = count;
    this.freeCount = 0;
  }

  /** Gives a vertex the number of one that has no ball. */
  rename(vertex: number, unused: number): void {
    const { nodes, width, pool, ballStart, ballSize, ballRoom } = this;
    for (let i = ballStart[vertex], end = i + ballSize[vertex]; i < end; i++)
      nodes[width * pool[i] + 31 - Math.clz32(this.cornerBit(pool[i], vertex))] = unused;
    ballStart[unused] = ballStart[vertex];
    ballSize[unused] = ballSize[vertex];
    ballRoom[unused] = ballRoom[vertex];
    ballSize[vertex] = ballRoom[vertex] = 0;
  }

  /** Gives up the balls, whose pool is then free for other numbers until they are linked again. */
  spare(length: number): Int32Array {
    this.poolEnd[0] = 0;
    this.reservePool(length);
    return this.pool;
  }

  /** Renumbers the vertices, drops removed simplices, and sorts the rest by their first vertex. */
  renumber(newOfOld: Int32Array, vertexCount: number): void {
    const { nodes, width, simplexSlots, tags, roles, patchIds } = this;
    const places = new Int32Array(vertexCount + 1);
    const spare = this.spare((width + 1) * simplexSlots);
    const [keys, moved] = [spare.subarray(0, simplexSlots), spare.subarray(simplexSlots)];
    for (let simplex = 0; simplex < simplexSlots; simplex++) {
      let least = vertexCount;
      for (let at = width * simplex; at < width * (simplex + 1) && nodes[at] !== NONE; at++) {
        least = Math.min(least, (nodes[at] = newOfOld[nodes[at]]));
      }
      places[(keys[simplex] = least)]++;
    }
    for (let v = 0, sum = 0; v <= vertexCount; v++) places[v] = (sum += places[v]) - places[v];
    const kept = (this.simplexSlots = places[vertexCount]);
    for (let simplex = 0; simplex < simplexSlots; simplex++) {
      const to = width * (keys[simplex] = places[keys[simplex]]++);
      for (let k = 0; k < width; k++) moved[to + k] = nodes[width * simplex + k];
    }
    nodes.set(moved.subarray(0, width * kept));
    for (const column of [tags, roles, patchIds]) {
      for (let simplex = 0; simplex < simplexSlots; simplex++)
        moved[keys[simplex]] = column[simplex];
      column.set(moved.subarray(0, kept));
    }
    this.freeCount = 0;
    this.linkBalls(vertexCount);
  }

  private takeSlot(): number {
    if (this.freeCount === 0) {
      this.reserve(this.simplexSlots + 1);
      return this.simplexSlots++;
    }
    const slot = this.firstFree;
    this.firstFree = this.tags[slot];
    this.tags[slot] = 0;
    this.freeCount--;
    return slot;
  }

  private allowBall(room: number): void {
    if (room <= this.widestBall) return;
    this.widestBall = 2 * room;
    this.arena.invalidate();
  }
}
