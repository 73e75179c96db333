// How far a mesh's points can be from where they were meant to be.
import { boxAround, boxDiagonal } from '../math/vector.js';
import { writtenErrorOf } from './written-error.js';

/** Exporters of surfaces write this many digits at the least, though short numbers hide it. */
const FEWEST_DIGITS = 6;
/** Round coordinates far from the origin look imprecise, though they are exact. */
const MOST_SHARE_OF_SIZE = 2e-5;

/** How far a point can lie off a plane or a line through nothing but the rounding of f64. */
export function roundingOf(points: Float64Array): number {
  return 16 * Number.EPSILON * Math.max(...boxAround(points).map(Math.abs));
}

/** Gives the like for a vertex as its file held it: in single precision, or with a few digits. */
export function precisionOf(points: Float64Array): (vertex: number) => number {
  const diagonal = boxDiagonal(boxAround(points));
  // This reads every coordinate, and a boundary of exact flats never asks.
  let errorOf: ((value: number) => number) | undefined;
  const [least, most] = [roundingOf(points), MOST_SHARE_OF_SIZE * diagonal];
  const known = new Float64Array(points.length / 3);
  return (vertex) => {
    if (known[vertex] > 0) return known[vertex];
    errorOf ??= writtenErrorOf(points, diagonal, FEWEST_DIGITS);
    const [x, y, z] = points.subarray(3 * vertex);
    const error = 2 * errorOf(Math.max(Math.abs(x), Math.abs(y), Math.abs(z)));
    return (known[vertex] = least + Math.min(most, error));
  };
}
