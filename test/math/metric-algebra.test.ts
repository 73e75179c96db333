import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cholesky, fromFactor, Spectrum } from '../../src/math/symmetric.js';
import {
  clampSizes,
  dominates,
  exponential,
  grown,
  principalSizes,
  intersect,
  logarithm,
} from '../../src/math/metric-algebra.js';
import { ASKEW, tensorOf } from '../support/shapes.js';

const askew = (...sizes: number[]) => Float64Array.from(tensorOf(sizes, ASKEW));
const entry = fc.integer({ min: -20, max: 20 }).map((n) => n / 10);
const diagonal = fc.integer({ min: 1, max: 100 }).map((n) => n / 10);
const metrics = fc.tuple(diagonal, entry, diagonal, entry, entry, diagonal).map((factor) => {
  const m = new Float64Array(6);
  fromFactor(Float64Array.from(factor), 0, m);
  return m;
});

/** Equal in every direction, however small the metric is along some. */
function expectSame(found: Float64Array, wanted: Float64Array, share = 1e-6) {
  expect([dominates(found, wanted, 1 + share), dominates(wanted, found, 1 + share)]).toEqual([
    true,
    true,
  ]);
}

test('the exponential undoes the logarithm', () => {
  const property = fc.property(metrics, (m) => {
    const copy = m.slice();
    logarithm(copy);
    exponential(copy);
    expectSame(copy, m, 1e-4);
  });
  fc.assert(property, { seed: 1 });
});

test('a stretch of 1e5 along no axis keeps its long size', () => {
  const m = askew(1, 0.5, 1e-5);
  logarithm(m);
  exponential(m);
  expectSame(m, askew(1, 0.5, 1e-5), 1e-4);
  expect(cholesky(m, m)).toBe(true);
  expect(m[0] * m[2] * m[5]).toBeCloseTo(2e5, -1);
});

test('an intersection is at least as fine as both, whichever comes first', () => {
  const property = fc.property(metrics, metrics, (a, b) => {
    const [ab, ba] = [a.slice(), b.slice()];
    intersect(ab, b);
    intersect(ba, a);
    expect([dominates(ab, a, 1.0001), dominates(ab, b, 1.0001)]).toEqual([true, true]);
    expectSame(ab, ba, 1e-3);
  });
  fc.assert(property, { seed: 1 });
});

test('with shared axes, intersecting, bounding and growing act size by size', () => {
  const m = askew(1, 2, 3);
  intersect(m, askew(3, 2.5, 0.1));
  expectSame(m, askew(1, 2, 0.1));
  clampSizes(m, 3, 0.5, 1.5);
  expectSame(m, askew(1, 1.5, 0.5));
  const spectrum = new Spectrum();
  principalSizes(m, 0, spectrum);
  grown(spectrum, 3, 2, m);
  expectSame(m, askew(3, 3.5, 2.5));
});
