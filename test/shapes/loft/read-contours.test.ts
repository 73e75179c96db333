import { expect, test } from 'vitest';
import { readContours } from '../../../src/cad.js';
import { SAVINGS } from '../../support/exchange.js';

const CONTOURS = [0, 2.5].map((z) => [
  [0, 0, z],
  [1.5, 0, z],
  [0, -1.5, z],
]);
type Row = (point: number[], contour: number) => string;
const written = (row: Row, between = '\n') =>
  CONTOURS.map((points, k) => points.map((point) => row(point, k)).join('\n')).join(between);
const spaced = written((point) => point.join(' '), '\n\n');
const commas = (point: number[]) => point.map((x) => String(x).replace('.', ','));

test.each([
  ['one blank line between them', spaced],
  [
    'several blank lines and comments',
    `# a vessel\n\n${spaced.replace('\n\n', '\n \n# next\n\n')}\n\n`,
  ],
  ['a comment within a contour', spaced.replace('\n', '\n# checked\n')],
  ['a fourth column', written((point, k) => [...point, k].join(','))],
  [
    'a header and a title',
    `Scan 12, patient 4\nx,y,z,n\n${written((point, k) => [...point, k].join(', '))}`,
  ],
  [
    'columns in another order',
    `Slice\tZ (mm)\tX (mm)\tY (mm)\n${written(([x, y, z], k) => [k, z, x, y].join('\t'))}`,
  ],
  [
    'more columns',
    `id,contour,x,y,z\n${written((point, k) => [point[0] + 7, `c${k}`, ...point].join())}`,
  ],
  ['semicolons and decimal commas', written((point) => commas(point).join(';'), '\n;;\n')],
  ['spaces and decimal commas', written((point) => commas(point).join(' '), '\n\n')],
  [
    'quotes',
    written(
      (point) =>
        commas(point)
          .map((x) => `"${x}"`)
          .join(),
      '\n,,\n',
    ),
  ],
  ['a title over each', `Contour 1\n${written((point) => point.join(' '), '\nContour 2\n')}`],
  ["Fortran's exponents", written((point) => point.map((x) => `${x}D+00`).join('  '), '\n\n')],
  ...SAVINGS.map(([name, save]) => [name, save(spaced)] as [string, string]),
])('reads contours with %s', async (_, text) => {
  expect(await readContours(text)).toEqual(CONTOURS);
});

test.each([
  ['', /a.csv: it holds no rows/],
  ['1 2\n3 4', /line 1: it has 2 columns, where x, y and z are needed/],
  ['1 2 3\n4 5\n', /line 2: it has 2 columns, where the first row has 3/],
  ['1 2 3\n4 five 6', /line 2: "five" is not a number/],
  ['1 2 3\nNaN NaN NaN', /line 2: "NaN" is not a number/],
  ['1 2 3\n#DIV/0! 5 6', /line 2: "#DIV\/0!" is not a number/],
  ['1 2 3 4 5', /it has 5 columns/],
])('refuses %j', async (text, message) => {
  await expect(readContours(text, { name: 'a.csv' })).rejects.toThrow(message);
});
