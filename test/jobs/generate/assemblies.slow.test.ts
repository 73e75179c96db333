import { expect, test } from 'vitest';
import { buildSurrogate, readCad } from '../../../src/cad.js';
import { adapt, curve, generate, readSurrogate, writeSurrogate } from '../../../src/index.js';
import { assemblyStep } from '../../support/assembly.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { enclosedVolume, expectNear, meshed, shell, together } from '../../support/meshed.js';
import { sampled, type Build } from '../../support/modeller.js';
import { pointsOnTag, sphere } from '../../support/shapes.js';

const areaOf = (mesh: Parameters<typeof measureByTag>[0]) =>
  Object.values(measureByTag(mesh, 3)).reduce((sum, one) => sum + one);
const stacked: Build = (make) =>
  make.group(make.box([2, 2, 1]), make.box([1, 1, 1], [0.5, 0.5, 1]));
const COARSE = { hmax: 0.7 };

test('bodies that touch share their interface, also from a saved surrogate', async () => {
  const { surrogate } = await sampled(stacked);
  const bytes = writeSurrogate(surrogate);
  expect(new DataView(bytes.buffer).getUint32(8, true)).toBe(2);
  const { mesh, measures } = await meshed(readSurrogate(bytes), COARSE);
  expectNear(measures[1], 4);
  expectNear(measures[2], 1);
  expectNear(areaOf(mesh), 16 + 6 - 1);
  expectNear(areaOf((await generate(surrogate, { ...COARSE, surface: true })).mesh), 16 + 6);

  const { mesh: finer } = await adapt(mesh, { metric: 0.4, geometry: surrogate, backend: 'cpu' });
  expectValid(finer);
  expectNear(measureByTag(finer)[2], 1);
});

test('bodies that are apart need no second network, and unglued ones that touch are refused', async () => {
  const { surrogate } = await sampled((make) =>
    make.group(make.sphere(1), make.sphere(1, [1.6, 1.6, 0])),
  );
  expect(new DataView(writeSurrogate(surrogate).buffer).getUint32(8, true)).toBe(1);
  await expect(generate((await sampled(stacked, { glue: false })).surrogate)).rejects.toThrow(
    /crosses or touches/,
  );
});

test('a pin fills its hole, and where bodies overlap the smaller has the room', async () => {
  const { surrogate } = await sampled((make) =>
    make.group(
      make.cut(make.box([2, 2, 1]), make.cylinder(0.4, 1, [0.6, 0.6, 0])),
      make.cylinder(0.4, 1.5, [0.6, 0.6, 0]),
      make.box([1, 0.5, 0.5], [1.5, 1.25, 0.25]),
      make.sphere(0.2, [0.5, 1.5, 0.5]),
    ),
  );
  const { measures } = await meshed(surrogate, COARSE);
  const ball = (4 / 3) * Math.PI * 0.2 ** 3;
  expectNear(measures[1], 4 - 0.16 * Math.PI - 0.125 - ball, 0.005);
  expectNear(measures[2], 0.24 * Math.PI, 0.02);
  expectNear(measures[3], 0.25);
  expectNear(measures[4], ball, 0.04);
});

test('regions have the names of their bodies', async () => {
  const { model } = await readCad(new TextEncoder().encode(await assemblyStep()), {
    name: 'a.step',
  });
  const { mesh, report } = await meshed((await buildSurrogate(model)).surrogate, {
    tolerance: 0.05,
  });
  const names = new Set(model.faces.map(({ bodyName }) => bodyName));
  expect(new Set(report.regions.map(({ name }) => name))).toEqual(names);
  expect(mesh.tagNames!.filter(({ dimension }) => dimension === 3)).toHaveLength(
    report.regions.length,
  );

  const [one, other] = [shell([0, 0, 0], [1, 1, 1]), shell([2, 0, 0], [4, 1, 1])];
  other.elements[0].tags.fill(2);
  const tagNames = ['cube', 'bar'].map((name, k) => ({ dimension: 2, tag: k + 1, name }));
  const { regions } = (await meshed({ ...together(one, other), tagNames }, COARSE)).report;
  expect(regions.map(({ name, measure }) => [name, Math.round(measure)]).sort()).toEqual([
    ['bar', 2],
    ['cube', 1],
  ]);
});

