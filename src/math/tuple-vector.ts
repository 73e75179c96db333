export type Vector = [number, number, number];
/** A point of a surface's parameter plane, or of a chart of it. */
export type Pair = [number, number];

export const ZERO: Vector = [0, 0, 0];

export function subtract(a: Vector, b: Vector): Vector {
  return [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
}

export function addScaled(a: Vector, factor: number, b: Vector): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function scale(a: Vector, factor: number): Vector {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function distance(a: Vector, b: Vector): number {
  return norm(subtract(a, b));
}

/** The zero vector stays zero. */
export function unit(a: Vector): Vector {
  return scale(a, 1 / (norm(a) || 1));
}

/** In radians; 0 if either vector is zero. */
export function angleBetween(a: Vector, b: Vector): number {
  return Math.atan2(norm(cross(a, b)), dot(a, b));
}

export function radians(degrees: number): number {
  return (degrees * Math.PI) / 180;
}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/**
 * A mean whose weights add up to one. It is taken from the first point, so that a coordinate which
 * all the points share comes out exact.
 */
export function blend(points: readonly Vector[], weights: readonly number[]): Vector {
  return addScaled(points[0], 1, blendOffsets(points, weights));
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

export function rangeOf(values: readonly number[]): Pair {
  return [
    values.reduce((least, value) => Math.min(least, value), Infinity),
    values.reduce((most, value) => Math.max(most, value), -Infinity),
  ];
}
