import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adapt, extrude, slice, type Mesh } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { workplace } from '../../support/command.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { enclosedVolume, expectNear, placesOf } from '../../support/meshed.js';
import {
  mapped,
  pointsOf,
  quarterRing,
  shaken,
  sphere,
  withRegions,
} from '../../support/shapes.js';

const linear = (point: number[]) => point.reduce((sum, x, k) => sum + (k + 1) * x, 1);
const withFields = (mesh: Mesh): Mesh => ({
  ...mesh,
  fields: {
    u: {
      at: 'nodes',
      kind: 'scalar',
      components: 1,
      values: Float64Array.from(pointsOf(mesh), linear),
    },
    x: { at: 'nodes', kind: 'vector', components: mesh.dimension, values: mesh.coordinates },
    region: {
      at: 'cells',
      kind: 'scalar',
      components: 1,
      values: Float64Array.from(mesh.elements.at(-1)!.tags),
    },
  },
});

test.each([[[2, 3]], [[2, 3, 2]]])(
  'a mesh of %j is extruded, and comes back at each step',
  (divisions) => {
    const input = withFields(withRegions(quarterRing(...divisions), (x, y) => (x > y ? 11 : 12)));
    const { dimension } = input;
    input.tagNames = [{ dimension: dimension - 1, tag: 1, name: 'hub' }];
    const { mesh } = extrude(input, { from: -1, to: 2, steps: 2 });
    expectValid(mesh);
    for (const size of [dimension, dimension + 1]) {
      const after = measureByTag(mesh, size + 1);
      for (const [tag, before] of Object.entries(measureByTag(input, size)))
        expectNear(after[+tag], 3 * before);
    }
    expect(mesh.tagNames).toEqual(
      ['hub', 'start', 'end'].map((name, k) => ({ dimension, tag: [1, 13, 14][k], name })),
    );
    expect(mesh.fields!.x.components).toBe(dimension + 1);
    for (const time of [-1, 0.5, 2, 2 + 1e-12]) {
      const { mesh: cut } = slice(mesh, time);
      for (const size of [dimension, dimension + 1])
        expect(placesOf(cut, size).sort()).toEqual(placesOf(input, size).sort());
      expect(cut.tagNames).toEqual(input.tagNames);
      expect(cut.fields!.x.values).toEqual(cut.coordinates);
    }
  },
);

test('any cut of a growing cube is valid, faces outward, and has its size, tags and fields', async () => {
  const { mesh: irregular } = await adapt(
    withRegions(box(2, 1, 1, 1), (x) => (x < 0.5 ? 11 : 12)),
    { metric: 0.55, backend: 'cpu' },
  );
  const input = withFields(
    mapped(irregular, (x, y, z, t) => [x + 0.5 * t, y, z, t].map((value) => value / (2 - t))),
  );
  const times = pointsOf(input).map(([, , , t]) => t);
  const nearVertex = fc
    .tuple(fc.constantFrom(...times), fc.constantFrom(0, 1e-16, -1e-13, 1e-9, -1e-7, 1e-6))
    .map(([t, off]) => Math.min(1, Math.max(0, t + off)));
  const property = fc.property(
    fc.oneof(nearVertex, fc.double({ min: 0, max: 1, noNaN: true })),
    (time) => {
      const { mesh } = slice(input, time);
      expectValid(mesh);
      const side = (1 + time) / 2;
      expectNear(measureByTag(mesh)[11], side ** 3 / 2, 1e-6);
      expectNear(enclosedVolume(mesh), side ** 3, 1e-6);
      expect(Object.keys(measureByTag(mesh, 3))).toEqual(['1', '2', '3', '4', '5', '6']);
      pointsOf(mesh).forEach((point, v) =>
        expect(mesh.fields!.u.values[v]).toBeCloseTo(linear([...point, time]), 6),
      );
      expect([...mesh.fields!.region.values]).toEqual([...mesh.elements.at(-1)!.tags]);
    },
  );
  fc.assert(property, { seed: 9, numRuns: 40 });
});

test('tetrahedra are cut into triangles, and a planar mesh saved in 3D is extruded', () => {
  const { mesh } = slice(shaken(box(3, 3, 3), 0.2), 0.34);
  expectValid(mesh);
  expectNear(measureByTag(mesh)[1], 1);
  expectNear(
    measureByTag(
      extrude(
        mapped(mesh, (x, y) => [x, y, 7]),
        { to: 2 },
      ).mesh,
    )[1],
    2,
  );
});

test('bad times and meshes are refused', () => {
  expect(() => slice(box(1, 1, 1, 1), 1.5)).toThrow(
    /no cells at the time 1.5. It runs from 0 to 1/,
  );
  expect(() => slice(box(1, 1, 1), NaN)).toThrow(/must be a number/);
  expect(() => slice(box(1, 1), 0.5)).toThrow(/fills 3 or 4 dimensions/);
  expect(() => extrude(box(1, 1, 1, 1))).toThrow(/fills 2 or 3 dimensions/);
  expect(() => extrude(sphere(2))).toThrow(/cells of 2 in 3/);
  expect(() => extrude(box(1, 1), { from: 1 })).toThrow(/run forward/);
  expect(() => extrude(box(1, 1), { steps: 0.5 })).toThrow(/whole number/);
  expect(() => extrude(box(1, 1), { steps: 1e12 })).toThrow(/Take fewer steps/);
});

test('the commands extrude, adapt, check and slice, with a solution', async () => {
  const { cavitas, mesh } = await workplace({ 'room.vtu': withFields(box(1, 1, 1)) });
  expect(cavitas('extrude room.vtu -o all.mesh --from -1 --steps 2').status).toBe(0);
  expect(cavitas('adapt all.mesh --solution all.sol -o next.mesh --size 0.7').status).toBe(0);
  expect(
    JSON.parse(cavitas('check next.mesh --size 0.7 --json').stdout).conformity.unit,
  ).toBeGreaterThan(70);
  expect(cavitas('slice next.mesh --solution next.sol --time -0.3 -o now.vtu').status).toBe(0);
  const now = await mesh('now.vtu');
  expectValid(now);
  const [{ values }] = Object.values(now.fields!);
  pointsOf(now).forEach((point, v) => expect(values[v]).toBeCloseTo(linear(point), 9));
  expect(cavitas('extrude room.vtu -o all.vtu')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no 4D meshes/),
  });
  expect(cavitas('slice next.mesh --time 3 -o now.vtu').status).toBe(2);
});
