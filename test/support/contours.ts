// Contours to loft.
import { frameOf, intoSpace } from '../../src/math/polygon.js';
import { plusScaled, unit, type Vector } from '../../src/math/vector.js';
import { randomStream } from './shapes.js';

const random = randomStream(12);

/** A circle that starts anywhere, and turns either way. */
export function ring(centre: Vector, normal: Vector, radius: number, count = 20): Vector[] {
  const [start, way] = [7 * random(), random() < 0.5 ? 1 : -1];
  const frame = frameOf(centre, unit(normal));
  return Array.from({ length: count }, (_, k) => {
    const angle = start + (2 * Math.PI * way * k) / count;
    return intoSpace(frame, [radius * Math.cos(angle), radius * Math.sin(angle)]);
  });
}

/** Circles across a straight line, at these distances along it. */
export const tube = (from: Vector, way: Vector, radius: number, places: number[], normal = way) =>
  places.map((place) => ring(plusScaled(from, place, unit(way)), normal, radius));

export const UP: Vector = [0, 0, 1];
export const trunk = () => tube([0, 0, -4], UP, 1, [0, 2, 4]);

/** Two branches from the top of `trunk`, cut across themselves or in slices. */
export const arms = (radius: number, places: number[], normal?: Vector) =>
  [-0.6, 0.6].flatMap((x) => tube([0, 0, 0], [x, 0, 0.8], radius, places, normal));

export const textOf = (contours: number[][][]) =>
  contours.map((points) => points.map((point) => point.join(' ')).join('\n')).join('\n\n');
