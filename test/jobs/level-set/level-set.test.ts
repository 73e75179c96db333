import { describe, expect, test } from 'vitest';
import { adaptToLevelSet, type LevelSetOptions, type Mesh } from '../../../src/index.js';
import { cutAlong } from '../../../src/jobs/level-set/cut.js';
import { withSides } from '../../../src/jobs/level-set/sides.js';
import { UncutBoundary } from '../../../src/jobs/level-set/walls.js';
import { box } from '../../../src/mesh/box.js';
import { simplicesOf } from '../../../src/mesh/simplices.js';
import { workplace } from '../../support/command.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { fieldOf, withFields } from '../../support/fields.js';
import { expectNear } from '../../support/meshed.js';
import { blockOf } from '../../support/meshes.js';
import {
  pointsOf,
  pointsOnTag,
  quarterRing,
  randomStream,
  sphere,
  withRegions,
} from '../../support/shapes.js';
import { voxels } from '../../support/voxels.js';

const ball = (...point: number[]) => Math.hypot(...point.map((x) => x - 0.5)) - 0.3;

async function parted(input: Mesh, options: Partial<LevelSetOptions> = {}) {
  const { mesh, report } = await adaptToLevelSet(input, {
    field: 'phi',
    backend: 'cpu',
    ...options,
  });
  expectValid(mesh);
  return { mesh, report, measures: measureByTag(mesh) };
}

