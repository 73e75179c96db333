import fc from 'fast-check';
import { expect, test } from 'vitest';
import { buildSurrogate, healCad, readCad, writeCad } from '../../../src/cad.js';
import { generate, readSurrogate, writeSurrogate } from '../../../src/index.js';
import { measureByTag } from '../../support/expect-valid.js';
import {
  brick,
  circle,
  expectHeld,
  expectNear,
  meshed,
  polyline,
  rectangle,
  together,
} from '../../support/meshed.js';
import { cadOf, sampled } from '../../support/modeller.js';
import { BACKENDS, pointsOf, randomStream, withRegions } from '../../support/shapes.js';

test.each(BACKENDS)('closed curves are filled, less their holes, on %s', async (backend) => {
  const curves = together(
    rectangle([0, 0], [4, 2]),
    circle(0.6, 24, [1, 1], 2),
    circle(0.3, 16, [1, 1], 3),
  );
  const { mesh, measures, qmin, report } = await meshed(curves, { backend, tolerance: 0.002 });
  expect(report.backend).toBe(backend);
  expect(report.traffic?.dispatches > 0).toBe(backend === 'gpu');
  expect(mesh.dimension).toBe(2);
  expectNear(measures[1], 8 - 0.36 * Math.PI, 0.002);
  expectNear(measures[2], 0.09 * Math.PI, 0.01);
  expectNear(measureByTag(mesh, 2)[2], 1.2 * Math.PI, 0.002);
  expect(qmin).toBeGreaterThan(0.6);
});

test('a planar CAD face is filled, at any height or tilt, and so are CAD wires', async () => {
  const corners = (z: number, rise = 0): [number, number, number][] => [
    [0, 0, z],
    [2, 0, z],
    [2, 2, z + rise],
    [0, 2, z + rise],
  ];
  for (const z of [0, 3]) {
    const { surrogate } = await sampled((make) =>
      make.cut(make.planarFace(make.polygon(corners(z))), make.cylinder(0.5, 9, [1, 1, -1])),
    );
    const { mesh, measure } = await meshed(surrogate);
    expect(mesh.dimension).toBe(z === 0 ? 2 : 3);
    expectNear(measure, 4 - Math.PI / 4, 0.005);
    expectNear(
      (await meshed(surrogate, { farfield: { shape: 'box', bounds: [-1, -1, 3, 3] } })).measure,
      12,
    );
  }
  const tilted = await sampled((make) => make.planarFace(make.polygon(corners(0, 1.5))));
  expectNear((await meshed(tilted.surrogate)).measure, 5);
  const wires = await sampled((make) =>
    make.group(
      make.polygon(corners(0)),
      make.polygon([
        [0.5, 0.5, 0],
        [1.5, 0.5, 0],
        [1, 1.5, 0],
      ]),
    ),
  );
  expectNear((await meshed(wires.surrogate)).measure, 3.5);
});

test.each(['step', 'iges'] as const)(
  'curves saved as %s, with ends a little apart, are filled',
  async (format) => {
    const drawn = await cadOf((make) =>
      make.group(
        make.spline(
          [
            [0, 0, 0],
            [1, 2, 0],
            [2, 0, 0],
          ],
          2,
        ),
        make.polygon(
          [
            [2, 1e-6, 0],
            [1, -1, 0],
            [0, 0, 0],
          ],
          false,
        ),
      ),
    );
    const { model } = await readCad((await writeCad(drawn, { format })).bytes, { curves: true });
    const { surrogate } = await buildSurrogate((await healCad(model)).model);
    const { mesh, measure } = await meshed(readSurrogate(writeSurrogate(surrogate)), {
      tolerance: 1e-4,
    });
    expectNear(measure, 4 / 3 + 1, 1e-3);
    expect(Object.keys(measureByTag(mesh, 2))).toHaveLength(3);
  },
);

test('a planar mesh gives its outline and its regions', async () => {
  const { measures } = await meshed(
    withRegions(brick([0, 0], [4, 1], [4, 1]), (x) => (x < 1 ? 7 : 3)),
  );
  expectNear(measures[7], 1);
  expectNear(measures[3], 3);
});

test('a far field circle goes round a frozen outline, and can be curved', async () => {
  const body = circle(1, 40);
  const farfield = { shape: 'sphere', size: 5 } as const;
  const { mesh, measure } = await meshed(body, { farfield, freeze: [1], tolerance: 0.001 });
  expectHeld(mesh, body, 2);
  expectNear(measure, Math.PI * (200 - 1), 0.005);
  const { report } = await generate(body, { farfield, order: 3, backend: 'cpu' });
  expect(report.curving!.jacobians.least).toBeGreaterThan(0);
});

test('kept triangles and embedded curves are met node for node, at the boundary too', async () => {
  const keep = withRegions(brick([0, 0], [1, 1], [5, 5]), () => 9);
  const embed = [
    polyline(
      [
        [2, 0],
        [2, 2],
      ],
      false,
      1,
    ),
    polyline(
      [
        [3, 0.5],
        [3.5, 1.5],
      ],
      false,
      8,
    ),
  ];
  const { mesh, measures, report } = await meshed(rectangle([0, 0], [4, 2]), { keep, embed });
  expectHeld(mesh, keep, 3);
  expectNear(measures[9], 1);
  expectNear(measures[1] + (measures[2] ?? 0), 7);
  expect(Object.keys(measures)).toEqual(['1', '9']);
  expectNear(measureByTag(mesh, 2)[8], Math.hypot(0.5, 1));
  expect(report.notes.join()).toMatch(/curve tags of the embedded mesh were in use: 1 is now/);
});

test('random star-shaped polygons have their areas', async () => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.integer({ min: 5, max: 60 }),
    async (seed, count) => {
      const random = randomStream(seed);
      const radii = Array.from({ length: count }, () => 0.1 + random());
      const outline = polyline(
        pointsOf(circle(1, count)).map((point, k) => point.map((x) => x * radii[k])),
        true,
      );
      const area = radii.reduce(
        (sum, radius, k) =>
          sum + (radius * radii[(k + 1) % count] * Math.sin((2 * Math.PI) / count)) / 2,
        0,
      );
      expectNear((await meshed(outline, { featureAngle: 0.01 })).measure, area, 1e-6);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 15 });
});
