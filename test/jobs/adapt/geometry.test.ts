// Projection, curvature, surface meshing and adaptation on surrogates of real CAD.
import { beforeAll, describe, expect, test } from 'vitest';
import { curvatureMetrics } from '../../../src/cpu/curvature.js';
import { jetsOnDevice, metricsOnDevice, nearestOnDevice } from '../../../src/gpu/geometry.js';
import {
  adapt,
  curvatureMetric,
  generate,
  project,
  writeSurrogate,
  type Mesh,
  type Surrogate,
} from '../../../src/index.js';
import { NearestFinder } from '../../../src/kernel/project/nearest.js';
import { networkFromMesh } from '../../../src/kernel/surrogate/from-facets/network-from-facets.js';
import { patchesOf } from '../../../src/kernel/surrogate/patches.js';
import { networkOf, surrogateOf } from '../../../src/kernel/surrogate/surrogate.js';
import { dominates } from '../../../src/math/metric-algebra.js';
import { Spectrum } from '../../../src/math/symmetric.js';
import { box } from '../../../src/mesh/box.js';
import { workplace } from '../../support/command.js';
import { withSession } from '../../support/engine.js';
import { expectValid, measureByTag, pointOf, simplices } from '../../support/expect-valid.js';
import { blockOf } from '../../support/meshes.js';
import { brepOf, sampled, sharpWing, type Build } from '../../support/modeller.js';
import {
  BACKENDS,
  mapped,
  pointsOf,
  pointsOnTag,
  quarterRing,
  randomStream,
  sphere,
  tensorOf,
  withRegions,
} from '../../support/shapes.js';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The solid of `quarterRing`. */
const pipe: Build = (make) => {
  const ring = make.cut(make.cylinder(2, 1), make.cylinder(1, 3, [0, 0, -1]));
  return make.cut(
    make.cut(ring, make.box([6, 3, 3], [-3, -3, -1])),
    make.box([3, 6, 3], [-3, -3, -1]),
  );
};
const BUILDS = {
  pipe,
  ball: (make) => make.sphere(2),
  rod: (make) => make.cylinder(0.5, 20),
  torus: (make) => make.torus(3, 1),
  cone: (make) => make.cone(1, 2),
  wing: sharpWing,
  shell: (make) => make.cut(make.sphere(1), make.sphere(0.999)),
  rounded: (make) => make.fillet(make.box([1, 1, 1], [-0.5, -0.5, -0.5]), 0.4),
} satisfies Record<string, Build>;
const geometries = {} as Record<keyof typeof BUILDS, Surrogate>;

beforeAll(async () => {
  for (const [name, build] of Object.entries(BUILDS)) {
    geometries[name as keyof typeof BUILDS] = (await sampled(build)).surrogate;
  }
});

const most = (values: Iterable<number>) =>
  [...values].reduce((top, x) => Math.max(top, Math.abs(x)), 0);
const total = (measures: Record<number, number>) => Object.values(measures).reduce((a, b) => a + b);
const offTorus = ([x, y, z]: number[]) => Math.hypot(Math.hypot(x, y) - 3, z) - 1;
const radiusOf = ([x, y]: number[]) => Math.hypot(x, y);

function cloud(count: number, reach: number) {
  const random = randomStream(7);
  return Array.from({ length: count }, () => [0, 1, 2].map(() => reach * (2 * random() - 1)));
}

/** The volume inside a closed surface: positive if its triangles point outward. */
const enclosed = (mesh: Mesh) =>
  simplices(mesh, 3).reduce((sum, { nodes }) => {
    const [a, b, c] = nodes.map((node) => pointOf(mesh, node));
    return (
      sum +
      a.reduce(
        (s, x, k) => s + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
        0,
      ) /
        6
    );
  }, 0);

