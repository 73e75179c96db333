import { expect, test } from 'vitest';
import {
  adapt,
  buildMetric,
  check,
  curve,
  extrude,
  generate,
  surfaceOf,
  writeMesh,
  type AdaptOptions,
  type Field,
  type Mesh,
} from '../../../src/index.js';
import { backgroundOf } from '../../../src/mesh/background.js';
import { box } from '../../../src/mesh/box.js';
import { findStrata } from '../../../src/mesh/features/strata.js';
import { mendMesh } from '../../../src/mesh/mend/mend.js';
import { expectValid, measureByTag, simplices } from '../../support/expect-valid.js';
import { expectNear, placesOf } from '../../support/meshed.js';
import {
  ASKEW_4,
  BACKENDS,
  mapped,
  pointsOf,
  quarterRing,
  tensorOf,
  times,
  transposed,
  withRegions,
} from '../../support/shapes.js';

const tesseract = box(2, 2, 2, 2);
const layer = (_x: number, _y: number, _z: number, t: number) =>
  tensorOf([0.6, 0.6, 0.6, 0.04 + Math.abs(t - 0.5)]);
const fieldOf = (mesh: Mesh, at: (...point: number[]) => number): Field => ({
  at: 'nodes',
  kind: 'scalar',
  components: 1,
  values: Float64Array.from(pointsOf(mesh), (point) => at(...point)),
});

/** Adapts, and checks that every region and every side has its old size. */
async function adapted(input: Mesh, options: AdaptOptions) {
  const { mesh, report } = await adapt(input, { backend: 'cpu', ...options });
  expectValid(mesh);
  for (const size of [5, 4]) {
    const after = measureByTag(mesh, size);
    for (const [tag, before] of Object.entries(measureByTag(input, size)))
      expectNear(after[+tag], before);
  }
  return { mesh, report, ...report.conformity };
}

function hierarchyOf(input: Mesh) {
  const { mesh, neighbours } = backgroundOf(input, mendMesh(input));
  const { levels, isCorner } = findStrata(mesh, neighbours);
  return [
    ...levels.map(({ patchIds }) => new Set(patchIds).size),
    isCorner.reduce((a, b) => a + b),
  ];
}

test('a tesseract has 8 cubes, 24 squares, 32 edges and 16 corners, however it is tagged or laid', () => {
  const untagged = { ...tesseract, elements: tesseract.elements.slice(1) };
  const askew = mapped(untagged, (...point) =>
    times(ASKEW_4, point).map((x) => Math.fround(x / 3)),
  );
  const brief = mapped(untagged, (x, y, z, t) => [x, y, z, 1e-9 * t]);
  for (const mesh of [tesseract, untagged, askew, brief])
    expect(hierarchyOf(mesh)).toEqual([8, 24, 32, 16]);
  const halved = withRegions(tesseract, (x) => (x < 0.5 ? 1 : 2));
  expect(hierarchyOf(halved)).toEqual([15, 42, 52, 24]);
});

test.each(BACKENDS)('a layer in time is followed, on %s', async (backend) => {
  const { mesh, report, unit, qmin, qmean } = await adapted(tesseract, { metric: layer, backend });
  expect(report).toMatchObject({ backend, status: 'converged' });
  expect(unit).toBeGreaterThan(85);
  expect(qmin).toBeGreaterThan(0.3);
  expect(qmean).toBeGreaterThan(0.68);
  expectNear(
    report.predictedCells,
    (2 * Math.log(0.54 / 0.04)) / 0.6 ** 3 / (Math.sqrt(5) / 96),
    0.05,
  );
  const points = pointsOf(mesh);
  expect(points.filter((point) => point.every((x) => x === 0 || x === 1))).toHaveLength(16);
  for (const { nodes, tag } of simplices(mesh, 4))
    expect(nodes.every((node) => points[node][(tag - 1) >> 1] === (tag - 1) % 2)).toBe(true);
  const { conformity } = await check(mesh, { metric: layer, backend });
  expect(conformity!.qmean).toBeCloseTo(qmean, 3);
  expect(conformity!.unit).toBeCloseTo(unit, 0);
  expect((await adapt(tesseract, { metric: layer, backend })).mesh).toEqual(mesh);
});

test('a tilted mesh of two regions is refined, and coarsened again', async () => {
  const input = mapped(
    withRegions(tesseract, (x) => (x < 0.5 ? 1 : 2)),
    (...point) => times(ASKEW_4, point),
  );
  const fine = await adapted(input, { metric: 0.3 });
  expect(fine.unit).toBeGreaterThan(90);
  expect((await adapted(fine.mesh, { metric: 1 })).report.cells).toBeLessThan(
    fine.report.cells / 15,
  );
});

