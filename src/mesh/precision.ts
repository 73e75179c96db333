// How far a mesh's points can be from where they were meant to be.
import { boxAround, boxDiagonal } from '../math/bounds.js';

/** Exporters of surfaces write this many digits at the least, though short numbers hide it. */
const FEWEST_SURFACE_DIGITS = 6;
/** Round coordinates far from the origin look imprecise, though they are exact. */
const MOST_SHARE_OF_SIZE = 2e-5;
/** Numbers that look shorter than this, as those of a regular grid do, are round by design. */
const FEWEST_ROUNDED_DIGITS = 4;
/** With more, rounding is too slight to tell from that of double precision. */
const MOST_DIGITS = 13;
/** Single precision, once written as text, has this many digits at most that mean anything. */
const SINGLE_DIGITS = 9;
const RELATIVE_ROUNDING = 16 * Number.EPSILON;

/** How far a point can lie off a plane or a line through nothing but the rounding of f64. */
export function roundingOf(points: Float64Array): number {
  let largest = 0;
  for (let at = 0; at < points.length; at++) {
    if (Math.abs(points[at]) > largest) largest = Math.abs(points[at]);
  }
  return RELATIVE_ROUNDING * largest;
}

/** The same for a vertex as its file held it: in single precision, or with a few digits. */
export function precisionOf(points: Float64Array): (vertex: number) => number {
  // This reads every coordinate, and a boundary of exact flats never asks.
  let precisionAt: ((vertex: number) => number) | undefined;
  return (vertex) => (precisionAt ??= measurePrecision(points))(vertex);
}

function measurePrecision(points: Float64Array): (vertex: number) => number {
  const diagonal = boxDiagonal(boxAround(points));
  const errorOf = writtenErrorOf(points, diagonal, FEWEST_SURFACE_DIGITS);
  const [least, most] = [roundingOf(points), MOST_SHARE_OF_SIZE * diagonal];
  const known = new Float64Array(points.length / 3);
  return (vertex) => {
    if (known[vertex] > 0) return known[vertex];
    let largest = 0;
    for (let k = 0; k < 3; k++) largest = Math.max(largest, Math.abs(points[3 * vertex + k]));
    return (known[vertex] = least + Math.min(most, 2 * errorOf(largest)));
  };
}

/**
 * How far each of a file's numbers may be from its true value, to judge by how they all look: single
 * precision, so many digits, or so many decimals. `extent` is the size of what they describe.
 */
export function writtenErrorOf(
  values: Float64Array,
  extent: number,
  fewestDigits: number = FEWEST_ROUNDED_DIGITS,
): (value: number) => number {
  const fewestDecimals = fewestDigits - 1 - exponentOf(extent);
  let [digits, decimals, isSingle] = [fewestDigits, fewestDecimals, true];
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    isSingle &&= Math.abs(Math.fround(value) - value) <= 1e-10 * Math.abs(value);
    if (digits > MOST_DIGITS && !isSingle) break;
    const exponent = exponentOf(value);
    while (digits <= MOST_DIGITS && !hasDecimals(value, digits - 1 - exponent)) digits++;
    while (decimals + exponent < MOST_DIGITS && !hasDecimals(value, decimals)) decimals++;
  }
  const relative = isSingle || digits <= SINGLE_DIGITS ? 2 ** -24 : Number.EPSILON;
  if (digits > MOST_DIGITS) return (value) => relative * Math.abs(value);
  return (value) =>
    relative * Math.abs(value) + 0.5 * 10 ** Math.max(-decimals, exponentOf(value) + 1 - digits);
}

function exponentOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}

function hasDecimals(value: number, decimals: number): boolean {
  const scaled = value * 10 ** decimals;
  return Math.abs(scaled - Math.round(scaled)) <= 4 * Number.EPSILON * Math.abs(scaled);
}