test('the geometry kernels agree with their f64 twins', () =>
  withSession(async (session) => {
    const patches = patchesOf(networkOf(geometries.cone));
    const points = Float64Array.from(cloud(400, 2).flat());
    for (const isPatches of [true, false]) {
      const patchIds = Uint32Array.from(patches.entityOfPatch.keys()).filter(
        (patch) => patch < patches.triangleCount === isPatches,
      );
      const finder = new NearestFinder(patches, patchIds);
      const [wanted, found] = [
        finder.findAll(points),
        await nearestOnDevice(session, patches, finder.tree, points),
      ];
      expect(found.patchIds).not.toContain(-1);
      expect(most(found.distances.map((gap, i) => gap - wanted.distances[i]))).toBeLessThan(1e-5);

      const jets = await jetsOnDevice(session, patches, wanted);
      const sag = { tolerance: 0.01 };
      const metrics = [
        await metricsOnDevice(session, patches, wanted, sag),
        curvatureMetrics(patches, wanted, sag),
      ];
      wanted.patchIds.forEach((patch, i) => {
        finder.projector.evaluate(patch, wanted.parameters[2 * i], wanted.parameters[2 * i + 1]);
        for (const k of isPatches ? finder.projector.jet.keys() : [0, 1, 2, 3, 4, 5, 9, 10, 11]) {
          expect(jets[18 * i + k]).toBeCloseTo(finder.projector.jet[k], 4);
        }
        const [first, second] = metrics.map((all) => all.subarray(6 * i, 6 * i + 6));
        expect([dominates(first, second, 1.02), dominates(second, first, 1.02)]).toEqual([
          true,
          true,
        ]);
      });
    }
  }));

