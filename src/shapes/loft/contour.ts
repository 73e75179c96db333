import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { pointOnRing, polesOfRing } from '../../kernel/occt/construction.js';
import { greatestBy, radians } from '../../math/numbers.js';
import {
  crossingOf,
  distanceToPolygon,
  heightAbove,
  holds,
  intoPlane,
  planeOf,
  polygonSides,
  spacedAround,
  type PlaneFrame,
} from '../../math/polygon.js';
import {
  angleBetween,
  diagonalOf,
  distance3,
  dot3,
  lerp,
  plusScaled,
  subtract,
  unit,
} from '../../math/vector.js';
import type { Pair, Vector } from '../../math/vector.js';

/** A contour that turns by more at a point has a corner there. A hexagon is still round. */
const CORNER = radians(65);
/** The points of the fine polygon that stands for the smooth curve. */
const FINE_POINTS = 384;
/** Testing for crossings takes a time that grows with the square of this. */
const MOST_POINTS = 2000;
const RING_SIZES = [16, 24, 32, 48, 64];
/** Of the radius: how near a ring's spline should come to its contour. */
const RING_TOLERANCE = 0.003;

export interface Contour extends PlaneFrame {
  /** Its place in the input, from 1. */
  number: number;
  /** A fine polygon on the smooth curve, anticlockwise about the normal. */
  points: Vector[];
  /** Those points, in the frame. */
  flat: Pair[];
  /** Of a circle with its area. */
  radius: number;
}

function contourPlace(point: Vector): string {
  return `(${point.map((x) => +x.toPrecision(6)).join(', ')})`;
}

export function contourFault(message: string): CavitasError {
  return new CavitasError('invalid-geometry', message);
}

/** Checks a contour as it was given, and passes a smooth curve through its points. */
export function contourOf(given: readonly ArrayLike<number>[], number: number): Contour {
  const all = Array.from(given ?? [], (point) => Array.from(point ?? []) as Vector);
  const bad = all.findIndex((point) => point.length !== 3 || !point.every(Number.isFinite));
  if (bad >= 0)
    throw contourFault(`contour ${number}, point ${bad + 1}: it must be three numbers.`);
  const rounding = 1e-6 * diagonalOf(all);
  const distinct = all.filter((point, k) => distance3(point, all[(k + 1) % all.length]) > rounding);
  const count = Math.max(distinct.length, Math.min(1, all.length));
  if (count < 3)
    throw contourFault(
      `contour ${number} has too few points: ${counted(count, 'distinct point')}, where 3 are needed.`,
    );
  const points = count > MOST_POINTS ? spacedAround(distinct, MOST_POINTS) : distinct;
  assertSimple(points, number);
  return contourWithPoints(number, spacedAround(smoothed(points), FINE_POINTS));
}

export function contourWithPoints(number: number, points: Vector[]): Contour {
  const plane = planeOf(points);
  const flat = points.map((point) => intoPlane(plane, point));
  return { ...plane, number, points, flat, radius: Math.sqrt(plane.area / Math.PI) };
}

/** The contour, turning anticlockwise about a direction. */
export function facing(contour: Contour, way: Vector): Contour {
  return dot3(contour.normal, way) >= 0
    ? contour
    : contourWithPoints(contour.number, contour.points.toReversed());
}

function assertSimple(points: Vector[], number: number): void {
  // A figure of eight has no area to give its plane, so three points far apart do.
  const first = greatestBy(points, (point) => distance3(point, points[0]));
  const second = greatestBy(points, (point) => distance3(point, first));
  const third = greatestBy(points, (point) => planeOf([first, second, point]).area);
  const plane = planeOf([first, second, third]);
  const size = distance3(first, second);
  if (plane.area < 1e-6 * size ** 2)
    throw contourFault(`contour ${number} has all its points on one line.`);
  if (points.some((point) => Math.abs(heightAbove(plane, point)) > plane.area / size))
    throw contourFault(
      `contour ${number} is far from flat. If it is several, part them with blank lines or number them in a fourth column.`,
    );
  const sides = polygonSides(points.map((point) => intoPlane(plane, point)));
  for (let i = 0; i < sides.length; i++) {
    for (let k = i + 2; k < sides.length - +(i === 0); k++) {
      const share = crossingOf(sides[i], sides[k]);
      if (share === undefined) continue;
      const place = lerp(points[i], points[i + 1], share);
      throw contourFault(
        `contour ${number} crosses itself at ${contourPlace(place)}. Its points must be in order around one loop.`,
      );
    }
  }
}

