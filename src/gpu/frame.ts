import { emptyBounds, growBounds } from '../math/bounds.js';

/** Steps of a high word across the frame's size. The twin of `HIGH_STEP` in `position.wgsl`. */
const STEPS = 2 ** 30;

/** The cube in which the device keeps positions, as 64-bit fixed point. */
export class Frame {
  /** The model's longest side, rounded up to a power of two: the device's unit of length. */
  readonly size: number;
  readonly centre: Float64Array;

  /** `box` is its lowest corner and then its highest, in any number of coordinates. */
  constructor(box: Float64Array) {
    const [low, high] = [box.subarray(0, box.length / 2), box.subarray(box.length / 2)];
    this.size = 2 ** Math.ceil(Math.log2(Math.max(...high.map((x, k) => x - low[k])) || 1));
    this.centre = high.map((x, k) => (x + low[k]) / 2);
  }

  /** Of points that are `stride` numbers apart, and have `axes` coordinates. */
  static around(points: Float64Array, stride: number, axes: number = stride): Frame {
    return new Frame(growBounds(emptyBounds(axes), points, stride));
  }

  /** The length of one step of a high word. */
  get step(): number {
    return this.size / STEPS;
  }

  /** How far rounding to f64 can move a point of it, in units of its size. */
  get grain(): number {
    return Number.EPSILON * (1 + Math.max(...this.centre.map(Math.abs)) / this.size);
  }

  /** Writes a point's high words and its low words. */
  encode(points: Float64Array, from: number, out: Int32Array, highAt: number, lowAt: number): void {
    const scale = STEPS / this.size;
    for (let k = 0; k < this.centre.length; k++) {
      const steps = (points[from + k] - this.centre[k]) * scale;
      const high = Math.floor(steps);
      out[highAt + k] = high;
      out[lowAt + k] = (steps - high) * 2 ** 32;
    }
  }

  decode(words: Int32Array, highAt: number, lowAt: number, out: Float64Array, to: number): void {
    const { step, centre } = this;
    for (let k = 0; k < centre.length; k++)
      out[to + k] =
        centre[k] + step * words[highAt + k] + (step * (words[lowAt + k] >>> 0)) / 2 ** 32;
  }
}
