import { expect, test } from 'vitest';
import { adapt, curve, generate, type AdaptOptions, type Metric } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import type { Mesh } from '../../../src/mesh/mesh.js';
import { expectValid } from '../../support/expect-valid.js';
import { annulus, layerRadii, range } from '../../support/faceted.js';
import { withFields } from '../../support/fields.js';
import { circle, expectNear, rectangle, together } from '../../support/meshed.js';
import { BACKENDS, quarterRing, sphere } from '../../support/shapes.js';

const u = (x: number, y: number) => Math.tanh(4 * (x - 1.2 + 0.3 * y));
const wall = { from: 'wall', tags: [1], firstHeight: 1e-3, growth: 1.4 } as const;
const layered = annulus(48, layerRadii(1e-3, 1.4, 2));

async function counted(input: Mesh, cells: number, more: Partial<AdaptOptions> = {}) {
  const metric: Metric = [{ from: 'solution', field: 'u', cells }, more.metric ?? []];
  const { mesh, report } = await adapt(withFields(input, { u }), {
    backend: 'cpu',
    ...more,
    metric,
  });
  expectValid(mesh);
  return report;
}

test.each<[string, Mesh, number, Partial<AdaptOptions>]>([
  ['a square', box(12, 12), 3000, {}],
  ['a graded square', box(12, 12), 1000, { gradation: 1.15 }],
  ['a ring with wall layers', layered, 9000, { metric: wall }],
  ['a ring with wall layers, in parts', layered, 16000, { metric: wall, parts: 2 }],
  ['a surface', sphere(8), 4000, {}],
  ['a pipe', quarterRing(6, 8, 4), 8000, {}],
  ['a pipe on the device', quarterRing(6, 8, 4), 8000, { backend: 'gpu' }],
])('%s gets the cells that were asked for', async (_, input, cells, more) => {
  const report = await counted(input, cells, more);
  expect(report.status, report.notes.join()).toBe('converged');
  expectNear(report.cells, cells, 0.05);
  expectNear(report.predictedCells, cells, 0.05);
});

test('so do curved triangles', async () => {
  const { mesh } = await curve(annulus(24, [1, 1.3, 1.6, 2]), { order: 2, backend: 'cpu' });
  const metric = { from: 'solution', field: 'u', cells: 600 } as const;
  const { report } = await adapt(withFields(mesh, { u }), { metric, backend: 'cpu' });
  expectNear(report.cells, 600, 0.05);
});

const holes = range(9).map((k) =>
  circle(0.02, 24, [0.5 + 0.7 * (k % 3), 0.5 + 0.7 * Math.floor(k / 3)], 2),
);
const sieve = async () =>
  (await generate(together(rectangle([0, 0], [2.4, 2.4]), ...holes), { backend: 'cpu' })).mesh;

test.each(BACKENDS)('the default tolerance gives way, and says so, on %s', async (backend) => {
  const report = await counted(await sieve(), 3000, { backend });
  expect(report.status, report.notes.join()).toBe('converged');
  expectNear(report.cells, 3000, 0.05);
  expect(report.notes.join()).toMatch(/default tolerance of 0\.01 .* loosened to 0\.0[2-9]/);
});

test('an option that forbids the count is named, with how much', async () => {
  const cases: [Mesh, Partial<AdaptOptions>, RegExp][] = [
    [await sieve(), { tolerance: 0.005 }, /\d+% more than the 1000 asked for: the tolerance/],
    [layered, { metric: wall }, /more than the 1000 asked for: the wall's first height/],
    [box(9, 9), { hmax: 0.02 }, /more than the 1000 asked for: hmax .* takes about [56]\d00/],
    [box(9, 9), { hmin: 0.1 }, /7\d(\.\d)?% fewer than the 1000 asked for: hmin/],
  ];
  for (const [input, more, note] of cases) {
    const report = await counted(input, 1000, more);
    expect(report.status).toBe('unmet');
    expect(report.notes.join()).toMatch(note);
  }
});

test('the predicted count includes what curvature adds', async () => {
  const { report } = await adapt(await sieve(), { metric: 1, backend: 'cpu' });
  expect(report.cells).toBeGreaterThan(2000);
  expectNear(report.predictedCells, report.cells, 0.1);
});
