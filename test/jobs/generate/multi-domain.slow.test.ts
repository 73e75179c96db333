import { expect, test } from 'vitest';
import { check, generate, type Mesh } from '../../../src/index.js';
import { measureByTag, simplices } from '../../support/expect-valid.js';
import { brick, expectHeld, expectNear, meshed, polyline, shell } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { sampled } from '../../support/modeller.js';
import { mapped, pointsOf, sphere, withRegions } from '../../support/shapes.js';

const cube = shell([0, 0, 0], [2, 2, 2]);
const COARSE = { hmax: 0.6 };
const tagged = (mesh: Mesh) => withRegions(mesh, () => 9);
const sheet = (divisions: number, map: (u: number, v: number) => number[], tag = 5) =>
  mapped(
    meshOf(
      pointsOf(brick([0, 0], [1, 1], [divisions, divisions])),
      block(
        'triangle',
        simplices(brick([0, 0], [1, 1], [divisions, divisions]), 3).map(({ nodes }) => nodes),
        tag,
      ),
    ),
    map,
  );

test.each([
  ['inside', [0.5, 0.5, 0.5], [1.5, 1.5, 1.5], 7],
  ['on a face', [0.5, 0.5, 0], [1.5, 1.5, 1], 7],
  ['in a corner', [0, 0, 0], [1, 1, 1], 7],
  ['as a whole slab', [0, 0, 0], [2, 2, 0.25], 7],
  ['outside, against a face', [2, 0.5, 0.5], [3, 1.5, 1.5], 8],
])('cells kept %s stay as they are, and the rest conforms', async (_, low, high, rest) => {
  const keep = tagged(brick(low, high, [4, 3, 2]));
  const { mesh, measures, qmean } = await meshed(cube, { ...COARSE, keep });
  expectHeld(mesh, keep, 4);
  expectNear(measures[9], 1);
  expectNear(measures[1], rest);
  expect(qmean).toBeGreaterThan(0.75);
  expectNear(
    Object.values(measureByTag(mesh, 3)).reduce((sum, one) => sum + one),
    rest === 8 ? 29 : 24,
  );
});

test.each([0.5, 0.44, 0.48, 0.52, 0.3])(
  'a mesh of a part of a CAD solid, of size %d, is kept on its curved faces',
  async (hmax) => {
    const whole = await sampled((make) => make.cylinder(1, 3));
    const part = await sampled((make) =>
      make.cut(make.cylinder(1, 1), make.box([2, 4, 4], [0.3, -2, -1])),
    );
    const keep = tagged((await meshed(part.surrogate, { hmax })).mesh);
    const { mesh, measure, qmin } = await meshed(whole.surrogate, { ...COARSE, keep });
    expectHeld(mesh, keep, 4);
    expectNear(measure, 3 * Math.PI, 0.02);
    expect(qmin).toBeGreaterThan(0.2);
  },
);

test('a kept surface is held on a face, across the solid, and as a closed region', async () => {
  const cases: [Mesh, number][] = [
    [sheet(5, (u, v) => [0.5 + u, 0.2 + v + 0.3 * u, 2]), 1],
    [sheet(4, (u, v) => [2 * u, 2 * v, 1]), 2],
    [mapped(sphere(3), (...point) => point.map((x) => 1 + x / 2)), 2],
  ];
  for (const [keep, regions] of cases) {
    const { mesh, measure, report } = await meshed(cube, { ...COARSE, keep });
    expectHeld(mesh, keep, 3);
    expectNear(measure, 8);
    expect(report.regions).toHaveLength(regions);
  }
});

test('embedded surfaces and curves are meshed anew, and change no region', async () => {
  const embed = [
    sheet(1, (u, v) => [2 * u, 0.5, 1.2 * v]),
    polyline(
      [
        [1, 1.5, 0],
        [1, 1.5, 1.5],
        [0.5, 1, 1.5],
      ],
      false,
      6,
    ),
    mapped(sphere(3), (...point) => point.map((x) => 1.55 + x / 4)),
  ];
  const { mesh, measures, qmin } = await meshed(cube, { hmax: 0.35, tolerance: 0.03, embed });
  expect(Object.keys(measures)).toEqual(['1']);
  expectNear(measures[1], 8);
  expectNear(measureByTag(mesh, 3)[5], 2.4);
  expectNear(measureByTag(mesh, 2)[6], 1.5 + Math.SQRT1_2);
  expect(simplices(mesh, 3).filter(({ tag }) => tag === 5).length).toBeGreaterThan(30);
  expect(simplices(mesh, 2).filter(({ tag }) => tag === 6).length).toBeGreaterThan(4);
  expect(qmin).toBeGreaterThan(0.35);
});

test('a far field goes round kept prisms, with pyramids on their quadrilaterals', async () => {
  const base = sheet(2, (u, v) => [u, v, 0]);
  const count = pointsOf(base).length;
  const points = [0, 0.3].flatMap((z) => pointsOf(base).map(([x, y]) => [x, y, z]));
  const keep = meshOf(
    points,
    block(
      'prism',
      simplices(base, 3).map(({ nodes }) => [...nodes, ...nodes.map((node) => node + count)]),
      1,
    ),
  );
  const { mesh, report } = await generate(null, {
    keep,
    farfield: { shape: 'box', bounds: [-2, -2, -2, 3, 3, 2] },
    backend: 'cpu',
    hmax: 1.5,
  });
  const counts = Object.fromEntries(mesh.elements.map(({ type, tags }) => [type, tags.length]));
  expect(counts).toMatchObject({ prism: 8, pyramid: 8 });
  expect(counts.quadrilateral).toBeUndefined();
  expect(await check(mesh, { backend: 'cpu' })).toMatchObject({
    faults: [],
    notes: expect.not.arrayContaining([expect.stringMatching(/missing/)]),
  });
  expectNear(report.regions[0].measure, 100 - 0.3 - (8 * 0.15 * 0.35 * 0.3) / 3);
  expectNear(
    Object.values(measureByTag(mesh, 3)).reduce((sum, one) => sum + one),
    130,
  );
});
