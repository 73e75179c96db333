import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adapt, curve, generate, refine } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { annulus, extruded, hollowBall, lofted, motions, polygons } from '../../support/faceted.js';
import { profiles, range, revolved, ring } from '../../support/faceted.js';
import { enclosedVolume, expectNear } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { BACKENDS, mapped, pointsOf, pointsOnTag, skin, sphere } from '../../support/shapes.js';

test('extruded polygons keep their volume under any rigid motion', async () => {
  const property = fc.asyncProperty(polygons, motions, async (section, { scale, move }) => {
    const bar = move(extruded(section, 1.5));
    const { mesh, report } = await generate(bar, { metric: 0.4 * scale, backend: 'cpu' });
    expectValid(mesh);
    expect(report.status).toBe('converged');
    const [{ before, after }] = report.shape.regions;
    expectNear(before, Math.abs(enclosedVolume(bar)));
    expectNear(after, measureByTag(mesh)[1]);
    expectNear(after, before, 1e-5);
  });
  await fc.assert(property, { seed: 3, numRuns: 12 });
});

test('solids of revolution keep their volume under any rigid motion', async () => {
  const property = fc.asyncProperty(profiles, motions, async (profile, { scale, move }) => {
    const solid = move(revolved(profile, 32));
    const { mesh, report } = await generate(solid, { tolerance: 0.003, backend: 'cpu' });
    expectValid(mesh);
    expect(report.status).toBe('converged');
    const volume = profile.slice(1).reduce((sum, [r, z], i) => {
      const [below, from] = profile[i];
      return sum + (Math.PI * (z - from) * (r * r + r * below + below * below)) / 3;
    }, 0);
    expectNear(measureByTag(mesh)[1], volume * scale ** 3, 0.008);
    expect(report.shape.fromInput / scale).toBeLessThan(0.008);
  });
  await fc.assert(property, { seed: 5, numRuns: 6 });
});

test.each([2, 3])(
  'a ramp under one tag stays as it is, cycle after cycle, in %iD',
  async (axes) => {
    const floor = (x: number) => 0.1 * Math.max(0, x - 0.5);
    let mesh = mapped(box(...Array(axes).fill(2)), (x, y, ...rest) => [
      x,
      floor(x) + y * (1 - floor(x)),
      ...rest,
    ]);
    for (const metric of [0.15, 0.6, 0.12, 0.7]) {
      ({ mesh } = await adapt(mesh, { metric, backend: 'cpu' }));
      expectValid(mesh);
      for (const [x, y] of pointsOnTag(mesh, axes, 3)) expect(y).toBeCloseTo(floor(x), 12);
      expectNear(measureByTag(mesh)[1], 1 - 0.0125);
    }
  },
);

test('the flat of a keyed shaft stays flat, cycle after cycle', async () => {
  const cut = Math.acos(0.95);
  const angles = range(37).map((i) => cut + (i * (Math.PI - cut)) / 18);
  const shaft = extruded(
    angles.map((angle) => [Math.cos(angle), Math.sin(angle)]),
    2,
  );
  // Turned and rounded, the flat is flat only to single precision.
  const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
  let mesh = mapped(shaft, (x, y, z) => [c * x - s * y, s * x + c * y, z].map(Math.fround));
  for (const metric of [0.25, 0.15, 0.3]) {
    ({ mesh } = await adapt(mesh, { metric, backend: 'cpu' }));
    expectValid(mesh);
    expectNear(Math.max(...pointsOf(mesh).map(([x, y]) => c * x + s * y)), 0.95, 1e-5);
  }
});

test('a kink of 15° between a cylinder and a cone stays, cycle after cycle', async () => {
  const slope = Math.tan(Math.PI / 12);
  const radiusAt = (z: number) => 0.5 - slope * Math.max(0, z - 0.5);
  let mesh = lofted([0, 0.5, 1].map((z) => ring(32, radiusAt(z)).map((point) => [...point, z])));
  for (const metric of [0.07, 0.15, 0.05]) {
    ({ mesh } = await adapt(mesh, { metric, backend: 'cpu' }));
    expectValid(mesh);
    for (const [x, y, z] of pointsOf(mesh)) expectNear(Math.hypot(x, y), radiusAt(z), 1e-3);
  }
});

test.each(BACKENDS)('a thin curved wall keeps its thickness on %s', async (backend) => {
  const tube = await adapt(annulus(24, [1, 1.004]), { metric: 0.3, backend });
  expectValid(tube.mesh);
  expectNear(measureByTag(tube.mesh)[1], Math.PI * (1.004 ** 2 - 1), 0.03);
  const ball = await adapt(hollowBall(4, [1, 1.02]), { metric: 0.3, backend });
  expectValid(ball.mesh);
  expectNear(measureByTag(ball.mesh)[1], (4 / 3) * Math.PI * (1.02 ** 3 - 1), 0.03);
  expect(ball.report.shape.fromGeometry).toBeLessThan(0.01);
});

