import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  adapt,
  check,
  curve,
  extrude,
  generate,
  type AdaptOptions,
  type Mesh,
  type Progress,
} from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid, measureByTag, simplices } from '../../support/expect-valid.js';
import { expectNear, placesOf, together } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { cubeCylinder, sampled } from '../../support/modeller.js';
import { atNodes, linear } from '../../support/parts.js';
import {
  BACKENDS,
  layer,
  mapped,
  pointsOf,
  pointsOnTag,
  quarterRing,
  randomStream,
  sphere,
  withRegions,
} from '../../support/shapes.js';

async function inParts(input: Mesh, options: AdaptOptions, within = 1e-9) {
  const { mesh, report } = await adapt(input, { backend: 'cpu', parts: 4, ...options });
  expectValid(mesh);
  expect(report.rounds!.length).toBeGreaterThan(1);
  const sizes = [
    ...new Set(input.elements.map(({ nodes, tags }) => nodes.length / tags.length)),
  ].filter((size) => size > 1);
  for (const size of sizes) {
    const after = measureByTag(mesh, size);
    for (const [tag, before] of Object.entries(measureByTag(input, size)))
      expectNear(after[+tag], before, within);
  }
  return { mesh, report, ...report.conformity };
}

test.each(BACKENDS)(
  'no seam shows, and the report is that of the whole mesh, on %s',
  async (backend) => {
    const metric = layer(0.09, 0.03);
    const stages: Progress[] = [];
    const { mesh, report, unit, qmin, qmean } = await inParts(box(8, 8, 8), {
      metric,
      backend,
      onProgress: (step) => stages.push(step),
    });
    const { report: whole } = await adapt(box(8, 8, 8), { metric, backend });
    expect(report).toMatchObject({
      backend,
      status: 'converged',
      cells: simplices(mesh, 4).length,
      vertices: pointsOf(mesh).length,
    });
    expect(report.rounds![0].parts).toBe(4);
    expect(report.rounds![1].cells).toBeLessThan(0.7 * report.cells);
    expect(unit).toBeGreaterThan(whole.conformity.unit - 0.3);
    expect(qmean).toBeGreaterThan(whole.conformity.qmean - 0.005);
    expect(qmin).toBeGreaterThan(0.4);
    const { conformity } = await check(mesh, { metric, backend: 'cpu' });
    expect(report.conformity).toMatchObject({
      edges: conformity!.edges,
      lengths: conformity!.lengths,
      qualities: conformity!.qualities,
    });
    expect(stages.map(({ fraction }) => fraction)).toEqual(
      stages.map(({ fraction }) => fraction).toSorted((a, b) => a - b),
    );
    expect(stages.at(-1)).toMatchObject({ fraction: 1, stage: 'done' });
  },
);

test('parts share the output evenly, and a coarse input comes to its sizes in steps', async () => {
  const metric = (x: number, y: number) => 0.002 + 0.02 * Math.hypot(x, y);
  const { report, unit } = await inParts(box(2, 2), { metric, parts: 8 });
  expect(report.rounds!.map(({ parts }) => parts).slice(0, 1)).toEqual([1]);
  expect(Math.max(...report.rounds!.map(({ parts }) => parts))).toBe(8);
  expect(unit).toBeGreaterThan(99);
  // Finished cells come part by part, so the first eighth of them lie together at the fine corner.
  const { mesh } = await inParts(box(40, 40), { metric, parts: 8 });
  const points = pointsOf(mesh);
  const first = simplices(mesh, 3)
    .slice(0, 200)
    .flatMap(({ nodes }) => nodes.map((node) => Math.hypot(...points[node])));
  expect(Math.max(...first)).toBeLessThan(0.25);
});

test('regions, names, points, frozen sides and fields are kept', async () => {
  const input = withRegions(box(6, 6, 6), (x) => (x < 0.5 ? 1 : 2));
  const cells = input.elements[1].tags;
  input.elements.unshift(block('point', [[171], [24]], 9));
  input.tagNames = [{ dimension: 2, tag: 1, name: 'inlet' }];
  const mass = Float64Array.from(cells, (_, cell) => cell % 5);
  input.fields = {
    7: atNodes(input, linear),
    mass: { at: 'cells', kind: 'scalar', components: 1, values: mass },
  };
  const metric = atNodes(input, ([x]) => 0.16 - 0.09 * x);
  const { mesh } = await inParts(input, { metric, freeze: ['inlet'], keepMetric: 'm' });
  expect(mesh.tagNames).toEqual(input.tagNames);
  expect(placesOf(mesh, 1)).toEqual(placesOf(input, 1));
  expect(simplices(mesh, 3).filter(({ tag }) => tag === 1)).toHaveLength(72);
  pointsOf(mesh).forEach((point, v) => {
    expect(mesh.fields![7].values[v]).toBeCloseTo(linear(point), 10);
    expectNear(mesh.fields!.m.values[6 * v] ** -0.5, 0.16 - 0.09 * point[0], 0.01);
  });
  const { tags, nodes } = mesh.elements.at(-1)!;
  const volumes = measureByTag({
    ...mesh,
    elements: [{ type: 'tetrahedron', order: 1, nodes, tags: tags.map((_, cell) => cell) }],
  });
  for (const region of [1, 2]) {
    const integral = Array.from(tags).reduce(
      (sum, tag, cell) => sum + +(tag === region) * volumes[cell] * mesh.fields!.mass.values[cell],
      0,
    );
    expectNear(
      integral,
      mass.reduce((sum, value, cell) => sum + +(cells[cell] === region) * value, 0) / cells.length,
    );
  }
});

