import { describe, expect, test } from 'vitest';
import { adapt, check, type Field, type Mesh } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import {
  ASKEW,
  BACKENDS,
  layer,
  mapped,
  pointsOf,
  tensorOf,
  times,
  transposed,
} from '../../support/shapes.js';

function expectSameMeasures(mesh: Mesh, input: Mesh, size: number, share = 1e-9) {
  const [after, before] = [mesh, input].map((one) => measureByTag(one, size));
  expect(Object.keys(after)).toEqual(Object.keys(before));
  for (const tag in before) expect(Math.abs(after[tag] / before[tag] - 1)).toBeLessThan(share);
}

function sampled(mesh: Mesh, metric: (...point: number[]) => number | number[]): Field {
  const rows = pointsOf(mesh).map((point) => [metric(...point)].flat());
  const components = rows[0].length;
  const kind = components === 1 ? 'scalar' : 'symmetric';
  return { at: 'nodes', kind, components, values: Float64Array.from(rows.flat()) };
}

describe.each(BACKENDS)('on %s', (backend) => {
  test('a layer is met in about the ideal count, and the input is left alone', async () => {
    const input = box(2, 2, 2);
    const untouched = structuredClone(input);
    const { mesh, report } = await adapt(input, { metric: layer(0.2, 0.01), backend });
    const ideal = (Math.log(20) / 0.19 / 0.04) * 6 * Math.SQRT2;
    expect(report).toMatchObject({ status: 'converged', backend });
    expect(report.traffic?.dispatches > 0).toBe(backend === 'gpu');
    expect(report.predictedCells / ideal).toBeCloseTo(1, 1);
    expect(Math.abs(report.cells / ideal - 1)).toBeLessThan(0.15);
    expect(report.conformity.unit).toBeGreaterThan(98);
    expect(report.conformity.qmean).toBeGreaterThan(0.88);
    expect(report.conformity.qmin).toBeGreaterThan(0.45);
    expect(input).toEqual(untouched);
    expectSameMeasures(mesh, input, 3);
    expectSameMeasures(mesh, input, 4);
    expectValid(mesh);
  });

  test.each([0.08, 0.05, 0.02])(
    'a lattice does not lock at a uniform size of %d',
    async (metric) => {
      const { mesh, report } = await adapt(box(3, 3), { metric, backend });
      expect(report.conformity.qmean).toBeGreaterThan(0.95);
      expectValid(mesh);
    },
  );

  test('a fine mesh is coarsened', async () => {
    const { mesh, report } = await adapt(box(60, 60), { metric: 0.2, backend });
    expect(report.cells).toBeGreaterThan(45);
    expect(report.cells).toBeLessThan(75);
    expect(report.conformity.qmin).toBeGreaterThan(0.7);
    expectValid(mesh);
  });

  test('a field is interpolated by logarithms, from the input alone', async () => {
    // Exponential sizes are what logarithms reproduce exactly, even from two triangles.
    const size = (x: number) => 0.01 * 10 ** x;
    const input = box(1, 1);
    const { mesh } = await adapt(input, { metric: sampled(input, size), backend });
    const { conformity } = await check(mesh, { metric: size, backend: 'cpu' });
    expect(conformity!.unit).toBeGreaterThan(99);
    expectValid(mesh);
  });

  test('a fine spot that no vertex of the input touches is found', async () => {
    const metric = (x: number, y: number) =>
      Math.min(1, 0.01 + 3 * Math.max(0, Math.hypot(x - 0.37, y - 0.41) - 0.1));
    const { mesh } = await adapt(box(1, 1), { metric, backend });
    const inside = pointsOf(mesh).filter(([x, y]) => metric(x, y) === 0.01);
    expect(
      inside.length / ((Math.PI * 0.1 ** 2) / ((Math.sqrt(3) / 2) * 0.01 ** 2)),
    ).toBeGreaterThan(0.8);
    expectValid(mesh);
  });

  test('the same input gives the same bytes', async () => {
    const run = () => adapt(box(3, 3, 3), { metric: layer(0.2, 0.04), backend });
    const [first, second] = [await run(), await run()];
    expect(second.mesh).toEqual(first.mesh);
    expectValid(first.mesh);
  });

  test.each([
    [1e-6, 0],
    [1e6, 0],
    [1, 1e6],
  ])('a model %d across and %d from the origin adapts alike', async (scale, shift) => {
    const input = mapped(box(2, 2, 2), (...point) =>
      times(ASKEW, point).map((x) => scale * x + shift),
    );
    const metric = (...point: number[]) => {
      const [, , z] = times(
        transposed(ASKEW),
        point.slice(0, 3).map((x) => (x - shift) / scale),
      );
      return tensorOf(
        [0.25, 0.25, 0.02 + 0.46 * Math.abs(z - 0.5)].map((h) => h * scale),
        ASKEW,
      );
    };
    const { mesh, report } = await adapt(input, { metric, backend });
    expect(report.conformity.unit).toBeGreaterThan(97);
    expect(report.conformity.qmean).toBeGreaterThan(0.87);
    expect(Math.abs(report.cells / report.predictedCells - 1)).toBeLessThan(0.2);
    expectSameMeasures(mesh, input, 3, 1e-8);
    expectValid(mesh);
  });

  test('a layer stretched 1e5 to 1 along no axis is met', async () => {
    const input = mapped(box(2, 2, 2), (...point) => times(ASKEW, point));
    const metric = (...point: number[]) => {
      const [, , z] = times(transposed(ASKEW), point.slice(0, 3));
      return tensorOf([0.3, 0.3, 3e-6 + 0.3 * Math.abs(z)], ASKEW);
    };
    const { mesh, report } = await adapt(input, { metric, backend });
    expect(report.conformity.unit).toBeGreaterThan(97);
    expect(report.conformity.qmean).toBeGreaterThan(0.86);
    expect(report.conformity.qmin).toBeGreaterThan(0.3);
    expectSameMeasures(mesh, input, 4);
    expectValid(mesh);
  });

  test('an adapted mesh needs few operations to be adapted again', async () => {
    const options = { metric: layer(0.2, 0.02), backend };
    const first = await adapt(box(2, 2, 2), options);
    const { mesh, report } = await adapt(first.mesh, options);
    expect(report.operations.splits).toBeLessThan(first.report.operations.splits / 20);
    expect(report.conformity.qmean).toBeGreaterThan(first.report.conformity.qmean - 0.002);
    expectValid(mesh);
  });
});

