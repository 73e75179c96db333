import { expect, test } from 'vitest';
import { box } from '../../src/mesh/box.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';

test.each([[[3, 2]], [[2, 1, 3]], [[1, 2, 1, 1]]])('box %j has unit sides', (divisions) => {
  const mesh = box(...divisions);
  const one = expect.closeTo(1, 12);
  expect(measureByTag(mesh)).toEqual({ 1: one });
  const sides = Array.from({ length: 2 * divisions.length }, (_, k) => [k + 1, one]);
  expect(measureByTag(mesh, divisions.length)).toEqual(Object.fromEntries(sides));
  expectValid(mesh);
});

test.each([[[4]], [[1, 1, 1, 1, 1]], [[2, 0]], [[2, 1.5]]])(
  'divisions of %j are refused',
  (divisions) => {
    expect(() => box(...divisions)).toThrow(/axes, not|divisions\[1\] must be a whole number/);
  },
);
