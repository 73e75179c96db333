import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adapt, buildMetric, generate, type AdaptOptions } from '../../../src/index.js';
import type { Field, Mesh } from '../../../src/mesh/mesh.js';
import { expectValid, pointOf, simplices } from '../../support/expect-valid.js';
import {
  annulus,
  extruded,
  hollowBall,
  layeredCylinder,
  layerRadii,
  ring,
} from '../../support/faceted.js';
import { fieldOf, withFields } from '../../support/fields.js';
import { circle, expectNear, polyline, together } from '../../support/meshed.js';
import { BACKENDS, pointsOf } from '../../support/shapes.js';

const heightOf = (point: number[]) => Math.hypot(...point) - 1;

/** Adapts with a profile that is zero on the inner wall, and checks that it arrives. */
async function expectNoSlip(input: Mesh, thickness: number, options: AdaptOptions) {
  const profile = (height: number) => (height < 1e-14 ? 0 : Math.tanh(height / thickness));
  const given = withFields(input, { u: (...point) => profile(heightOf(point)) });
  const { mesh, report } = await adapt(given, options);
  expectValid(mesh);
  expect(report.status, report.notes.join()).toBe('converged');
  const u = mesh.fields!.u.values;
  const wall = simplices(mesh, mesh.dimension).filter(({ tag }) => tag === 1);
  expect(wall.length).toBeGreaterThan(1.5 * (simplices(input, mesh.dimension).length / 2));
  expect(new Set(wall.flatMap(({ nodes }) => nodes.map((v) => u[v])))).toEqual(new Set([0]));
  const errors = pointsOf(mesh).map((point, v) => Math.abs(u[v] - profile(heightOf(point))));
  expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(0.15);
  return report;
}

test('layered annuli of any first height converge, with zero on the wall', async () => {
  const inputs = [fc.integer({ min: 24, max: 96 }), fc.integer({ min: 30, max: 70 })] as const;
  const property = fc.asyncProperty(...inputs, async (sides, tenths) => {
    const input = annulus(sides, layerRadii(10 ** (-tenths / 10), 1.5, 1.5));
    const metric = { from: 'wall', tags: [1], firstHeight: 3e-4, growth: 1.4 } as const;
    const { conformity } = await expectNoSlip(input, 3e-3, { metric, backend: 'cpu' });
    expect(conformity.qmin).toBeGreaterThan(0.25);
  });
  await fc.assert(property, { seed: 1, numRuns: 6 });
});

test('layered shells of any first height converge, with zero on the wall', async () => {
  const inputs = [fc.integer({ min: 25, max: 60 }), fc.constantFrom(...BACKENDS)] as const;
  const property = fc.asyncProperty(...inputs, async (tenths, backend) => {
    const input = hollowBall(5, layerRadii(10 ** (-tenths / 10), 1.8, 1.3));
    const metric = { from: 'wall', tags: [1], firstHeight: 0.02, growth: 1.6, size: 0.5 } as const;
    const { conformity } = await expectNoSlip(input, 0.05, { metric, backend });
    expect(conformity.qmin).toBeGreaterThan(0.1);
  });
  await fc.assert(property, { seed: 2, numRuns: 3 });
});

test.each([
  ['cpu', 1],
  ['gpu', 1],
  ['cpu', 3],
] as const)('sampled layers follow the wall on %s, in %i parts', async (backend, parts) => {
  const input = annulus(48, layerRadii(1e-5, 1.3, 1.5));
  // Edges as long as this asks for would sag by thirty layers.
  const { values } = fieldOf(input, 'nodes', (x, y) => {
    const across = Math.min(0.15, 1e-4 + 0.4 * heightOf([x, y]));
    const more = (across ** -2 - 0.15 ** -2) / (x * x + y * y);
    return [0.15 ** -2 + more * x * x, more * x * y, 0.15 ** -2 + more * y * y];
  });
  const metric = { at: 'nodes', kind: 'symmetric', components: 3, values } as const;
  const { conformity } = await expectNoSlip(input, 2e-3, { metric, backend, parts });
  expect(conformity.unit).toBeGreaterThan(95);
  expect(conformity.qmin).toBeGreaterThan(0.2);
});

