import { enlarged } from '../math/int-list.js';

const FIRST_CAPACITY = 64;

/** A typed array for a file that does not say how much it holds. */
export class GrowingList<Values extends Int32Array | Uint32Array | Float64Array> {
  length = 0;
  /** Longer than the list, and replaced as it grows. */
  values: Values;

  constructor(Type: new (length: number) => Values) {
    this.values = new Type(FIRST_CAPACITY);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.values = enlarged(this.values, 2 * this.length);
    this.values[this.length++] = value;
  }

  toArray(): Values {
    return this.values.slice(0, this.length) as Values;
  }
}
