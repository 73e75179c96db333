import { expect, test } from 'vitest';
import { faultsOf } from './expect-valid.js';
import { block, meshOf, rows } from './meshes.js';

const SQUARE = '0 0, 1 0, 1 1, 0 1';
const RIM = '0 1, 1 2, 2 3, 3 0';
const CELLS = '0 1 2, 0 2 3';

test.each([
  [/^$/, SQUARE, RIM, CELLS],
  [/not positive/, SQUARE, RIM, '0 1 2, 0 3 2'],
  [/not positive/, '0 0, 0.5 0.5, 1 1, 0 1', RIM, CELLS],
  [/fold/, '0 0, 1 0, 1 1, 2 1', RIM, '0 1 2, 0 3 2'],
  [/not listed/, SQUARE, '0 1, 1 2, 2 3', CELLS],
  [/on no cell/, SQUARE, `${RIM}, 1 3`, CELLS],
  [/element of 2 nodes is repeated/, SQUARE, `${RIM}, 1 0`, CELLS],
  [/cell is repeated/, SQUARE, RIM, `${CELLS}, 1 2 0`],
  [/unused/, `${SQUARE}, 5 5`, RIM, CELLS],
  [/out of range/, SQUARE, RIM, '0 1 2, 0 2 4'],
  [/coordinates/, '0 0, 1 0, 1 NaN, 0 1', RIM, CELLS],
])('the validity check reports %s', (fault, points, rim, cells) => {
  const mesh = meshOf(rows(points), block('line', rows(rim)), block('triangle', rows(cells)));
  expect(faultsOf(mesh).join('\n')).toMatch(fault);
});