test('a curved wall keeps its facets, and a frozen side its very elements', async () => {
  const { mesh: input } = extrude(quarterRing(1, 3, 1));
  const { mesh, report } = await adapted(input, { metric: 0.5, freeze: ['start'] });
  expect(report.cells).toBeGreaterThan(1000);
  const atStart = (one: Mesh) =>
    placesOf(one, 4).filter((places) => /^(\S+,0( |$)){4}$/.test(places));
  expect(atStart(input)).toHaveLength(18);
  expect(atStart(mesh).sort()).toEqual(atStart(input).sort());
});

test('sampled metrics are bounded and graded, and fields are carried over', async () => {
  const input = box(2, 2, 2, 4);
  const linear = (x: number, y: number, z: number, t: number) => 1 + x - 2 * y + 3 * z + 5 * t;
  const values = Float64Array.from(input.elements[1].tags, (_, cell) => cell % 7);
  input.fields = {
    u: fieldOf(input, linear),
    mass: { at: 'cells', kind: 'scalar', components: 1, values },
  };
  const metric = fieldOf(input, (x, y, z, t) => (x + y + z + t === 0 ? 0.01 : 5));
  const { mesh } = await adapted(input, {
    metric,
    hmin: 0.1,
    hmax: 0.6,
    gradation: 2,
    keepMetric: 'm',
  });
  pointsOf(mesh).forEach((point, v) => {
    expect(mesh.fields!.u.values[v]).toBeCloseTo(
      linear(...(point as [number, number, number, number])),
      10,
    );
    const size = mesh.fields!.m.values[10 * v + 9] ** -0.5;
    expect(size).toBeGreaterThan(0.0999);
    expect(size).toBeLessThan(Math.min(0.6001, 0.2 + Math.hypot(...point)));
  });
  const byCell = {
    ...mesh,
    elements: [
      { ...mesh.elements.at(-1)!, tags: mesh.elements.at(-1)!.tags.map((_, cell) => cell) },
    ],
  };
  const integral = Object.values(measureByTag(byCell)).reduce(
    (sum, volume, cell) => sum + volume * mesh.fields!.mass.values[cell],
    0,
  );
  expectNear(integral, values.reduce((a, b) => a + b) / values.length);
});

test.each(BACKENDS)("a quadratic's Hessian gives its own stretch, on %s", async (backend) => {
  const input = box(3, 3, 3, 3);
  const sizes = [1, 2, 3, 0.25];
  const quadratic = (...point: number[]) =>
    times(transposed(ASKEW_4), point).reduce((sum, x, k) => sum + (x / sizes[k]) ** 2, 0);
  input.fields = { u: fieldOf(input, quadratic) };
  const recipe = { from: 'solution', field: 'u', complexity: 100 } as const;
  const { metric } = await buildMetric(input, recipe, { backend });
  const wanted = tensorOf(
    sizes.map((size) => size / 150 ** 0.25),
    ASKEW_4,
  );
  metric.values.forEach((value, at) => expect(Math.abs(value - wanted[at % 10])).toBeLessThan(0.5));
  if (backend === 'cpu')
    expect((await adapted(input, { metric: recipe })).unit).toBeGreaterThan(75);
});

test('what cannot take four dimensions says so', async () => {
  const refusal = {
    code: 'unsupported',
    message: expect.stringMatching(/4D|four dimensions|no pentatopes/),
  };
  const jobs = [
    () => adapt(tesseract, { metric: { from: 'wall', tags: [1], firstHeight: 0.1 } }),
    () => adapt({ ...tesseract, periodic: [Uint32Array.of(0, 2)] }, { metric: 1 }),
    () => curve(tesseract, { order: 2 }),
    () => generate(tesseract),
    async () => surfaceOf(tesseract),
    ...(['msh', 'su2', 'vtu', 'stl', 'meshb'] as const).map(
      (format) => () => writeMesh(tesseract, { format }),
    ),
  ];
  for (const job of jobs) await expect(job(), String(job)).rejects.toMatchObject(refusal);
  await expect(adapt(tesseract, { metric: () => [1, 0, 1, 0, 0, 1] })).rejects.toThrow(
    /point \(.*,.*,.*,.*\).* 10 tensor entries, not 6/,
  );
});
