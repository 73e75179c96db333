import {
  cholesky,
  copyPacked,
  multiplyLower,
  PACKED,
  solveLower,
  Spectrum,
} from '../math/symmetric.js';

/**
 * Operations on packed metric tensors, in place. A planar metric is the upper left of a tensor
 * whose zz entry is 1 and never changes, so `axes` is 2 there and 3 elsewhere.
 */

const spectrum = new Spectrum();
const factor = new Float64Array(PACKED);
const relative = new Float64Array(PACKED);
const margin = new Float64Array(PACKED);
const columns = new Float64Array(9);

export function logarithm(m: Float64Array): void {
  spectrum.decompose(m);
  for (let k = 0; k < 3; k++) spectrum.values[k] = Math.log(spectrum.values[k]);
  spectrum.compose(m);
}

export function exponential(m: Float64Array): void {
  spectrum.decompose(m);
  for (let k = 0; k < 3; k++) spectrum.values[k] = Math.exp(spectrum.values[k]);
  spectrum.compose(m);
}

export function smallestEigenvalue(m: Float64Array): number {
  spectrum.decompose(m);
  return Math.min(...spectrum.values);
}

/** Keeps the size in every principal direction between `smallest` and `largest`. */
export function clampSizes(m: Float64Array, axes: number, smallest: number, largest: number): void {
  spectrum.decompose(m);
  const { values } = spectrum;
  for (let k = 0; k < axes; k++) {
    values[k] = Math.min(Math.max(values[k], largest ** -2), smallest ** -2);
  }
  spectrum.compose(m);
}

/** The metric of `source` as felt at a distance: each principal size is `growth` longer. */
export function grown(source: Spectrum, axes: number, growth: number, out: Float64Array): void {
  spectrum.vectors.set(source.vectors);
  for (let k = 0; k < 3; k++) {
    const size = 1 / Math.sqrt(Math.max(source.values[k], 0)) + (k < axes ? growth : 0);
    spectrum.values[k] = 1 / (size * size);
  }
  spectrum.compose(out);
}

/** Whether `m`, with its entries times `slack`, asks for sizes as small as `other` everywhere. */
export function dominates(m: Float64Array, other: Float64Array, slack: number): boolean {
  for (let k = 0; k < PACKED; k++) margin[k] = slack * m[k] - other[k];
  return cholesky(margin, margin);
}

/** Makes `m` ask for the smaller of the two sizes along each of the directions they share. */
export function intersect(m: Float64Array, other: Float64Array): void {
  if (dominates(m, other, 1 + 1e-9)) return;
  if (dominates(other, m, 1 + 1e-9)) return copyPacked(other, 0, m, 0);
  cholesky(m, factor);
  seenFrom(factor, other, relative);
  spectrum.decompose(relative);
  for (let k = 0; k < 3; k++) {
    spectrum.values[k] = Math.max(1, spectrum.values[k]);
    multiplyLower(factor, 0, spectrum.vectors, 3 * k);
  }
  spectrum.compose(m);
}

/** L⁻¹ m L⁻ᵀ: the tensor in the space where the factor's metric is the identity. */
function seenFrom(l: Float64Array, m: Float64Array, out: Float64Array): void {
  columns[0] = m[0];
  columns[1] = columns[3] = m[1];
  columns[4] = m[2];
  columns[2] = columns[6] = m[3];
  columns[5] = columns[7] = m[4];
  columns[8] = m[5];
  for (let k = 0; k < 3; k++) solveLower(l, 0, columns, 3 * k);
  for (let row = 0, at = 0; row < 3; row++) {
    for (let k = 0; k < 3; k++) margin[k] = columns[3 * k + row];
    solveLower(l, 0, margin);
    for (let k = 0; k <= row; k++) out[at++] = margin[k];
  }
}
