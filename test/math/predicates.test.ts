import fc from 'fast-check';
import { expect, test } from 'vitest';
import { orientation2, orientation3, orientation4 } from '../../src/math/predicates.js';
import { exactSign } from '../support/expect-valid.js';

function orientation(points: number[][]) {
  // A spare coordinate after each point shows that the arguments are offsets.
  const xyz = Float64Array.from(points.flatMap((point) => [...point, 7]));
  const [a, b, c, d, e] = points.map((point, k) => k * (point.length + 1));
  if (points.length === 3) return orientation2(xyz, a, b, c);
  return points.length === 4 ? orientation3(xyz, a, b, c, d) : orientation4(xyz, a, b, c, d, e);
}

test.each([2, 3, 4])('the unit simplex of %i dimensions has determinant 1', (n) => {
  const points = Array.from({ length: n + 1 }, (_, k) =>
    Array.from({ length: n }, (_, axis) => Number(axis === k - 1)),
  );
  expect(orientation(points)).toBe(1);
  expect(orientation([points[1], points[0], ...points.slice(2)])).toBe(-1);
});

test.each([2, 3, 4])('signs are exact for nearly flat simplices in %i dimensions', (n) => {
  const coordinate = fc.integer({ min: -30, max: 30 }).map((k) => 1000 + k / 7);
  const sized = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: n, maxLength: n });
  const seen = new Set<number>();
  fc.assert(
    fc.property(sized(sized(coordinate)), (base) => {
      const mean = base[0].map((_, axis) => base.reduce((sum, p) => sum + p[axis] / n, 0));
      for (const points of [
        [...base, mean],
        [...base, base[0]],
      ]) {
        const sign = Math.sign(orientation(points)) + 0;
        expect(sign).toBe(exactSign(points));
        seen.add(sign);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
  expect(seen.size).toBe(3);
});
