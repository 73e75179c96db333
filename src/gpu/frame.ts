/** Steps of a high word across the frame's size. The twin of `HIGH_STEP` in `position.wgsl`. */
const STEPS = 2 ** 30;

/** The cube in which the device keeps positions, as 64-bit fixed point. */
export class Frame {
  /** The model's longest side, rounded up to a power of two: the device's unit of length. */
  readonly size: number;
  readonly centre = new Float64Array(3);

  constructor(box: Float64Array) {
    const sides = [0, 1, 2].map((k) => box[3 + k] - box[k]);
    this.size = 2 ** Math.ceil(Math.log2(Math.max(...sides) || 1));
    for (let k = 0; k < 3; k++) this.centre[k] = (box[k] + box[3 + k]) / 2;
  }

  /** The length of one step of a high word. */
  get step(): number {
    return this.size / STEPS;
  }

  /** Writes a point's three high words and three low words. */
  encode(points: Float64Array, from: number, out: Int32Array, highAt: number, lowAt: number): void {
    const scale = STEPS / this.size;
    for (let k = 0; k < 3; k++) {
      const steps = (points[from + k] - this.centre[k]) * scale;
      const high = Math.floor(steps);
      out[highAt + k] = high;
      out[lowAt + k] = (steps - high) * 2 ** 32;
    }
  }
}
