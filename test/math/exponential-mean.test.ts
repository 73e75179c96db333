import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exponentialMean } from '../../src/math/exponential-mean.js';
import { simplexRule } from '../../src/math/quadrature.js';

test('it agrees with quadrature, however steep the exponent', () => {
  const rules = [1, 2, 3].map((dimension) => simplexRule(dimension, 40));
  const exponent = fc.integer({ min: -100, max: 100 }).map((tenths) => tenths / 10);
  const property = fc.property(fc.array(exponent, { minLength: 2, maxLength: 4 }), (corners) => {
    const exact = rules[corners.length - 2].reduce(
      (sum, { at, weight }) =>
        sum + weight * Math.exp(at.reduce((x, w, k) => x + w * corners[k], 0)),
      0,
    );
    const mean = exponentialMean(Float64Array.from(corners), corners.length);
    expect(Math.abs(mean / exact - 1)).toBeLessThan(0.02);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