test.each(BACKENDS)('a hole that nearly touches a rim stays round on %s', async (backend) => {
  const bore = [0, 2].flatMap((z) => ring(40).map((point) => [...point, z]));
  const corners = [1.003, -8, -8, 1.003].map((x, k) => [x, k < 2 ? 8 : -8, 0]);
  // Each quarter of the hole is a fan from one corner, as exporters make it.
  const triangles = range(40).flatMap((i) => {
    const [next, quarter] = [(i + 1) % 40, Math.floor(i / 10)];
    return [
      [i, 80 + quarter, next],
      [i, next, next + 40],
      [i, next + 40, i + 40],
      ...(next % 10 ? [] : [[next, 80 + quarter, 80 + ((quarter + 1) % 4)]]),
    ];
  });
  const plate = meshOf([...bore, ...corners], block('triangle', triangles));
  const { mesh, report } = await adapt(plate, { metric: 0.8, backend });
  expectValid(mesh);
  expect(report.status, report.notes.join()).toBe('converged');
  expect(report.shape.fromGeometry).toBeLessThan(0.03);
});

test('the report gives the distances and the angle of a circle', async () => {
  const { mesh, report } = await adapt(annulus(16, [1, 2]), { metric: 0.1, backend: 'cpu' });
  const wall = pointsOnTag(mesh, 2, 1);
  const longest = Math.max(
    ...wall.map(([x, y], i) => (i % 2 ? Math.hypot(x - wall[i - 1][0], y - wall[i - 1][1]) : 0)),
  );
  const { fromGeometry, fromInput, angle, regions } = report.shape;
  expectNear(fromGeometry, longest ** 2 / 8, 0.02);
  expectNear(angle, (longest / 2) * (180 / Math.PI), 0.02);
  expectNear(fromInput, 2 * (1 - Math.cos(Math.PI / 16)), 0.02);
  expect(regions.map(({ tag }) => tag)).toEqual([1]);
  expectNear(regions[0].before, 24 * Math.sin(Math.PI / 8));
  expectNear(regions[0].after, 3 * Math.PI, 1e-3);
});

test('parts, refining and curving measure the shape too', async () => {
  const input = annulus(16, [1, 2]);
  const reports = [
    (await adapt(input, { metric: 0.03, parts: 3, backend: 'cpu' })).report,
    (await refine(input, { levels: 3, backend: 'cpu' })).report,
    (await curve(input, { order: 3, backend: 'cpu' })).report,
  ];
  for (const { shape } of reports) {
    expectNear(shape.regions[0].before, 24 * Math.sin(Math.PI / 8));
    expectNear(shape.regions[0].after, 3 * Math.PI, 1e-3);
    expectNear(shape.fromInput, 2 * (1 - Math.cos(Math.PI / 16)), 0.02);
    expect(shape.fromGeometry).toBeLessThan(1e-3);
    expect(shape.angle).toBeLessThan(1.5);
  }
});

test('a ball stays a ball over cycles', async () => {
  let mesh = sphere(6);
  for (const metric of [0.1, 0.25, 0.08]) {
    const { mesh: next, report } = await adapt(mesh, { metric, backend: 'cpu' });
    expect(report.status).toBe('converged');
    mesh = next;
  }
  for (const point of pointsOf(mesh)) expectNear(Math.hypot(...point), 1, 1e-3);
});

test('a cube that is rounded off is not converged, and the note says where', async () => {
  const options = { metric: 0.2, featureAngle: 180, backend: 'cpu' } as const;
  const { report } = await adapt(skin(box(1, 1, 1)), options);
  expect(report.status).toBe('unmet');
  expect(report.notes.join()).toMatch(/was rounded by 0\.\d+ near \([01], [01], [01]\)/);
  const octagon = await adapt(extruded(ring(8), 1), { ...options, featureAngle: 50 });
  expect(octagon.report.status).toBe('converged');
});

test('a wall that hmin leaves too coarse for its thickness is not converged', async () => {
  const lens = mapped(annulus(48, [1, 2]), (x, y) =>
    Math.hypot(x, y) > 1.5 ? [x, y].map((c) => 0.6 * c) : [x, y],
  );
  const { report } = await adapt(lens, { metric: 2, hmin: 1.5, backend: 'cpu' });
  expect(report.status).toBe('unmet');
  expect(report.notes.join()).toMatch(
    /region 1 measures [\d.]+, but its geometry about 1\.[34]\d? and the input 1\.38/,
  );
});

test('an unmet metric is blamed on its cause, at its place', async () => {
  const frozen = await adapt(box(1, 1), { metric: 0.04, freeze: [3], backend: 'cpu' });
  expect(frozen.report.notes.join()).toMatch(/too long because frozen .* at \(0\.5, 0\)/);
  const strip = mapped(box(10, 1), (x, y) => [x, y / 1000]);
  const thin = await adapt(strip, { metric: 0.1, backend: 'cpu' });
  expect(thin.report.notes.join()).toMatch(/too short because the geometry has features closer/);
  const thinRing = await adapt(annulus(96, [1, 1.01]), { metric: 0.025, backend: 'cpu' });
  expect(thinRing.report.notes.join()).toMatch(/because the geometry has features closer/);
});
