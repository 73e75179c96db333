// Metrics from sampled errors: the caller's own, and that of projecting a function.
import { describe, expect, test } from 'vitest';
import {
  adapt,
  buildMetric,
  type ErrorFunction,
  type Mesh,
  type MetricRecipe,
} from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { Lagrange } from '../../src/mesh/lagrange.js';
import { projectionError } from '../../src/metric/error/projection-error.js';
import { curvedRing, unitCell } from '../support/curved-shapes.js';
import { curvedElements, expectCurved } from '../support/expect-curved.js';
import { expectValid } from '../support/expect-valid.js';
import { sphere } from '../support/shapes.js';

const backend = 'cpu';
type Formula = (x: number, y: number, z: number) => number;

const errorOf = (dimension: number, order: number, of: Formula, degree: number) =>
  projectionError(Lagrange.of(dimension, order), { from: 'projection', of, degree, cells: 1 });

function totalError(mesh: Mesh, of: Formula, degree: number) {
  const cells = curvedElements(mesh);
  const error = errorOf(cells[0].dimension, cells[0].order, of, degree);
  return Math.sqrt(
    cells.reduce((sum, { points }, cell) => sum + error(Float64Array.from(points.flat()), cell), 0),
  );
}

async function optimised(start: Mesh, metric: MetricRecipe, rounds: number) {
  let mesh = start;
  for (let round = 0; round < rounds; round++) ({ mesh } = await adapt(mesh, { metric, backend }));
  return mesh;
}

describe('the error of a projection', () => {
  const nodesOf = (dimension: number, order: number) =>
    Float64Array.from(unitCell(dimension, order, 3).flat());

  test.each([1, 3])('is the known one on a unit cell of order %i', (order) => {
    // The variance of x, times the cell's size.
    expect(errorOf(2, order, (x) => x, 0)(nodesOf(2, order), 0)).toBeCloseTo(1 / 36, 13);
    expect(errorOf(3, order, (x) => x, 0)(nodesOf(3, order), 0)).toBeCloseTo(1 / 160, 13);
  });

  test.each([1, 2, 4, 6])('is none up to degree %i, and some past it', (degree) => {
    const power = (n: number) =>
      errorOf(2, 1, (x, y) => (1 + x - 2 * y) ** n, degree)(nodesOf(2, 1), 0);
    expect(power(degree)).toBe(0);
    expect(power(degree + 1)).toBeGreaterThan(1e-9);
  });
});

describe.each([
  { name: 'triangles', start: box(12, 12), cells: 600, degree: 1, gain: 10 },
  { name: 'triangles, for cubics', start: box(12, 12), cells: 300, degree: 3, gain: 10 },
  { name: 'tetrahedra', start: box(5, 5, 5), cells: 1500, degree: 1, gain: 3 },
])('optimising $name for a layer', ({ start, cells, degree, gain }) => {
  const of: Formula = (x, y) => Math.exp(-x / 0.02) + y ** (degree + 1);

  test('asks for the cells that it is told to', async () => {
    const mesh = await optimised(start, { from: 'projection', of, degree, cells }, 1);
    const { report } = await buildMetric(
      mesh,
      { from: 'projection', of, degree, cells },
      { backend },
    );
    expect(report.predictedCells / cells).toBeCloseTo(1, 1.5);
  });

  test('gives them, and far less error than an even mesh of as many', async () => {
    const mesh = await optimised(start, { from: 'projection', of, degree, cells }, 4);
    const count = curvedElements(mesh).length;
    // So small a mesh has much boundary, where cells cannot be as large as asked.
    expect(Math.abs(count / cells - 1)).toBeLessThan(0.15);
    const divisions = Math.ceil(mesh.dimension === 2 ? Math.sqrt(count / 2) : Math.cbrt(count / 6));
    const even = box(...new Array(mesh.dimension).fill(divisions));
    expect(totalError(even, of, degree) / totalError(mesh, of, degree)).toBeGreaterThan(gain);
    expectValid(mesh);
  });
});

test('curved cells are sampled as curved, and stay so', async () => {
  const of: Formula = (x, y) => Math.exp((1 - Math.hypot(x, y)) / 0.02);
  const start = curvedRing(2, 8, 12);
  const mesh = await optimised(start, { from: 'projection', of, degree: 2, cells: 192 }, 3);
  expect(totalError(start, of, 2) / totalError(mesh, of, 2)).toBeGreaterThan(10);
  expectCurved(mesh, 2);
});

describe("the caller's own error", () => {
  test('is asked for each cell, and for both halves across each edge', async () => {
    const areas: number[][] = [[], []];
    const error: ErrorFunction = ([ax, ay, , bx, by, , cx, cy], cell) =>
      areas[cell].push(((bx - ax) * (cy - ay) - (by - ay) * (cx - ax)) / 2);
    await buildMetric(box(1, 1), { from: 'error', error, cells: 10 }, { backend });
    expect(areas).toEqual(new Array(2).fill([0.5, ...new Array(6).fill(0.25)]));
  });

  test('gives the same metric as the recipe that it copies', async () => {
    const of: Formula = (x, y) => Math.sin(5 * x * y);
    const metricOf = async (recipe: MetricRecipe) =>
      (await buildMetric(box(4, 4), recipe, { backend })).metric;
    expect(await metricOf({ from: 'error', error: errorOf(2, 1, of, 1), cells: 50 })).toEqual(
      await metricOf({ from: 'projection', of, cells: 50 }),
    );
  });

  test('may be none at all, which only changes the count', async () => {
    const mesh = await optimised(box(6, 6), { from: 'error', error: () => 0, cells: 300 }, 1);
    expect(Math.abs(curvedElements(mesh).length / 300 - 1)).toBeLessThan(0.15);
    expectValid(mesh);
  });

  test.each([-1, NaN, Infinity, undefined, null, '1', Promise.resolve(1)])(
    'is refused if it is %s',
    async (value) => {
      const error = (_: Float64Array, cell: number) => (cell === 3 ? (value as number) : 1);
      await expect(
        adapt(box(2, 2), { metric: { from: 'error', error, cells: 9 }, backend }),
      ).rejects.toMatchObject({
        code: 'invalid-metric',
        message: expect.stringMatching(/^cell 4: the error must be a finite number/),
      });
    },
  );
});

test('what cannot be sampled is refused', async () => {
  const metric = { from: 'projection', of: (x: number) => Math.log(x - 0.5), cells: 9 } as const;
  await expect(adapt(box(2, 2), { metric, backend })).rejects.toThrow(
    /point \(.*\): the function gave NaN/,
  );
  await expect(adapt(sphere(2), { metric, backend })).rejects.toMatchObject({
    code: 'unsupported',
  });
  await expect(adapt(box(2, 2), { metric: { ...metric, degree: 7 }, backend })).rejects.toThrow(
    /degree must be/,
  );
});
