import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { box, transfer, wallDistance, type Mesh } from '../../src/index.js';
import { measuresOf } from '../../src/mesh/element-measures.js';
import { cellBlocks } from '../../src/mesh/mesh.js';
import { fieldOf, withFields } from '../support/fields.js';
import { rowsOf } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { BACKENDS, mapped, pointsOf, quarterRing, shaken } from '../support/shapes.js';

function integralOf(mesh: Mesh, name: string, weight: (x: number) => number = () => 1) {
  const { at, values } = mesh.fields![name];
  const points = pointsOf(mesh);
  const cells = cellBlocks(mesh).flatMap((block) => {
    const measures = measuresOf(mesh, block);
    return rowsOf(block).map((nodes, k) => ({ nodes, measure: measures[k] }));
  });
  const meanOver = (nodes: number[]) =>
    nodes.reduce((sum, node) => sum + values[node] * weight(points[node][0]), 0) / nodes.length;
  return cells.reduce(
    (sum, { nodes, measure }, cell) =>
      sum + measure * (at === 'nodes' ? meanOver(nodes) : values[cell]),
    0,
  );
}

const unitGrid = (counts: number[], seed: number) =>
  mixedGrid(counts, {
    seed,
    isHalved: (i) => i % 3 === 0,
    place: (...at) => counts.map((count, k) => at[k] / count),
  });

test.each([
  [shaken(box(7, 9), 0.03), unitGrid([5, 6], 1)],
  [unitGrid([3, 4, 3], 2), shaken(box(4, 3, 5), 0.03)],
  [unitGrid([4, 3, 3], 3), unitGrid([5, 5, 2], 4)],
])('linear fields and the integrals of cell fields cross any cells exactly', async (from, to) => {
  const linear = (x: number, y: number, z = 0) => [1 + 2 * x - y, z];
  const fields = { u: fieldOf(from, 'nodes', linear), c: fieldOf(from, 'cells', (x) => x * x) };
  const { mesh } = await transfer({ ...from, fields }, to);
  const wanted = fieldOf(to, 'nodes', linear).values;
  expect([...mesh.fields!.u.values]).toEqual([...wanted].map((x) => expect.closeTo(x, 10)));
  expect(integralOf(mesh, 'c')).toBeCloseTo(integralOf({ ...from, fields }, 'c'), 10);
});

test('a peak between the new nodes keeps its mass, its place and its sign', async () => {
  const peak = (x: number, y: number) => Math.max(0, 0.03 - Math.hypot(x - 0.25, y - 0.35));
  const hill = (x: number, y: number) => Math.max(0, 0.15 - Math.hypot(x - 0.8, y - 0.5)) / 10;
  const from = withFields(box(100, 100), { u: (x, y) => peak(x, y) + hill(x, y) });
  const onLeft = (x: number) => Number(x < 0.5);
  expect(integralOf((await transfer(from, box(10, 10))).mesh, 'u', onLeft)).toBe(0);
  const { mesh } = await transfer(from, box(10, 10), { conservative: true });
  expect(integralOf(mesh, 'u') / integralOf(from, 'u')).toBeCloseTo(1, 12);
  expect(integralOf(mesh, 'u', onLeft) / integralOf(from, 'u', onLeft)).toBeCloseTo(1, 1);
  expect(Math.min(...mesh.fields!.u.values)).toBe(0);
});

test('any field keeps its integral and its range, finer or coarser', async () => {
  const count = fc.integer({ min: 3, max: 14 });
  const wave = fc.integer({ min: 1, max: 9 });
  await fc.assert(
    fc.asyncProperty(count, count, wave, fc.boolean(), async (one, other, k, isMixed) => {
      const from = withFields(shaken(box(one, other), 0.01), {
        u: (x, y) => 2 + Math.sin(k * x * y),
      });
      const to = isMixed ? unitGrid([other, one + 1], k) : box(other, one + 1);
      const { mesh } = await transfer(from, to, { conservative: true });
      expect(integralOf(mesh, 'u')).toBeCloseTo(integralOf(from, 'u'), 12);
      const [given, found] = [from, mesh].map(({ fields }) => fields!.u.values);
      expect(Math.min(...found)).toBeGreaterThanOrEqual(Math.min(...given));
      expect(Math.max(...found)).toBeLessThanOrEqual(Math.max(...given));
    }),
    { seed: 21, numRuns: 25 },
  );
});

test.each([
  [12, 29, []],
  [29, 12, []],
  [12, 29, [2]],
])(
  'a layer far thinner than its wall’s sag keeps its profile, from %i chords to %i',
  async (before, after, depth) => {
    const heightOf = (r: number) => (1e-6 * Math.expm1(14 * r)) / (1e-6 * Math.expm1(14));
    const ring = (chords: number, layers: number) =>
      mapped(box(layers, chords, ...depth), (r, turn, ...rest) => [
        (1 + heightOf(r)) * Math.cos((turn * Math.PI) / 2),
        (1 + heightOf(r)) * Math.sin((turn * Math.PI) / 2),
        ...rest,
      ]);
    const formula = {
      u: (x: number, y: number) => Math.tanh(Math.max(0, Math.hypot(x, y) - 1 - 1e-12) / 1e-4),
    };
    const { mesh } = await transfer(withFields(ring(before, 60), formula), ring(after, 45));
    const wanted = withFields(mesh, formula).fields!.u.values;
    const { values } = mesh.fields!.u;
    expect(Math.max(...values.map((u, node) => Math.abs(u - wanted[node])))).toBeLessThan(0.02);
    expect(values.filter((_, node) => wanted[node] === 0).every((u) => u === 0)).toBe(true);
  },
);

test('no fields, and another domain, are refused', async () => {
  await expect(transfer(box(2, 2), box(3, 3))).rejects.toThrow('no fields to transfer');
  const from = withFields(box(2, 2), { u: (x) => x });
  await expect(transfer(from, quarterRing(3, 3))).rejects.toThrow('covers another domain');
});

describe.each(BACKENDS)('wall distance on %s', (backend) => {
  test.each([shaken(box(6, 5), 0.03), unitGrid([3, 4, 3], 7)])(
    'is that to the nearest of two sides',
    async (grid) => {
      // A grid's sides have one tag, so its distance is to all of them.
      const isBox = grid.dimension === 2;
      const walls = isBox
        ? [1, 3]
        : [grid.elements.find(({ type }) => type === 'quadrilateral')!.tags[0]];
      const { distance, report } = await wallDistance(grid, { walls, backend });
      const wanted = pointsOf(grid).map((at) =>
        Math.min(...at, ...(isBox ? [] : at.map((x) => 1 - x))),
      );
      expect([...distance.values]).toEqual(
        wanted.map((d) => (d === 0 ? 0 : expect.closeTo(d, 12))),
      );
      expect(report.backend).toBe(backend);
    },
  );
});

test('a wall that the mesh lacks is refused', async () => {
  await expect(wallDistance(box(2, 2), { walls: [9] })).rejects.toThrow(
    'no boundary element has the tag 9',
  );
});
