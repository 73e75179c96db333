import * as four from './symmetric-4.js';
import * as three from './symmetric.js';
import { clamp } from './numbers.js';

export type Spectrum = Pick<three.Spectrum, 'values' | 'vectors' | 'decompose' | 'compose'>;

/** Symmetric matrices of one size. */
interface Matrices extends Omit<typeof four, 'SIZE' | 'PACKED' | 'Spectrum'> {
  SIZE: number;
  PACKED: number;
  Spectrum: new () => Spectrum;
}

/**
 * Operations on packed metric tensors, in place. A planar metric is the upper left of a 3 by 3
 * tensor whose zz entry is 1 and never changes, so `axes` is 2 there and `SIZE` elsewhere.
 */
export interface Algebra extends Matrices {
  logarithm(m: Float64Array): void;
  exponential(m: Float64Array): void;
  smallestEigenvalue(m: Float64Array): number;
  /** Keeps the size in every principal direction between `smallest` and `largest`. */
  clampSizes(m: Float64Array, axes: number, smallest: number, largest: number): void;
  /** Decomposes the tensor at `at`, with sizes in the place of its eigenvalues. */
  principalSizes(m: Float64Array, at: number, out: Spectrum): void;
  /** The metric of such sizes graded over a distance: each principal size is `growth` longer. */
  grown(source: Spectrum, axes: number, growth: number, out: Float64Array): void;
  /** Whether `m`, with its entries times `slack`, asks for sizes as small as `other` everywhere. */
  dominates(m: Float64Array, other: Float64Array, slack: number): boolean;
  /** Makes `m` ask for the smaller of the two sizes along each of the directions they share. */
  intersect(m: Float64Array, other: Float64Array): void;
}

function algebraOn(matrices: Matrices): Algebra {
  const { SIZE, PACKED, cholesky, copyPacked, exceeds, multiplyLower, solveLower } = matrices;
  const spectrum = new matrices.Spectrum();
  const { values, vectors } = spectrum;
  const [factor, relative, margin] = [0, 1, 2].map(() => new Float64Array(PACKED));
  const columns = new Float64Array(SIZE * SIZE);

  function dominates(m: Float64Array, other: Float64Array, slack: number): boolean {
    return exceeds(m, 0, slack, other);
  }

  /** L⁻¹ m L⁻ᵀ: the tensor in the space where the factor's metric is the identity. */
  function relativeTo(l: Float64Array, m: Float64Array, out: Float64Array): void {
    for (let row = 0, at = 0; row < SIZE; row++) {
      for (let k = 0; k <= row; k++) columns[SIZE * row + k] = columns[SIZE * k + row] = m[at++];
    }
    for (let k = 0; k < SIZE; k++) solveLower(l, 0, columns, SIZE * k);
    for (let row = 0, at = 0; row < SIZE; row++) {
      for (let k = 0; k < SIZE; k++) margin[k] = columns[SIZE * k + row];
      solveLower(l, 0, margin);
      for (let k = 0; k <= row; k++) out[at++] = margin[k];
    }
  }

  return {
    ...matrices,
    dominates,
    logarithm(m) {
      spectrum.decompose(m);
      for (let k = 0; k < SIZE; k++) values[k] = Math.log(values[k]);
      spectrum.compose(m);
    },
    exponential(m) {
      spectrum.decompose(m);
      for (let k = 0; k < SIZE; k++) values[k] = Math.exp(values[k]);
      spectrum.compose(m);
    },
    smallestEigenvalue(m) {
      spectrum.decompose(m);
      return Math.min(...values);
    },
    clampSizes(m, axes, smallest, largest) {
      spectrum.decompose(m);
      for (let k = 0; k < axes; k++) values[k] = clamp(values[k], largest ** -2, smallest ** -2);
      spectrum.compose(m);
    },
    principalSizes(m, at, out) {
      out.decompose(m, at);
      for (let k = 0; k < SIZE; k++) out.values[k] = 1 / Math.sqrt(Math.max(out.values[k], 0));
    },
    grown(source, axes, growth, out) {
      for (let k = 0; k < SIZE; k++) {
        const size = source.values[k] + (k < axes ? growth : 0);
        values[k] = 1 / (size * size);
      }
      source.compose(out, values);
    },
    intersect(m, other) {
      if (dominates(m, other, 1 + 1e-9)) return;
      if (dominates(other, m, 1 + 1e-9)) return copyPacked(other, 0, m, 0);
      cholesky(m, factor);
      relativeTo(factor, other, relative);
      spectrum.decompose(relative);
      for (let k = 0; k < SIZE; k++) {
        values[k] = Math.max(1, values[k]);
        multiplyLower(factor, 0, vectors, SIZE * k);
      }
      spectrum.compose(m);
    },
  };
}

const IN_SPACE = algebraOn(three);
let inSpaceTime: Algebra | undefined;

/** For cells of a dimension. */
export function algebraFor(dimension: number): Algebra {
  return dimension < 4 ? IN_SPACE : (inSpaceTime ??= algebraOn(four));
}

export const { logarithm, exponential, clampSizes, principalSizes, grown, dominates, intersect } =
  IN_SPACE;
