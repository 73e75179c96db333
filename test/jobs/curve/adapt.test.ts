// Adapting a mesh that is curved already.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adapt, check, curve } from '../../../src/index.js';
import { curvedRing, offCircle, ORDERS, ringLayer } from '../../support/curved-shapes.js';
import {
  areaByTag,
  curvedElements,
  expectCurved,
  furthestFrom,
  samplesOf,
} from '../../support/expect-curved.js';
import { fieldOf } from '../../support/fields.js';
import {
  BACKENDS,
  pointsOf,
  quarterRing,
  sphere,
  tensorOf,
  withRegions,
} from '../../support/shapes.js';

const backend = 'cpu';
const RING_AREA = (3 * Math.PI) / 4;

describe('triangles in a plane', () => {
  test('cubics follow a layer stretched 1,000 to 1, by lengths along their edges', async () => {
    // An edge on the wall sags by twelve times the layer's height.
    const metric = ringLayer(0.1, 1e-4);
    const { mesh, report } = await adapt(curvedRing(3, 3, 8), { metric, backend });
    const lengths = curvedElements(mesh).flatMap(({ points }) =>
      [0, 1, 2].map((k) => {
        const side = [points[k], points[(k + 1) % 3], points[3 + 2 * k], points[4 + 2 * k]];
        const samples = samplesOf({ dimension: 1, order: 3, tag: 0, nodes: [], points: side }, 32);
        return samples.reduce((sum, { point: [x, y], tangents: [[u, v]] }, i) => {
          const [xx, xy, yy] = metric(x, y);
          return sum + Math.sqrt(xx * u * u + 2 * xy * u * v + yy * v * v) / (i < 2 ? 64 : 32);
        }, 0);
      }),
    );
    const unit =
      (100 * lengths.filter((length) => Math.abs(Math.log2(length)) <= 0.5).length) /
      lengths.length;
    expect(unit).toBeGreaterThan(97);
    expect(Math.abs(report.conformity.unit - unit)).toBeLessThan(1.5);
    expect(Math.abs(report.cells / report.predictedCells - 1)).toBeLessThan(0.03);
    expect((await check(mesh, { metric, backend })).conformity!.unit).toBeCloseTo(
      report.conformity.unit,
      0,
    );
    expect(furthestFrom(offCircle(1), mesh, 1, 1)).toBeLessThan(1e-5);
    expectCurved(mesh, 3);
  });

  test('any order, size and stretch leaves valid cells on the same domain', async () => {
    const sizes = fc.integer({ min: 8, max: 100 }).map((percent) => percent / 100);
    const holds = fc.asyncProperty(
      fc.constantFrom(...ORDERS),
      sizes,
      sizes,
      fc.nat(6),
      async (order, a, b, turn) => {
        const [c, s] = [Math.cos(turn), Math.sin(turn)];
        const metric = () =>
          tensorOf(
            [a, b],
            [
              [c, -s],
              [s, c],
            ],
          );
        const { mesh, report } = await adapt(curvedRing(order, 3, 8), { metric, backend });
        expect(report.curving).toMatchObject({ order, jacobians: { invalid: [] } });
        expect(Object.values(areaByTag(mesh))).toEqual([expect.closeTo(RING_AREA, 2)]);
        expectCurved(mesh, order);
      },
    );
    await fc.assert(holds, { seed: 1, numRuns: 12 });
  });

  test('regions, fields and frozen sides are kept', async () => {
    const straight = withRegions(quarterRing(4, 8), (x, y) => (Math.hypot(x, y) < 1.5 ? 1 : 2));
    const { mesh: cubic } = await curve(straight, { order: 3, backend });
    const linear = (x: number, y: number) => x - 2 * y;
    const input = { ...cubic, fields: { linear: fieldOf(cubic, 'nodes', linear) } };
    const before = structuredClone(input);
    const { mesh } = await adapt(input, { metric: 0.15, freeze: [2], backend });
    expect(input).toEqual(before);
    for (const tag of [1, 2]) expect(areaByTag(mesh)[tag]).toBeCloseTo(areaByTag(cubic)[tag], 4);
    pointsOf(mesh).forEach(([x, y], node) =>
      expect(mesh.fields!.linear.values[node]).toBeCloseTo(linear(x, y), 5),
    );
    const frozenIn = (own: typeof mesh) =>
      curvedElements(own, 1)
        .filter(({ tag }) => tag === 2)
        .map(({ points }) => points.join())
        .sort();
    expect(frozenIn(mesh)).toEqual(frozenIn(cubic));
    expectCurved(mesh, 3);
  });

  test('they are adapted on the CPU, and the report never says gpu', async () => {
    const [onHost, onDevice] = [
      await adapt(curvedRing(2, 2, 6), { metric: 0.3, backend: 'cpu' }),
      await adapt(curvedRing(2, 2, 6), { metric: 0.3, backend: 'gpu' }),
    ];
    expect(onDevice.report).toMatchObject({
      backend: 'cpu',
      notes: [expect.stringMatching(/adapted on the CPU/)],
    });
    expect(onDevice.mesh).toEqual(onHost.mesh);
    expectCurved(onDevice.mesh, 2);
  });

  test('it can be cancelled', async () => {
    const controller = new AbortController();
    const job = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(
      adapt(curvedRing(2, 2, 6), { metric: 0.05, backend, ...job }),
    ).rejects.toMatchObject({ code: 'aborted' });
  });
});

test.each(BACKENDS)('tetrahedra come back at their own order, on %s', async (backend) => {
  const { mesh, report } = await adapt(curvedRing(3, 2, 6, 2), { metric: 0.3, backend });
  expect(report).toMatchObject({
    status: 'converged',
    backend,
    curving: { order: 3, straightened: [] },
  });
  expect(report.conformity.unit).toBeGreaterThan(90);
  expect(furthestFrom(offCircle(1), mesh, 2, 1)).toBeLessThan(1e-4);
  expectCurved(mesh, 3);
});

test('a surface comes back at its own order', async () => {
  const { mesh: quadratic } = await curve(sphere(4), { order: 2, backend });
  const { mesh, report } = await adapt(quadratic, { metric: 0.25, backend });
  expect(report.cells).toBeGreaterThan(400);
  expect(furthestFrom((...point) => Math.hypot(...point) - 1, mesh, 2)).toBeLessThan(2e-3);
  expectCurved(mesh, 2);
});
