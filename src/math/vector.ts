// Three-vectors. Hot code keeps them inside flat arrays, and names each by its array and its offset.
// Other code passes them as tuples, to the functions in the second half.
import { rangeOf } from './numbers.js';

export function dot(a: Float64Array, i: number, b: Float64Array, j: number): number {
  return a[i] * b[j] + a[i + 1] * b[j + 1] + a[i + 2] * b[j + 2];
}

/** For vectors of `n` entries, as in space-time. */
export function dotOf(n: number, a: Float64Array, i: number, b: Float64Array, j: number): number {
  let sum = 0;
  for (let k = 0; k < n; k++) sum += a[i + k] * b[j + k];
  return sum;
}

export function axisLength(n: number, axes: Float64Array, at: number): number {
  return Math.sqrt(dotOf(n, axes, at, axes, at));
}

export function copy(from: Float64Array, i: number, to: Float64Array, j: number): void {
  to[j] = from[i];
  to[j + 1] = from[i + 1];
  to[j + 2] = from[i + 2];
}

/** `out` becomes the vector from the point at `from` to the point at `to`. */
export function between(points: Float64Array, from: number, to: number, out: Float64Array): void {
  out[0] = points[to] - points[from];
  out[1] = points[to + 1] - points[from + 1];
  out[2] = points[to + 2] - points[from + 2];
}

/** Adds `scale` times the vector at `j` to the vector at `i`. */
export function addScaled(
  to: Float64Array,
  i: number,
  scale: number,
  from: Float64Array,
  j: number,
): void {
  to[i] += scale * from[j];
  to[i + 1] += scale * from[j + 1];
  to[i + 2] += scale * from[j + 2];
}

export function cross(a: Float64Array, b: Float64Array, out: Float64Array, at: number = 0): void {
  const x = a[1] * b[2] - a[2] * b[1];
  const y = a[2] * b[0] - a[0] * b[2];
  out[at + 2] = a[0] * b[1] - a[1] * b[0];
  out[at + 1] = y;
  out[at] = x;
}

export function distance(a: Float64Array, i: number, b: Float64Array, j: number): number {
  const x = a[i] - b[j];
  const y = a[i + 1] - b[j + 1];
  const z = a[i + 2] - b[j + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** Scales to unit length, and returns the length it had. A zero vector stays zero. */
export function normalise(v: Float64Array, at: number = 0): number {
  const length = Math.sqrt(dot(v, at, v, at));
  if (length > 0) for (let k = at; k < at + 3; k++) v[k] /= length;
  return length;
}

export function cosineBetween(a: Float64Array, b: Float64Array): number {
  return dot(a, 0, b, 0) / Math.sqrt(dot(a, 0, a, 0) * dot(b, 0, b, 0));
}

const side = new Float64Array(3);
const otherSide = new Float64Array(3);

/** The normal of the triangle whose points are at a, b and c, twice as long as its area. */
export function triangleNormal(
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  out: Float64Array,
  at: number = 0,
): void {
  between(points, a, b, side);
  between(points, a, c, otherSide);
  cross(side, otherSide, out, at);
}

/** Completes a unit vector to a right-handed frame: `first` × `second` = `axis`. */
export function frameAround(axis: Float64Array, first: Float64Array, second: Float64Array): void {
  second.fill(0)[Math.abs(axis[0]) < 0.6 ? 0 : 1] = 1;
  cross(second, axis, first);
  normalise(first);
  cross(axis, first, second);
}

/** The normal of a planar mesh. */
export const UP = Float64Array.of(0, 0, 1);

export type Vector = [number, number, number];
/** A point of a surface's parameter plane, or of a chart of it. */
export type Pair = [number, number];

export const ZERO: Vector = [0, 0, 0];

export function subtract(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function plusScaled(a: Vector, factor: number, b: Vector): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function scale(a: Vector, factor: number): Vector {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function dot3(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross3(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector): number {
  return Math.sqrt(dot3(a, a));
}

export function distance3(a: Vector, b: Vector): number {
  return norm(subtract(a, b));
}

/** The zero vector stays zero. */
export function unit(a: Vector): Vector {
  return scale(a, 1 / (norm(a) || 1));
}

/** In radians; 0 if either vector is zero. */
export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(norm(cross3(a, b)), dot3(a, b));
}

/**
 * A mean whose weights add up to one. It is taken from the first point, so that a coordinate which
 * all the points share comes out exact.
 */
export function blend(points: readonly Vector[], weights: readonly number[]): Vector {
  return plusScaled(points[0], 1, blendOffsets(points, weights));
}

/** The weighted sum of the points' offsets from the first: a derivative, if weights add up to 0. */
export function blendOffsets(points: readonly Vector[], weights: readonly number[]): Vector {
  const origin = points[0];
  const sum: Vector = [0, 0, 0];
  for (let i = 1; i < points.length; i++) {
    sum[0] += weights[i] * (points[i][0] - origin[0]);
    sum[1] += weights[i] * (points[i][1] - origin[1]);
    sum[2] += weights[i] * (points[i][2] - origin[2]);
  }
  return sum;
}

export function blendPairs(pairs: readonly Pair[], weights: readonly number[]): Pair {
  const sum: Pair = [0, 0];
  for (let i = 0; i < pairs.length; i++) {
    sum[0] += weights[i] * pairs[i][0];
    sum[1] += weights[i] * pairs[i][1];
  }
  return sum;
}

export function diagonalOf(points: readonly Vector[]): number {
  const extents = [0, 1, 2].map((k) => {
    const [least, most] = rangeOf(points.map((point) => point[k]));
    return most - least;
  });
  return Math.hypot(...extents);
}

/** The point a share of the way from a to b. */
export function lerp(a: Vector, b: Vector, share: number): Vector {
  return plusScaled(a, share, subtract(b, a));
}

/** Twice as long as the triangle's area. */
export function areaVector(a: Vector, b: Vector, c: Vector): Vector {
  return cross3(subtract(b, a), subtract(c, a));
}

export function polylineLength(points: readonly Vector[]): number {
  return points.slice(1).reduce((sum, point, k) => sum + distance3(points[k], point), 0);
}
