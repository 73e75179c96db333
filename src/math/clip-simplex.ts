/**
 * Measures the part of a simplex that lies in several half-spaces. It needs only the values of their
 * affine functions at its corners, so it serves any dimension, and flat or inverted simplices too.
 */
export class SimplexClipper {
  /** A row for each corner, of a value for each half-space. The rows of cut points follow. */
  readonly values: Float64Array;
  /** The rows that are the corners of the piece at hand. */
  private readonly corners: Int32Array;
  /** For each row: a bit for each positive value, and in the next byte one for each negative. */
  private readonly signs: Int32Array;

  /** For simplices with `size` corners, and `width` half-spaces: up to eight. */
  constructor(
    private readonly size: number,
    private readonly width: number,
  ) {
    this.corners = new Int32Array(size).map((_, k) => k);
    this.signs = new Int32Array(size * (width + 1));
    this.values = new Float64Array(width * this.signs.length);
  }

  /** The share of the simplex's measure in which every function is positive. */
  share(): number {
    const { size, width, values, signs } = this;
    for (let row = 0; row < size; row++) {
      let bits = 0;
      for (let j = 0; j < width; j++) bits |= signBits(values[width * row + j]) << j;
      signs[row] = bits;
    }
    return this.shareOfPiece(size);
  }

  /** Cuts an edge where it leaves a half-space. Either end may give way to the cut: two pieces. */
  private shareOfPiece(cut: number): number {
    const { size, width, values, signs, corners } = this;
    let all = 0;
    for (let k = 0; k < size; k++) all |= signs[corners[k]];
    if ((all & 255) !== (1 << width) - 1) return 0;
    if (all < 256) return 1;

    const column = 23 - Math.clz32(all);
    let inner = 0;
    let outer = 0;
    let innerCount = 0;
    for (let k = 0; k < size; k++) {
      const bits = signs[corners[k]] >> column;
      if (bits & 256) outer = k;
      if (bits & 1) inner = k;
      innerCount += bits & 1;
    }
    const from = corners[inner];
    const to = corners[outer];
    const depth = values[width * from + column];
    const along = depth / (depth - values[width * to + column]);
    // The columns after this one are positive on the piece already.
    let bits = 255 & all & (-2 << column);
    for (let j = 0; j < column; j++) {
      const start = values[width * from + j];
      const value = start + along * (values[width * to + j] - start);
      values[width * cut + j] = value;
      bits |= signBits(value) << j;
    }
    signs[cut] = bits;

    corners[outer] = cut;
    let share = along * this.shareOfPiece(cut + 1);
    corners[outer] = to;
    if (innerCount === 1) return share;
    corners[inner] = cut;
    share += (1 - along) * this.shareOfPiece(cut + 1);
    corners[inner] = from;
    return share;
  }
}

function signBits(value: number): number {
  return +(value > 0) | (+(value < 0) << 8);
}