test('layers between side walls converge, and keep their profile on those too', async () => {
  const inputs = [
    fc.integer({ min: 16, max: 36 }),
    fc.constantFrom(1, -1),
    fc.constantFrom(...BACKENDS),
  ] as const;
  const property = fc.asyncProperty(...inputs, async (sides, outward, backend) => {
    const radii = layerRadii(1e-4, 1.7, 1.4).map((radius) => 1 + outward * (radius - 1));
    const profile = (x: number, y: number) => Math.tanh(Math.abs(heightOf([x, y])) / 0.01);
    const input = withFields(layeredCylinder(sides, radii), { u: profile });
    const metric = { from: 'wall', tags: [1], firstHeight: 2e-3, growth: 1.6 } as const;
    const { mesh, report } = await adapt(input, { metric, backend });
    expectValid(mesh);
    expect(report.status, report.notes.join()).toBe('converged');
    expect(report.conformity.lmax).toBeLessThan(4);
    const errors = pointsOf(mesh).map(([x, y], v) => mesh.fields!.u.values[v] - profile(x, y));
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.06);
  });
  await fc.assert(property, { seed: 3, numRuns: 5 });
});

test('a pipe that is coarsened by its own metric keeps its first height', async () => {
  const radii = layerRadii(1e-4, 1.35, 1.5).map((radius) => 2 - radius);
  const metric = { from: 'implied', scale: 2 } as const;
  const { mesh, report } = await adapt(annulus(40, radii), { metric, backend: 'cpu' });
  expectValid(mesh);
  expect(report.status, report.notes.join()).toBe('converged');
  const heights = pointsOf(mesh).map((point) => -heightOf(point));
  const onWall = heights.filter((height) => height < 2e-5).length;
  // An edge in a layer of height h leaves its ends' tangents by h/2 if it is √h long.
  expectNear(onWall, (2 * Math.PI) / Math.sqrt(2e-4), 0.2);
  expectNear(heights.filter((height) => height > 1e-4 && height < 3e-4).length, onWall, 0.2);
});

test('the first layers keep the slope of their profile', async () => {
  const input = withFields(annulus(128, layerRadii(1e-5, 1.35, 1.5)), { u: (...p) => heightOf(p) });
  const metric = { from: 'wall', tags: [1], firstHeight: 1e-4, growth: 1.4 } as const;
  const { mesh } = await adapt(input, { metric, backend: 'cpu' });
  const slopes = pointsOf(mesh).flatMap((point, v) => {
    const height = heightOf(point);
    return height > 5e-5 && height < 6e-4 ? mesh.fields!.u.values[v] / height : [];
  });
  expect(slopes.length).toBeGreaterThan(500);
  for (const slope of slopes) expectNear(slope, 1, 0.005);
});

/** The sizes across the layers that a metric has at the nodes, with their heights above the wall. */
function sizesAcross(mesh: Mesh, { components, values }: Field) {
  return pointsOf(mesh).map((point, v) => {
    let [square, at] = [0, components * v];
    for (let j = 0; j < point.length; j++)
      for (let k = 0; k <= j; k++) square += (k < j ? 2 : 1) * values[at++] * point[j] * point[k];
    return { height: heightOf(point), size: Math.hypot(...point) / Math.sqrt(square) };
  });
}

describe.each(BACKENDS)('layers far thinner than their sag, on %s', (backend) => {
  const radii = layerRadii(1e-5, 1.3, 1.2);
  const inputs = [annulus(64, radii), hollowBall(6, radii)];

  test.each([
    { input: inputs[0], first: 1e-5 },
    { input: hollowBall(6, layerRadii(1.5e-3, 1.3, 1.2)), first: 1.5e-3 },
  ])('imply their own heights, in $input.dimension dimensions', async ({ input, first }) => {
    const { metric } = await buildMetric(input, { from: 'implied' }, { backend });
    const sizes = sizesAcross(input, metric).filter(({ height }) => height < 1e-3 + 4 * first);
    for (const { height, size } of sizes) {
      expect(size / (first + 0.3 * height)).toBeGreaterThan(0.5);
      expect(size / (first + 0.3 * height)).toBeLessThan(2);
    }
  });

  test('are thickened, with a note, where their heights would take millions of cells', async () => {
    const { metric, report } = await buildMetric(inputs[1], { from: 'implied' }, { backend });
    const [, ratio] = report.notes.join().match(/so they are up to (\d+) times as high/)!;
    const onWall = sizesAcross(inputs[1], metric).filter(({ height }) => height < 1e-9);
    expectNear(Math.max(...onWall.map(({ size }) => size)), Number(ratio) * 1e-5, 0.6);
  });

  test.each(inputs)('show the Hessian of a profile, in $dimension dimensions', async (input) => {
    const solved = withFields(input, { u: (...point) => Math.exp(-heightOf(point) / 2e-4) });
    const recipe = { from: 'solution', field: 'u', complexity: 1e6, norm: Infinity } as const;
    const { metric } = await buildMetric(solved, recipe, { backend });
    // In this norm a size goes as the second derivative to the power −1/2.
    const scales = sizesAcross(input, metric)
      .filter(({ height }) => height > 2e-5 && height < 4e-4)
      .map(({ height, size }) => size / Math.exp(height / 4e-4));
    expect(Math.max(...scales) / Math.min(...scales)).toBeLessThan(1.25);
  });

  test('are resolved by their field alone, with the cells asked for', async () => {
    const u = (...point: number[]) => Math.tanh(heightOf(point) / 5e-4);
    const metric = { from: 'solution', field: 'u', cells: 8000 } as const;
    const { mesh, report } = await adapt(withFields(inputs[0], { u }), { metric, backend });
    expectValid(mesh);
    expect(report.status, report.notes.join()).toBe('converged');
    const inLayer = pointsOf(mesh).filter((point) => u(...point) > 0.01 && u(...point) < 0.99);
    expect(inLayer.length).toBeGreaterThan(0.4 * report.vertices);
  });
});