describe.each(BACKENDS)('on %s', (backend) => {
  test('points project on a torus, with its normals, in f64', async () => {
    const points = cloud(2000, 4);
    const closest = await project(geometries.torus, points.flat(), { backend });
    expect(
      most(points.map((point, i) => Math.abs(offTorus(point)) - closest.distances[i])),
    ).toBeLessThan(3e-5);
    const again = await project(geometries.torus, closest.points, { backend });
    expect(most(again.distances)).toBeLessThan(1e-11);
    const lifted = points.map((_, i) =>
      offTorus(
        [0, 1, 2].map((k) => closest.points[3 * i + k] + 0.5 * closest.directions[3 * i + k]),
      ),
    );
    expect(most(lifted.map((height) => height - 0.5))).toBeLessThan(1e-4);
  });

  test.each([project, curvatureMetric])('a query reports where it ran (%#)', async (query) => {
    const { report } = await query(geometries.torus, [3, 4, 0], { backend });
    expect(report).toMatchObject({ status: 'done', notes: [] });
    expect(report.traffic?.dispatches > 0).toBe(backend === 'gpu');
  });

  test('projection keeps to the face or curve asked for, across no thin wall', async () => {
    const [inner] = (await project(geometries.shell, [0.3, 0.2, 0.1], { backend })).tags;
    const { points } = await project(geometries.shell, [1, 2, 2], { faces: [inner], backend });
    expect(Math.hypot(...points)).toBeCloseTo(0.999, 5);
    const curves = networkOf(geometries.rod).curves.map(({ tag }) => tag);
    const onRim = await project(geometries.rod, [3, 4, 2], { curves, backend });
    [0.3, 0.4, 0].forEach((x, k) => expect(onRim.points[k]).toBeCloseTo(x, 4));
    await expect(project(geometries.rod, [0, 0, 0], { faces: [99] })).rejects.toThrow(
      /no face with the tag 99/,
    );
    await expect(project(geometries.rod, [0, NaN, 0])).rejects.toThrow(/point 1 has NaN/);
  });

  test.each([
    ['ball', [1, 1, 1], 2, 2],
    ['rod', [1, 1, 7], 0.5, 50],
    ['torus', [3, 4, 0], 1, 4],
    ['torus', [0.6, 0.8, 0], 1, 2],
  ] as const)(
    'the curvature of a %s at %j has radii %d and %d',
    async (name, point, small, large) => {
      const { values } = await curvatureMetric(geometries[name], point, {
        tolerance: 0.01,
        backend,
      });
      const spectrum = new Spectrum();
      spectrum.decompose(values);
      const radii = spectrum.values
        .map((value) => value ** -0.5 / (2 * Math.sqrt(0.01 * 1.99)))
        .sort();
      [small, small, large].forEach((radius, k) =>
        expect(Math.abs(radii[k] / radius - 1)).toBeLessThan(0.02),
      );
    },
  );

  test('a torus is meshed on its surface, closed and outward', async () => {
    const { mesh, report } = await generate(geometries.torus, {
      surface: true,
      tolerance: 0.005,
      backend,
    });
    expect(report).toMatchObject({ status: 'converged', backend });
    expect(report.traffic?.dispatches > 0).toBe(backend === 'gpu');
    expect(most(pointsOf(mesh).map(offTorus))).toBeLessThan(3e-5);
    expect(enclosed(mesh) / (6 * Math.PI ** 2)).toBeCloseTo(1, 1);
    expect(simplices(mesh, 3).length).toBe(2 * pointsOf(mesh).length);
    expect(report.conformity.qmin).toBeGreaterThan(0.6);
    expectValid(mesh);
  });

  test('a wing keeps its sharp trailing edge, and needs fewer triangles when they may stretch', async () => {
    const run = (anisotropic: boolean) =>
      generate(geometries.wing, { surface: true, anisotropic, backend });
    const [round, stretched] = [await run(false), await run(true)];
    expect(stretched.report.cells).toBeLessThan(round.report.cells / 2);
    for (const { mesh } of [round, stretched]) {
      expect(Object.keys(measureByTag(mesh))).toEqual(['1', '2', '3']);
      expect(Object.values(measureByTag(mesh, 2)).sort()[0]).toBeCloseTo(2, 10);
      expect(enclosed(mesh) / enclosed(round.mesh)).toBeCloseTo(1, 1);
      expectValid(mesh);
    }
  });

  test('a volume stays on the CAD, with its own tags and an interface that the CAD lacks', async () => {
    const input = withRegions(quarterRing(2, 3, 2), (_x, _y, z) => (z < 0.5 ? 1 : 2));
    // One tag for the walls' lower halves, which no edge of the CAD bounds, and one for the rest.
    const triangles = simplices(input, 3);
    blockOf(input, 'triangle').tags = Int32Array.from(triangles, ({ nodes, tag }) =>
      tag <= 2 ? (nodes.every((node) => pointOf(input, node)[2] <= 0.5) ? 70 : 80) : 90,
    );
    const metric = (_x: number, _y: number, z: number) =>
      tensorOf([0.2, 0.2, 0.02 + 0.3 * Math.abs(z - 0.5)]);
    const { mesh, report } = await adapt(input, { metric, geometry: geometries.pipe, backend });
    const onWalls = [70, 80].flatMap((tag) => pointsOnTag(mesh, 3, tag)).map(radiusOf);
    expect(most(onWalls.map((radius) => radius - Math.round(radius)))).toBeLessThan(1e-5);
    expect(measureByTag(mesh, 3)[70] / ((3 * Math.PI) / 4)).toBeCloseTo(1, 2);
    for (const tag of [1, 2])
      expect(measureByTag(mesh)[tag] / ((3 * Math.PI) / 8)).toBeCloseTo(1, 2);
    expect(report.conformity.unit).toBeGreaterThan(97);
    expectValid(mesh);
  });
});

test('a planar mesh stays on the curves of its geometry', async () => {
  const geometry = surrogateOf(networkFromMesh(quarterRing(1, 64), 40));
  const { mesh } = await adapt(quarterRing(2, 3), { metric: 0.1, geometry, backend: 'cpu' });
  const radii = [1, 2].flatMap((tag) => pointsOnTag(mesh, 2, tag)).map(radiusOf);
  expect(radii.length).toBeGreaterThan(80);
  expect(most(radii.map((radius) => radius - Math.round(radius)))).toBeLessThan(1e-8);
  expectValid(mesh);
});

test('a quilt spares a sliver face its tiny elements', async () => {
  const build: Build = (make) => make.fillet(make.box([1, 1, 1]), 0.499, [1, 3, 5, 7]);
  const run = async (quiltAngle?: number) =>
    generate((await sampled(build, { quiltAngle })).surrogate, { surface: true, backend: 'cpu' });
  const [plain, quilted] = [await run(), await run(5)];
  expect(plain.report.conformity.qmin).toBeLessThan(0.1);
  expect(quilted.report.conformity.qmin).toBeGreaterThan(0.5);
  expectValid(plain.mesh);
  expectValid(quilted.mesh);
});