test('best effort gives better shapes than normal', async () => {
  const run = (effort: 'normal' | 'best') =>
    adapt(box(2, 2, 2), { metric: 0.12, effort, backend: 'cpu' });
  const [normal, best] = [await run('normal'), await run('best')];
  expect(best.report.conformity.qmean).toBeGreaterThan(normal.report.conformity.qmean);
  expectValid(best.mesh);
});

test.each([3, 6])('a planar mesh saved in 3D stays so, and takes %d entries', async (entries) => {
  const input = mapped(box(2, 2), (x, y) => [x, y, 7]);
  const metric = () => tensorOf([0.02, 0.2, 1e-3]).slice(0, entries);
  const { mesh, report } = await adapt(input, { metric, backend: 'cpu' });
  expect(new Set(pointsOf(mesh).map((point) => point[2]))).toEqual(new Set([7]));
  expect(report.cells / (250 / (Math.sqrt(3) / 4))).toBeCloseTo(1, 0);
  expect(report.conformity.unit).toBeGreaterThan(98);
  expectValid(mesh);
});

test('an untidy mesh is mended first, and its field still matches its vertices', async () => {
  const tidy = box(2, 2);
  const triangles = tidy.elements.find(({ type }) => type === 'triangle')!;
  const input: Mesh = {
    dimension: 2,
    coordinates: Float64Array.from([9, 9, ...tidy.coordinates]),
    elements: [{ ...triangles, nodes: triangles.nodes.map((node) => node + 1).reverse() }],
  };
  const metric = sampled(input, (x) => (x === 9 ? NaN : 0.1));
  const { mesh, report } = await adapt(input, { metric, backend: 'cpu' });
  expect(report.notes.join()).toMatch(/reoriented.*unused vertex/);
  expect(report.conformity.unit).toBeGreaterThan(98);
  expectValid(mesh);
});

test('fields are carried: linear ones exactly, and cell ones with their integral', async () => {
  const input = box(3, 3, 3);
  const linear = (x: number, y: number, z: number) => 1 + 2 * x - 3 * y + z;
  const density = Float64Array.from({ length: 162 }, (_, cell) => cell % 7);
  input.fields = {
    pressure: sampled(input, linear),
    density: { at: 'cells', kind: 'scalar', components: 1, values: density },
  };
  const { mesh } = await adapt(input, { metric: 0.2, backend: 'cpu' });
  pointsOf(mesh).forEach(([x, y, z], v) =>
    expect(mesh.fields!.pressure.values[v]).toBeCloseTo(linear(x, y, z), 8),
  );
  const numbered = mesh.elements.map((held) => ({ ...held, tags: held.tags.map((_, k) => k) }));
  const volumes = measureByTag({ ...mesh, elements: numbered });
  const integral = mesh.fields!.density.values.reduce(
    (sum, value, cell) => sum + value * volumes[cell],
    0,
  );
  expect(integral).toBeCloseTo(density.reduce((a, b) => a + b) / 162, 10);
  expectValid(mesh);
});

test('sizes are bounded and graded only when asked', async () => {
  const metric = (x: number) => (x < 0.1 ? 0.02 : 0.3);
  const cells = async (options: object) => {
    const { mesh, report } = await adapt(box(10, 10), { metric, backend: 'cpu', ...options });
    expectValid(mesh);
    return report.cells;
  };
  const unitArea = Math.sqrt(3) / 4;
  const plain = await cells({});
  const slope = Math.log(1.1);
  const graded = (0.1 / 0.02 ** 2 + (1 / 0.02 - 1 / (0.02 + 0.9 * slope)) / slope) / unitArea;
  expect(Math.abs((await cells({ gradation: 1.1 })) / graded - 1)).toBeLessThan(0.15);
  expect(plain).toBeLessThan(0.6 * graded);
  expect(Math.abs(((await cells({ hmin: 0.05, hmax: 0.05 })) * unitArea) / 400 - 1)).toBeLessThan(
    0.12,
  );
});
