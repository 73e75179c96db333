// Boxes: their low ends, and then their high ones. "Bounds" have any number of axes, and a "box" three.
import { distance } from './vector.js';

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

/** A box as its three minima and then its three maxima. */
export function emptyBox(box: Float64Array, at: number = 0): Float64Array {
  for (let k = at; k < at + 3; k++) {
    box[k] = Infinity;
    box[k + 3] = -Infinity;
  }
  return box;
}

export function growBox(box: Float64Array, at: number, points: Float64Array, from: number): void {
  for (let k = 0; k < 3; k++) {
    const value = points[from + k];
    if (value < box[at + k]) box[at + k] = value;
    if (value > box[at + 3 + k]) box[at + 3 + k] = value;
  }
}

export function boxAround(
  points: Float64Array,
  stride: number = 3,
  box: Float64Array = emptyBox(new Float64Array(6)),
): Float64Array {
  for (let at = 0; at < points.length; at += stride) growBox(box, 0, points, at);
  return box;
}

export function boxesMeet(a: Float64Array, i: number, b: Float64Array, j: number): boolean {
  for (let k = 0; k < 3; k++) if (a[i + k] > b[j + 3 + k] || b[j + k] > a[i + 3 + k]) return false;
  return true;
}

export function boxDiagonal(box: Float64Array, at: number = 0): number {
  return distance(box, at, box, at + 3);
}