test('a cone keeps its tip, and a size is followed', async () => {
  const { mesh, report } = await generate(geometries.cone, {
    surface: true,
    metric: 0.1,
    tolerance: 0.05,
    backend: 'cpu',
  });
  expect(Math.max(...pointsOf(mesh).map(([, , z]) => z))).toBeCloseTo(2, 9);
  expect(total(measureByTag(mesh)) / (Math.PI * (1 + Math.sqrt(5)))).toBeCloseTo(1, 2);
  expect(report.cells / report.predictedCells).toBeCloseTo(1, 0);
  expectValid(mesh);
});

test('a mesh that is inside out, and crosses the edges between smooth faces, is classified', async () => {
  const { points } = await project(
    geometries.rounded,
    sphere(7).coordinates.map((x) => 0.6 * x),
  );
  const input = { ...sphere(7), coordinates: points };
  blockOf(input, 'triangle').nodes.reverse();
  const { mesh, report } = await adapt(input, {
    metric: 0.06,
    geometry: geometries.rounded,
    backend: 'cpu',
  });
  expect(most((await project(geometries.rounded, mesh.coordinates)).distances)).toBeLessThan(1e-10);
  expect(Math.sign(enclosed(mesh))).toBe(Math.sign(enclosed(input)));
  expect(report.conformity.unit).toBeGreaterThan(98);
  expectValid(mesh);
});

test('vertices a little off the CAD are put on it, and a thin layer behind them gives way', async () => {
  // The wall is 2e-3 inside the hole, and the first layer is a twentieth of that thick.
  const radii = [0.998, 0.9981, 0.9984, 0.999, 1.003, 1.1, 2];
  const input = mapped(box(6, 12, 2), (r, turn, z) => {
    const radius = radii[Math.round(6 * r)];
    return [radius * Math.cos((turn * Math.PI) / 2), radius * Math.sin((turn * Math.PI) / 2), z];
  });
  const { mesh, report } = await adapt(input, {
    metric: 0.3,
    geometry: geometries.pipe,
    backend: 'cpu',
  });
  expect(most(pointsOnTag(mesh, 3, 1).map((point) => radiusOf(point) - 1))).toBeLessThan(1e-5);
  expect(report.status).toBe('converged');
  expectValid(mesh);
});

test.each([
  [(x: number) => x / 25.4, /25.4 times smaller, as between millimetres and inches/],
  [(x: number) => x * 1000, /1000 times larger/],
  [(x: number) => x + 0.1, /is 0.1\d* away. Their boxes are about 0.17\d apart/],
])(
  'a mesh that is off the CAD is refused, with the distance and the cause',
  async (change, message) => {
    const input = mapped(quarterRing(2, 6, 2), (...point) => point.map(change));
    const job = adapt(input, { metric: 1e3, geometry: geometries.pipe, backend: 'cpu' });
    await expect(job).rejects.toMatchObject({
      code: 'invalid-geometry',
      message: expect.stringMatching(message),
    });
  },
);

test('the command meshes a CAD file, and adapts on a saved surrogate', async () => {
  const { cavitas, mesh, folder } = await workplace({ 'pipe.mesh': quarterRing(2, 3, 2) });
  writeFileSync(join(folder, 'pipe.brep'), await brepOf(pipe));
  writeFileSync(join(folder, 'pipe.surrogate'), writeSurrogate(geometries.pipe));
  expect(cavitas('mesh pipe.brep -o skin.mesh --surface --size 0.1').status).toBe(0);
  expect(total(measureByTag(await mesh('skin.mesh'))) / (3 * Math.PI + 2)).toBeCloseTo(1, 2);
  expect(cavitas('adapt pipe.mesh -o out.mesh --size 0.2 --geometry pipe.surrogate').status).toBe(
    0,
  );
  const adapted = await mesh('out.mesh');
  expect(most(pointsOnTag(adapted, 3, 2).map((point) => radiusOf(point) - 2))).toBeLessThan(1e-5);
  expectValid(adapted);
  expectValid(await mesh('skin.mesh'));
});