test('curved walls, their layers and their gradation go with the parts', async () => {
  const options = {
    metric: { from: 'wall', tags: [1], firstHeight: 0.02, growth: 1.5, size: 0.25 },
    tolerance: 0.003,
  } as const;
  const { mesh, report, unit } = await inParts(quarterRing(4, 10, 4), options, 0.01);
  expectNear(
    report.cells,
    (await adapt(quarterRing(4, 10, 4), { ...options, backend: 'cpu' })).report.cells,
    0.08,
  );
  expect(unit).toBeGreaterThan(96);
  for (const [x, y] of pointsOnTag(mesh, 3, 1)) expectNear(Math.hypot(x, y), 1, 1e-3);
});

test('a mesh stays on its CAD', async () => {
  const { surrogate: geometry } = await sampled(cubeCylinder);
  const { mesh: input } = await generate(geometry, { backend: 'cpu' });
  const { mesh } = await inParts(input, { metric: 0.07, geometry }, 0.01);
  const onCylinder = simplices(mesh, 3).flatMap(({ nodes }) =>
    nodes.map((node) => Math.hypot(...mesh.coordinates.subarray(3 * node, 3 * node + 2))),
  );
  expect(Math.min(...onCylinder)).toBeGreaterThan(0.5 - 2e-6);
});

test('surfaces and pentatopes are adapted in parts too', async () => {
  const ball = await inParts(sphere(10), { metric: 0.06, parts: 5 }, 0.01);
  expect(ball.qmin).toBeGreaterThan(0.6);
  expect(pointsOf(ball.mesh).length - ball.edges + ball.report.cells).toBe(2);
  expect(
    (await inParts(extrude(box(3, 3, 3), { steps: 2 }).mesh, { metric: 0.33, parts: 2 })).unit,
  ).toBeGreaterThan(90);
});

test('the layers of a mixed mesh stay', async () => {
  const triangles = box(16, 16);
  const points = pointsOf(triangles);
  const row = Array.from({ length: 17 }, (_, k) => [k / 16, -0.05]);
  const quads = row.slice(1).map((_, k) => [points.length + k, points.length + k + 1, k + 1, k]);
  const input = meshOf(
    [...points, ...row],
    triangles.elements[1],
    block('quadrilateral', quads, 2),
  );
  const { mesh, report } = await adapt(input, {
    metric: 0.04,
    parts: 2,
    keepMetric: 'm',
    backend: 'cpu',
  });
  expect(report.rounds).toBeDefined();
  expect(mesh.elements.find(({ type }) => type === 'quadrilateral')!.tags).toHaveLength(16);
  expect(mesh.fields!.m.values).toHaveLength(3 * report.vertices);
  expect(await check(mesh, { backend: 'cpu' })).toMatchObject({
    valid: true,
    notes: expect.not.arrayContaining([expect.stringMatching(/missing/)]),
  });
});

test('any count of parts gives a valid mesh, refining or coarsening, and keeps a crack open', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: 2, max: 12 }),
    async (seed, parts) => {
      const random = randomStream(seed);
      const [cx, cy, size] = [random(), random(), 0.015 + 0.05 * random()];
      const half = box(14, 28);
      const [left, right] = [
        mapped(half, (x, y) => [x / 2, y]),
        mapped(half, (x, y) => [(1 + x) / 2, y]),
      ];
      const metric = (x: number, y: number) => size * (0.5 + Math.hypot(x - cx, y - cy));
      const { mesh, report } = await adapt(together(left, right), {
        metric,
        parts,
        backend: 'cpu',
      });
      expectValid(mesh);
      expectNear(measureByTag(mesh, 2)[1], 2);
      expectNear(measureByTag(mesh)[1], 1);
      expect(report.conformity.qmin).toBeGreaterThan(0.6);
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 12 });
});

test('a limit on cells holds for all parts together, and a job can be cancelled', async () => {
  const { report } = await adapt(quarterRing(12, 20), {
    metric: 0.2,
    tolerance: 1e-5,
    parts: 2,
    maxElements: 900,
    backend: 'cpu',
  });
  expect(report.status).toBe('limited');
  expect(report.cells).toBeLessThanOrEqual(900);
  const controller = new AbortController();
  const options = {
    metric: 0.02,
    parts: 4,
    signal: controller.signal,
    onProgress: () => controller.abort(),
  };
  await expect(adapt(box(30, 30), options)).rejects.toMatchObject({ code: 'aborted' });
});

test('what cannot be divided says so', async () => {
  const { mesh: curved } = await curve(quarterRing(2, 4), { order: 2, backend: 'cpu' });
  await expect(adapt(curved, { metric: 1, parts: 2 })).rejects.toThrow(
    /curved elements cannot be adapted in parts/,
  );
  await expect(
    adapt({ ...box(1, 1), periodic: [Uint32Array.of(0, 1, 2, 3)] }, { metric: 1, parts: 2 }),
  ).rejects.toThrow(/periodic/);
  await expect(adapt(box(1, 1), { metric: 1, parts: 0.5 })).rejects.toThrow(
    /parts must be a whole number/,
  );
  await expect(adapt(box(1, 1), { metric: 1, executor: {} as never })).rejects.toThrow(
    /executor must be/,
  );
});
