import fc from 'fast-check';
import { expect, test } from 'vitest';
import { solveSquare } from '../../src/math/dense.js';
import { algebraFor } from '../../src/math/metric-algebra.js';
import { ASKEW_4, tensorOf, times, transposed } from '../support/shapes.js';

const algebra = algebraFor(4);
const sizes = fc.array(fc.double({ min: 0.01, max: 10, noNaN: true }), {
  minLength: 4,
  maxLength: 4,
});
const SEED = { seed: 4, numRuns: 200 };

function expectAlike(found: ArrayLike<number>, wanted: number[], share = 1e-9) {
  const scale = Math.max(...wanted.map(Math.abs));
  wanted.forEach((value, k) => expect(Math.abs(found[k] - value)).toBeLessThan(share * scale));
}

test('a factor maps each axis of a metric to unit length, and back', () => {
  const property = fc.property(sizes, (lengths) => {
    const tensor = tensorOf(lengths, ASKEW_4);
    const factor = Float64Array.from(tensor);
    expect(algebra.cholesky(factor, factor)).toBe(true);
    transposed(ASKEW_4).forEach((axis, k) => {
      const v = Float64Array.from(axis, (x) => x * lengths[k]);
      algebra.multiplyUpper(factor, 0, v);
      expect(Math.hypot(...v)).toBeCloseTo(1, 7);
      algebra.multiplyLower(factor, 0, v, 0);
      algebra.solveLower(factor, 0, v);
      algebra.solveUpper(factor, 0, v);
      expectAlike(
        v,
        axis.map((x) => x * lengths[k]),
        1e-7,
      );
    });
    algebra.fromFactor(factor, 0, factor);
    expectAlike(factor, tensor);
  });
  fc.assert(property, SEED);
  expect(
    algebra.cholesky(Float64Array.of(1, 0, 1, 0, 0, 1, 2, 0, 0, 1), new Float64Array(10)),
  ).toBe(false);
});

test('logarithms, bounds and intersections act on the principal sizes', () => {
  const property = fc.property(sizes, sizes, (one, other) => {
    const metric = Float64Array.from(tensorOf(one, ASKEW_4));
    algebra.logarithm(metric);
    algebra.exponential(metric);
    expectAlike(metric, tensorOf(one, ASKEW_4));
    algebra.intersect(metric, Float64Array.from(tensorOf(other, ASKEW_4)));
    const finest = one.map((size, k) => Math.min(size, other[k]));
    expectAlike(metric, tensorOf(finest, ASKEW_4), 1e-6);
    algebra.clampSizes(metric, 4, 0.5, 2);
    expectAlike(
      metric,
      tensorOf(
        finest.map((size) => Math.min(Math.max(size, 0.5), 2)),
        ASKEW_4,
      ),
      1e-6,
    );
  });
  fc.assert(property, SEED);
});

test('a system with a zero where its first pivot would be is solved', () => {
  const rows = [
    [0, 2, 1, 0],
    [3, 1, 0, 1],
    [1, 0, 0, 5],
    [2, 2, 7, 1],
  ];
  const v = Float64Array.from(times(rows, [1, -2, 3, 0.5]));
  solveSquare(4, Float64Array.from(rows.flat()), v);
  expectAlike(v, [1, -2, 3, 0.5], 1e-14);
});
