// Closed polygons, in the plane and in space.
import { clamp } from './numbers.js';
import {
  cross3,
  distance3,
  dot3,
  frameAround,
  lerp,
  norm,
  plusScaled,
  subtract,
  unit,
  ZERO,
} from './vector.js';
import type { Pair, Vector } from './vector.js';

/** A plane, with two unit vectors in it whose cross product is its normal. */
export interface PlaneFrame {
  centre: Vector;
  normal: Vector;
  axes: [Vector, Vector];
}

/** The first axis is as near to `toward` as it can be. */
export function frameOf(centre: Vector, normal: Vector, toward?: Vector): PlaneFrame {
  const [first, second] = [new Float64Array(3), new Float64Array(3)];
  frameAround(Float64Array.from(normal), first, second);
  const leaning = toward ? plusScaled(toward, -dot3(toward, normal), normal) : ZERO;
  const axis = norm(leaning) > 1e-6 ? unit(leaning) : ([...first] as Vector);
  return { centre, normal, axes: [axis, cross3(normal, axis)] };
}

export function intoPlane({ centre, axes }: PlaneFrame, point: Vector): Pair {
  const offset = subtract(point, centre);
  return [dot3(offset, axes[0]), dot3(offset, axes[1])];
}

export function intoSpace({ centre, axes }: PlaneFrame, [u, v]: Pair): Vector {
  return plusScaled(plusScaled(centre, u, axes[0]), v, axes[1]);
}

export function heightAbove({ centre, normal }: PlaneFrame, point: Vector): number {
  return dot3(subtract(point, centre), normal);
}

export function meanOf(points: readonly Vector[]): Vector {
  const [first] = points;
  const offsets = points.reduce((sum, point) => plusScaled(sum, 1, subtract(point, first)), ZERO);
  return plusScaled(points[0], 1 / points.length, offsets);
}

export function polygonSides<Point>(polygon: readonly Point[]): [Point, Point][] {
  return polygon.map((point, k) => [point, polygon[(k + 1) % polygon.length]]);
}

/** A polygon's area, the middle of that, and the normal about which it turns anticlockwise. */
export function planeOf(polygon: readonly Vector[]): PlaneFrame & { area: number } {
  const mean = meanOf(polygon);
  const spokes = polygonSides(polygon.map((point) => subtract(point, mean)));
  const twice = spokes.reduce((sum, [a, b]) => plusScaled(sum, 1, cross3(a, b)), ZERO);
  const normal: Vector = norm(twice) > 0 ? unit(twice) : [0, 0, 1];
  const centre = spokes.reduce(
    (sum, [a, b]) =>
      plusScaled(sum, dot3(cross3(a, b), normal) / (3 * norm(twice)) || 0, plusScaled(a, 1, b)),
    mean,
  );
  return { ...frameOf(centre, normal), area: norm(twice) / 2 };
}

export function holds(polygon: readonly Pair[], [x, y]: Pair): boolean {
  let isInside = false;
  for (let k = 0, before = polygon.length - 1; k < polygon.length; before = k++) {
    const [a, b] = [polygon[before], polygon[k]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]))
      isInside = !isInside;
  }
  return isInside;
}

export function distanceToPolygon(polygon: readonly Pair[], [x, y]: Pair): number {
  let least = Infinity;
  for (let k = 0, before = polygon.length - 1; k < polygon.length; before = k++) {
    const [a, b] = [polygon[before], polygon[k]];
    const dx = b[0] - a[0];
    const dy = b[1] - a[1];
    const along = ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy) || 0;
    const share = clamp(along, 0, 1);
    least = Math.min(least, (x - a[0] - share * dx) ** 2 + (y - a[1] - share * dy) ** 2);
  }
  return Math.sqrt(least);
}

/** The share of the way along the first side at which the second crosses it. Each owns its start. */
export function crossingOf([a, b]: [Pair, Pair], [c, d]: [Pair, Pair]): number | undefined {
  const turn = (p: Pair, q: Pair, r: Pair): number =>
    (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
  const [from, to] = [turn(c, d, a), turn(c, d, b)];
  const isApart = from > 0 === to > 0 || turn(a, b, c) > 0 === turn(a, b, d) > 0;
  return isApart ? undefined : from / (from - to);
}

/** Points evenly spaced around a polygon, the first being a share of the way round. */
export function spacedAround(polygon: readonly Vector[], count: number, first = 0): Vector[] {
  const sides = polygonSides(polygon);
  const lengths = sides.map(([a, b]) => distance3(a, b));
  const whole = lengths.reduce((sum, length) => sum + length);
  let [side, passed] = [0, 0];
  return Array.from({ length: count }, (_, k) => {
    const reach = whole * (first - Math.floor(first) + k / count);
    while (passed + lengths[side] < reach) {
      passed += lengths[side];
      side = (side + 1) % sides.length;
    }
    const [a, b] = sides[side];
    return lerp(a, b, (reach - passed) / lengths[side] || 0);
  });
}