test('sheets in a CAD solid are embedded, and one that reaches its walls parts no region', async () => {
  const square = (low: number, high: number, z: number): [number, number, number][] => [
    [low, low, z],
    [high, low, z],
    [high, high, z],
    [low, high, z],
  ];
  const { surrogate } = await sampled((make) =>
    make.group(
      make.box([2, 2, 2]),
      ...[square(0.5, 1.5, 0.5), square(0, 2, 1.5)].map((corners) =>
        make.planarFace(make.polygon(corners)),
      ),
    ),
  );
  const { mesh, measures } = await meshed(surrogate, COARSE);
  expect(Object.keys(measures)).toEqual(['1']);
  expectNear(measures[1], 8);
  expectNear(areaOf(mesh), 24 + 1 + 4);
});

test('a far field box holds the space around the bodies, with named sides', async () => {
  const { surrogate } = await sampled(stacked);
  const farfield = { shape: 'box', bounds: [-2, -2, -2, 8, 4, 4] } as const;
  const { mesh, measures, report } = await meshed(surrogate, {
    farfield,
    metric: 0.5,
    gradation: 1.8,
    hmax: 3,
  });
  expectNear(measures[1], 360 - 5);
  expectNear(enclosedVolume(mesh), 355);
  expect(report.regions).toMatchObject([{ tag: 1, name: 'fluid' }]);
  const sides = mesh.tagNames!.filter(({ dimension }) => dimension === 2);
  expect(sides.map(({ name }) => name).sort()).toEqual([
    'xmax',
    'xmin',
    'ymax',
    'ymin',
    'zmax',
    'zmin',
  ]);
  const outlet = pointsOnTag(mesh, 3, sides.find(({ name }) => name === 'xmax')!.tag);
  expect(outlet.every(([x]) => x === 8)).toBe(true);
  // The size holds on the bodies alone.
  expect(outlet.length / 3).toBeLessThan(40);
  expect(pointsOnTag(mesh, 3, 5).length / 3).toBeGreaterThan(25);
});

test('a far field sphere goes round a mesh, with layers at its wall', async () => {
  const metric = { from: 'wall', tags: [1], firstHeight: 0.02, growth: 1.6 } as const;
  const { mesh, measure, unit } = await meshed(sphere(4), {
    farfield: { shape: 'sphere', size: 2 },
    metric,
    tolerance: 0.02,
  });
  const radii = pointsOnTag(mesh, 3, 2).map((point) => Math.hypot(...point));
  expectNear(Math.min(...radii), Math.max(...radii), 1e-3);
  expectNear(measure, (4 / 3) * Math.PI * (radii[0] ** 3 - 1), 0.05);
  expect(unit).toBeGreaterThan(90);
  const corners = pointsOnTag(mesh, 4, 1).map((point) => Math.hypot(...point));
  expect(corners.filter((radius) => radius > 1.005 && radius < 1.05).length).toBeGreaterThan(
    corners.length / 20,
  );
});

test.each(['box', 'sphere'] as const)(
  'a far field %s is adapted on the CAD of its body',
  async (shape) => {
    const { surrogate: geometry } = await sampled((make) => make.sphere(1));
    const options = { tolerance: 0.05, backend: 'cpu' } as const;
    const { mesh: first } = await generate(geometry, {
      ...options,
      farfield: { shape, size: 1.5 },
    });
    const metric = (...point: number[]) => 0.25 * Math.hypot(...point.slice(0, 3));
    const { mesh, report } = await adapt(first, { ...options, metric, geometry });
    expectValid(mesh);
    expect(report.status).toBe('converged');
    expectNear(measureByTag(mesh)[1], measureByTag(first)[1], 0.2);
    const radii = pointsOnTag(mesh, 3, 1).map((point) => Math.hypot(...point));
    expect(radii.length).toBeGreaterThan(pointsOnTag(first, 3, 1).length);
    for (const radius of radii) expectNear(radius, 1, 1e-4);
    expect((await curve(first, { order: 2, geometry })).report.jacobians.least).toBeGreaterThan(0);

    const larger = { ...first, coordinates: first.coordinates.map((x) => 1.1 * x) };
    await expect(adapt(larger, { metric, geometry })).rejects.toThrow(
      /does not lie on the geometry/,
    );
  },
);