/** Cubic arcs between the points, which follow a circle however they are spaced on it. */
function smoothed(points: Vector[]): Vector[] {
  const sides = polygonSides(points);
  const chords = sides.map(([a, b]) => unit(subtract(b, a)));
  const lengths = sides.map(([a, b]) => distance3(a, b));
  const tangents = chords.map((chord, k) =>
    angleBetween(chords.at(k - 1)!, chord) > CORNER
      ? undefined
      : unit(plusScaled(chord, lengths[k] / lengths.at(k - 1)!, chords.at(k - 1)!)),
  );
  const steps = Math.ceil((2 * FINE_POINTS) / points.length);
  return sides.flatMap(([a, b], k) => {
    const [leaving = chords[k], arriving = chords[k]] = [0, 1].map(
      (end) => tangents[(k + end) % points.length],
    );
    const reach = (way: Vector): number => (2 * lengths[k]) / (3 + 3 * dot3(way, chords[k]));
    const first = plusScaled(a, reach(leaving), leaving);
    const controls = [first, plusScaled(b, -reach(arriving), arriving), b];
    return Array.from({ length: steps }, (_, step) => {
      const t = step / steps;
      const weights = [3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
      const spokes = controls.map((control) => subtract(control, a));
      return spokes.reduce((sum, spoke, i) => plusScaled(sum, weights[i], spoke), a);
    });
  });
}

/** The fewest points that a spline needs to follow a contour. */
export function ringSizeOf(contour: Contour): number {
  const follows = (count: number): boolean => {
    const poles = polesOfRing(spacedAround(contour.points, count));
    const gapAt = (k: number): number =>
      distanceToPolygon(contour.flat, intoPlane(contour, pointOnRing(poles, k + 0.5)));
    return poles.every((_, k) => gapAt(k) < RING_TOLERANCE * contour.radius);
  };
  return RING_SIZES.find(follows) ?? RING_SIZES.at(-1)!;
}

export function areCoplanar(one: Contour, other: Contour): boolean {
  const slack = 1e-3 * Math.min(one.radius, other.radius);
  const areParallel = Math.abs(dot3(one.normal, other.normal)) > 0.9999;
  return areParallel && Math.abs(heightAbove(one, other.centre)) < slack;
}

function encloses(contour: Contour, point: Vector): boolean {
  return holds(contour.flat, intoPlane(contour, point));
}

/** The start of each side that passes through a plane. */
function planeCrossings({ points }: Contour, plane: PlaneFrame): Vector[] {
  const isAbove = (point: Vector): boolean => heightAbove(plane, point) > 0;
  return points.filter((point, k) => isAbove(point) !== isAbove(points[(k + 1) % points.length]));
}

/** A point where one contour passes through the other's inside, if there is one. */
export function meetingOf(one: Contour, other: Contour): Vector | undefined {
  const piercing = (loop: Contour, disc: Contour): Vector | undefined => {
    const isInside = (point: Vector): boolean => encloses(disc, point);
    if (areCoplanar(loop, disc)) return [...loop.points, loop.centre].find(isInside);
    return planeCrossings(loop, disc).find(isInside);
  };
  const reach = (contour: Contour): number =>
    diagonalOf(contour.points.filter((_, k) => k % 16 === 0));
  if (distance3(one.centre, other.centre) > reach(one) + reach(other)) return undefined;
  const isOnRim = (point: Vector): boolean =>
    distanceToPolygon(one.flat, intoPlane(one, point)) < 1e-3 * one.radius;
  // Two that are tilted about a diameter which they share touch only at their rims.
  const pierced = piercing(one, other) ?? piercing(other, one);
  if (pierced || areCoplanar(one, other)) return pierced;
  return planeCrossings(other, one).find(isOnRim);
}

export function contourCrossingFault(one: Contour, other: Contour, place: Vector): CavitasError {
  const [first, second] = [one.number, other.number].sort((a, b) => a - b);
  const isWithin = (inner: Contour, outer: Contour): boolean =>
    inner.points.every((point) => encloses(outer, point));
  const areNested = areCoplanar(one, other) && (isWithin(one, other) || isWithin(other, one));
  return contourFault(
    areNested
      ? `contours ${first} and ${second} lie one within the other in a plane. A loft has no holes: give the inner or the outer wall alone.`
      : `contours ${first} and ${second} cross each other at ${contourPlace(place)}, so no wall can join them.`,
  );
}