/** A thin lens with a sharp edge at (1, 0), whose two sides are divided unlike. */
const aerofoil = ring(60).map(([c, s], i) => {
  const x = i === 1 ? 0.99 : c;
  return [x, (i === 1 ? Math.sqrt(1 - x * x) : s) * 0.12 * Math.sqrt(1 - x)];
});

const flanksOf = (mesh: Mesh) =>
  simplices(mesh, 2)
    .map(({ nodes }) => nodes.map((v) => pointOf(mesh, v)))
    .filter((ends) => ends.some(([x, y]) => x === 1 && y === 0))
    .map(([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]));

test.each(BACKENDS)('the edges at a trailing edge are equally long on %s', async (backend) => {
  const outline = together(polyline(aerofoil, true), circle(6, 24, [0, 0], 2));
  const metric = (x: number, y: number) => 0.002 + 0.25 * Math.hypot(x - 0.98, y - 0.01);
  const { mesh } = await generate(outline, { metric, backend });
  expectValid(mesh);
  const [upper, lower] = flanksOf(mesh);
  expectNear(upper, lower, 1e-6);

  // This field has nothing to say at the trailing edge.
  const solved = withFields(mesh, { u: (x) => Math.tanh(10 * (x + 3)) });
  const next = await adapt(solved, {
    metric: { from: 'solution', field: 'u', cells: 3000 },
    backend,
  });
  expectValid(next.mesh);
  const after = flanksOf(next.mesh);
  expectNear(after[0], after[1], 1e-6);
  expect(after[0]).toBeLessThan(1.3 * upper);
});

test('so are those of a diamond whose sides are single edges', async () => {
  const diamond = polyline(
    [
      [1, 0],
      [0.5, 0.04],
      [0, 0],
      [0.3, -0.03],
    ],
    true,
  );
  const outline = together(diamond, circle(6, 24, [0, 0], 2));
  const { mesh } = await generate(outline, { metric: 1.5, backend: 'cpu' });
  expectValid(mesh);
  const [upper, lower] = flanksOf(mesh);
  expectNear(upper, lower, 1e-6);
});

/** Of the two triangles' widths, at each edge along x = 1 and y = 0. */
function flankRatiosOf(mesh: Mesh) {
  const widths = new Map<string, number[]>();
  for (const { nodes } of simplices(mesh, 3)) {
    const isOnEdge = (v: number) => Math.hypot(pointOf(mesh, v)[0] - 1, pointOf(mesh, v)[1]) < 1e-9;
    const ridge = nodes.filter(isOnEdge).sort().join();
    const [[x, y], ...others] = nodes.filter((v) => !isOnEdge(v)).map((v) => pointOf(mesh, v));
    if (others.length === 0)
      widths.set(ridge, [...(widths.get(ridge) ?? []), Math.hypot(x - 1, y)]);
  }
  return [...widths.values()].map((pair) => Math.max(...pair) / Math.min(...pair));
}

test('along a trailing edge in space, the two sides are about equally wide', async () => {
  const metric = (x: number, y: number) => 0.05 + 0.6 * Math.hypot(x - 0.9, y - 0.05);
  const options = { metric, farfield: 'sphere', tolerance: 0.05, backend: 'cpu' } as const;
  const { mesh } = await generate(extruded(aerofoil, 1), options);
  expectValid(mesh);
  const ratios = flankRatiosOf(mesh);
  expect(ratios.length).toBeGreaterThan(6);
  expect(ratios.sort()[ratios.length >> 1]).toBeLessThan(1.03);
});

test('so are those of a wing under a wall metric, where sliding alone cannot even them', async () => {
  const options = { farfield: 'box', farfieldSize: 2, tolerance: 0.05, backend: 'cpu' } as const;
  const metric = { from: 'wall', tags: [1], firstHeight: 0.004, growth: 2 } as const;
  const { mesh } = await generate(extruded(aerofoil, 0.3), { ...options, metric });
  expectValid(mesh);
  expect(Math.max(...flankRatiosOf(mesh))).toBeLessThan(1.2);
});
