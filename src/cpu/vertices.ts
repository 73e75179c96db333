import type { NumberArray } from '../math/int-list.js';
import { algebraFor, type Algebra } from '../math/metric-algebra.js';
import { Arena, GROWTH } from './arena.js';

export { ALL_WORK, COLLAPSE, CUT, SMOOTH, SPLIT, SWAP } from './layout.js';
export { DENSITY, FACTOR, STRIDE } from './layout.js';

const BYTE_COLUMNS = [
  'freedom',
  'heldFreedom',
  'pending',
  'isLimited',
  'isPoor',
  'isShared',
  'colours',
  'marks',
  'blocks',
] as const;

/** The vertices of a mesh being adapted. Slot `count` always exists, to hold a proposed point. */
export class Vertices {
  readonly algebra: Algebra;
  /** Coordinates in a record, which its density follows. */
  readonly axes: number;
  readonly factorAt: number;
  readonly stride: number;
  count = 0;
  records: Float64Array = new Float64Array(0);
  /** The dimension of the lowest thing it lies on: 0 at a corner, 1 on a curve, and so on. */
  freedom: Uint8Array = new Uint8Array(0);
  /** On a periodic boundary, what its freedom is when that is not locked. */
  heldFreedom: Uint8Array = new Uint8Array(0);
  pending: Uint8Array = new Uint8Array(0);
  /** An input cell near it, from which the background metric is searched. */
  hostCells: Int32Array = new Int32Array(0);
  /** 1 where its metric is held back from the target, for this pass. */
  isLimited: Uint8Array = new Uint8Array(0);
  /** 1 where smoothing last found a poor cell, which makes swaps there try harder. */
  isPoor: Uint8Array = new Uint8Array(0);
  /** 1 where other parts of a divided mesh have it too, or CUT. What they have of its edges stays as it is. */
  isShared: Uint8Array = new Uint8Array(0);
  /** From 1, and unlike its neighbours'; 0 since it gained an edge. The device smooths by colour. */
  colours: Uint8Array = new Uint8Array(0);
  /** For a stage to note something of a vertex. Zero between stages. */
  marks: Uint8Array = new Uint8Array(0);
  /** For a stage to keep a point or a number of a vertex. */
  saved: Float64Array = new Float64Array(0);
  /** The block that it lies in, while threads share the mesh. */
  blocks: Uint8Array = new Uint8Array(0);
  /** The graded metric that joins the user's, as packed tensors; all zero where there is none. */
  graded: Float64Array | null = null;

  /** What `graded` is, or was last. */
  private gradedRoom: Float64Array = new Float64Array(0);
  private readonly factor: Float64Array;

  /** For cells of a dimension. */
  constructor(
    dimension: number = 3,
    readonly arena: Arena = new Arena(),
  ) {
    this.algebra = algebraFor(dimension);
    this.axes = this.algebra.SIZE;
    this.factorAt = this.axes + 1;
    this.stride = this.factorAt + this.algebra.PACKED;
    this.factor = new Float64Array(this.algebra.PACKED);
  }

  get capacity(): number {
    return this.freedom.length;
  }

  /** Makes room for this many vertices, and a proposed one. */
  reserve(count: number): void {
    if (count < this.capacity) return;
    const { arena, stride, algebra } = this;
    const capacity = Math.max(count + 1, Math.ceil(GROWTH * this.capacity));
    // What is not in use is left unwritten, so that it costs no memory.
    const used = Math.min(this.count + 1, this.capacity);
    const moved = <T extends NumberArray>(column: T, width: number = 1): T =>
      arena.copyOf(column.subarray(0, width * used) as T, width * capacity);
    this.records = moved(this.records, stride);
    this.saved = arena.allocate(Float64Array, this.axes * capacity);
    this.hostCells = moved(this.hostCells);
    for (const name of BYTE_COLUMNS) this[name] = arena.copyOf(this[name], capacity);
    this.graded &&= this.gradedRoom = moved(this.graded, algebra.PACKED);
  }

  /** Returns `graded`, which is all zero if there was none. */
  ensureGraded(): Float64Array {
    if (this.graded) return this.graded;
    const length = this.algebra.PACKED * this.capacity;
    if (this.gradedRoom.length < length)
      this.gradedRoom = this.arena.allocate(Float64Array, length);
    else this.gradedRoom.fill(0);
    return (this.graded = this.gradedRoom);
  }

  /** Returns false, and changes nothing, if rounding has left the tensor indefinite. */
  setMetric(vertex: number, tensor: Float64Array): boolean {
    if (!this.algebra.cholesky(tensor, this.factor)) return false;
    this.setFactor(vertex, this.factor);
    return true;
  }

  setFactor(vertex: number, l: Float64Array): void {
    const { records, axes } = this;
    const at = this.stride * vertex;
    this.algebra.copyPacked(l, 0, records, at + this.factorAt);
    records[at + axes] = l[0] * l[2] * l[5] * (axes > 3 ? l[9] : 1);
  }

  readMetric(vertex: number, out: Float64Array): void {
    this.algebra.fromFactor(this.records, this.stride * vertex + this.factorAt, out);
  }

  densityOf(vertex: number): number {
    return this.records[this.stride * vertex + this.axes];
  }

  readPoint(vertex: number, out: Float64Array, at: number = 0): void {
    for (let k = 0; k < this.axes; k++) out[at + k] = this.records[this.stride * vertex + k];
  }

  setPoint(vertex: number, point: Float64Array, at: number = 0): void {
    for (let k = 0; k < this.axes; k++) this.records[this.stride * vertex + k] = point[at + k];
  }

  readOffset(from: number, to: number, out: Float64Array): void {
    const { records, stride } = this;
    for (let k = 0; k < this.axes; k++)
      out[k] = records[stride * to + k] - records[stride * from + k];
  }

  copyFrom(other: Vertices, from: number, to: number): void {
    const { stride, algebra } = this;
    const { PACKED } = algebra;
    for (let k = 0; k < stride; k++)
      this.records[stride * to + k] = other.records[stride * from + k];
    this.hostCells[to] = other.hostCells[from];
    for (const name of BYTE_COLUMNS) this[name][to] = other[name][from];
    if (other.graded) this.ensureGraded();
    for (let k = 0; this.graded && k < PACKED; k++)
      this.graded[PACKED * to + k] = other.graded?.[PACKED * from + k] ?? 0;
  }

  /** Keeps the listed vertices, in that order. `spare` has room for their records. */
  keep(oldOfNew: Uint32Array, spare: ArrayBufferView): void {
    const count = (this.count = oldOfNew.length);
    const held = new Float64Array(spare.buffer, spare.byteOffset, this.stride * count);
    const gather = (column: NumberArray, stride: number): void => {
      for (let v = 0, to = 0; v < count; v++) {
        for (let at = stride * oldOfNew[v], end = at + stride; at < end;) held[to++] = column[at++];
      }
      column.set(held.subarray(0, stride * count));
    };
    gather(this.records, this.stride);
    gather(this.hostCells, 1);
    for (const name of BYTE_COLUMNS) gather(this[name], 1);
    if (this.graded) gather(this.graded, this.algebra.PACKED);
  }
}
