export type NumberArray = Uint8Array | Int32Array | Uint32Array | Float32Array | Float64Array;

export function allocateLike<T extends NumberArray>(like: T, length: number): T {
  return new (like.constructor as new (length: number) => T)(length);
}

/** A longer copy of a typed array, padded with zeros. */
export function enlarged<T extends NumberArray>(array: T, length: number): T {
  const larger = allocateLike(array, length);
  larger.set(array);
  return larger;
}

/** A growing list of integers that allocates only when it outgrows itself. */
export class IntList {
  items: Int32Array<ArrayBuffer> = new Int32Array(256);
  length = 0;

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  reserve(extra: number): void {
    const needed = this.length + extra;
    if (needed > this.items.length) this.items = enlarged(this.items, needed + (needed >> 1));
  }

  /** Becomes the first `count` items of an array. */
  assign(from: Int32Array, count: number): void {
    this.length = 0;
    this.reserve(count);
    const { items } = this;
    for (let i = 0; i < count; i++) items[i] = from[i];
    this.length = count;
  }

  view(): Int32Array<ArrayBuffer> {
    return this.items.subarray(0, this.length);
  }
}

/** A set of small integers that empties in constant time, and lists its members as they came. */
export class IntSet extends IntList {
  private stamps = new Int32Array(256);
  private stamp = 1;

  clear(): void {
    this.length = 0;
    if (++this.stamp < 2 ** 30) return;
    this.stamps.fill(0);
    this.stamp = 1;
  }

  has(item: number): boolean {
    return item < this.stamps.length && this.stamps[item] === this.stamp;
  }

  /** Returns whether the item is new. */
  add(item: number): boolean {
    if (item >= this.stamps.length) this.stamps = enlarged(this.stamps, item + (item >> 1));
    if (this.stamps[item] === this.stamp) return false;
    this.stamps[item] = this.stamp;
    this.push(item);
    return true;
  }
}