describe('adapting to a level set', () => {
  test("gives a sphere's volume within 1%, in good cells", async () => {
    const { mesh, report, measures } = await parted(withFields(box(10, 10, 10), { phi: ball }));
    expectNear(measures[1], (4 / 3) * Math.PI * 0.3 ** 3, 0.01);
    expectNear(measures[1] + measures[2], 1);
    expectNear(report.regions[0].measure, measures[1]);
    expect(mesh.tagNames!.map(({ name }) => name)).toEqual(['below', 'above', 'interface']);
    for (const point of pointsOnTag(mesh, 3, report.interfaceTag))
      expect(Math.abs(ball(...point))).toBeLessThan(0.002);
    expect(report.conformity.qmin).toBeGreaterThan(0.45);
    expect(report.conformity.qmean).toBeGreaterThan(0.85);
  });

  test('cuts a plane mesh at any level, to a given size and in parts, and carries its fields', async () => {
    const input = withFields(box(16, 16), { phi: ball, ramp: (x, y) => 2 * x - y });
    const { mesh, report, measures } = await parted(input, { iso: 0.1, metric: 0.03, parts: 2 });
    expectNear(measures[1], Math.PI * 0.4 ** 2, 0.002);
    expect(report.conformity.unit).toBeGreaterThan(95);
    expect(Object.keys(mesh.fields!)).toEqual(['phi', 'ramp']);
    pointsOf(mesh).forEach(([x, y], v) =>
      expect(mesh.fields!.ramp.values[v]).toBeCloseTo(2 * x - y, 9),
    );
  });

  test("keeps a flat contour flat, and the walls' tags and the regions that it crosses", async () => {
    const regions = withRegions(box(4, 4, 4), (_x, _y, z) => (z < 0.5 ? 7 : 9));
    const input = withFields(regions, { phi: (x, y) => x + 0.3 * y - 0.57 });
    const { mesh, measures } = await parted(input);
    [0.21, 0.29, 0.21, 0.29].forEach((volume, k) => expectNear(measures[k + 1], volume));
    expect(mesh.tagNames![1].name).toBe('7_above');
    for (let side = 1; side <= 6; side++) expectNear(measureByTag(mesh, 3)[side], 1);
  });

  test('leaves a curved wall smooth where the contour meets it', async () => {
    const ring = quarterRing(4, 12);
    const radii = pointsOf(ring).map((point) => Math.hypot(...point));
    const input = withFields(ring, { phi: (x, y) => y - 0.77 * x });
    const { mesh } = await parted(input, { metric: 0.03 });
    const furthest = pointsOf(mesh).map((point) => Math.hypot(...point));
    const onWall = furthest.filter((radius) => radius > Math.max(...radii) - 0.01);
    expect(Math.max(...radii) - Math.min(...onWall)).toBeLessThan(1e-4);
  });

  test('cuts a surface, whose cap keeps its area', async () => {
    const { measures } = await parted(withFields(sphere(6), { phi: (_x, _y, z) => 0.4 - z }), {
      tolerance: 0.004,
    });
    expectNear(measures[1], 2 * Math.PI * 0.6, 0.01);
  });

  test('grows layers on the interface, on the device too', async () => {
    const metric = { from: 'wall', tags: ['interface'], firstHeight: 0.004 } as const;
    const input = withFields(box(8, 8), { phi: (_x, y) => y - 0.47 });
    const { mesh, report } = await parted(input, { metric, backend: 'gpu' });
    expect(report.backend).toBe('gpu');
    expect(report.traffic?.dispatches).toBeGreaterThan(0);
    const heights = pointsOf(mesh).map(([, y]) => Math.abs(y - 0.47));
    expect(Math.min(...heights.filter((height) => height > 1e-9))).toBeLessThan(0.006);
  });

  test('takes a metric at the nodes, and a recipe, from the uncut mesh', async () => {
    const input = withFields(box(12, 3), { phi: (x, y) => x + y - 0.9 });
    const sized = await parted(input, { metric: fieldOf(input, 'nodes', () => 0.05) });
    expectNear(sized.report.cells, 1 / (0.05 ** 2 * 0.433), 0.2);
    const implied = await parted(input, { metric: { from: 'implied', scale: 0.25 } });
    expectNear(implied.report.cells, 16 * 72, 0.25);
  });

  test('gives a density on hexahedra the volume of its solid cells', async () => {
    const input = voxels([16, 16, 16], 1 / 16, (...point) => +(ball(...point) < 0));
    const solid = input.fields!.density.values.reduce((sum, value) => sum + value) / 16 ** 3;
    const { report, measures } = await parted(input, { field: 'density', metric: 0.2, hmin: 0.04 });
    expect(report.iso).toBeCloseTo(0.5);
    expectNear(measures[2], solid, 0.02);
  });

  test('cuts any field conformingly, with values on the level too', () => {
    const random = randomStream(5);
    for (let trial = 0; trial < 30; trial++) {
      const input = trial % 2 ? box(5, 4) : box(3, 3, 2);
      const draw = () => (trial % 3 ? random() - 0.5 : Math.floor(3 * random()) - 1);
      const heights = Float64Array.from(pointsOf(input), draw);
      const cut = cutAlong(input, heights, new UncutBoundary(simplicesOf(input), 40, []));
      const { mesh, interfaceTag } = withSides(cut);
      expectValid(mesh);
      expectNear(measureByTag(mesh)[1] + measureByTag(mesh)[2], 1);
      expect(blockOf(mesh, trial % 2 ? 'line' : 'triangle').tags).toContain(interfaceTag);
    }
  });

  test.each([
    [{ iso: 2 }, /nowhere above 2, so that side of the threshold is empty.*from -0.3 to 0.407/],
    [{ iso: -0.3 }, /nowhere below -0.3/],
    [{ field: 'one' }, /"one" is 1 everywhere/],
    [{ field: 'psi' }, /no field "psi". It has "phi", "one"\./],
    [{ iso: NaN }, /iso must be a number/],
  ])('refuses %o', async (options, message) => {
    const input = withFields(box(2, 2), { phi: ball, one: () => 1 });
    await expect(parted(input, options)).rejects.toThrow(message);
  });

  test('is a flag of the command', async () => {
    const place = await workplace({ 'in.vtu': withFields(box(12, 12), { phi: ball }) });
    const run = place.cavitas('adapt in.vtu --level-set phi --iso -0.1 -o out.msh --backend cpu');
    expect(run.stdout).toMatch(/region +1 "below": \d+ cells, measuring 0\.12[56]/);
    expectValid(await place.mesh('out.msh'));
    const empty = place.cavitas('adapt in.vtu --level-set phi --iso 9 -o out.msh');
    expect([empty.status, empty.stderr]).toEqual([1, expect.stringMatching(/in.vtu: .*is empty/)]);
    expect(place.cavitas('adapt in.vtu --iso 1 --size 1 -o out.msh').status).toBe(2);
  });
});
