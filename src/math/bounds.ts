// Boxes in any number of coordinates: their low ends, and then their high ones.

export function emptyBounds(axes: number): Float64Array {
  return new Float64Array(2 * axes).fill(Infinity).fill(-Infinity, axes);
}

/** Around points that are `stride` numbers apart. */
export function growBounds(
  bounds: Float64Array,
  points: Float64Array,
  stride: number,
): Float64Array {
  const axes = bounds.length / 2;
  for (let at = 0; at < points.length; at += stride) {
    for (let k = 0; k < axes; k++) {
      bounds[k] = Math.min(bounds[k], points[at + k]);
      bounds[axes + k] = Math.max(bounds[axes + k], points[at + k]);
    }
  }
  return bounds;
}
