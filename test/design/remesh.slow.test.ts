import { expect, test } from 'vitest';
import { remesh, type Solid } from '../../src/cad.js';
import { adapt, check, curve, generate, type GenerateOptions, type Mesh } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import {
  ball,
  block,
  COARSE,
  CUBE,
  cut,
  drill,
  ELSEWHERE,
  fuse,
  group,
  offGeometry,
  revised,
  rod,
  SQUARE,
  surrogateOf,
  total,
} from '../support/designs.js';
import { expectValid, measureByTag, simplices } from '../support/expect-valid.js';
import { centresOf, fieldOf } from '../support/fields.js';
import { expectNear, placesOf } from '../support/meshed.js';
import { block as elements, meshOf } from '../support/meshes.js';
import { BACKENDS, pointsOf, randomStream, withRegions } from '../support/shapes.js';

const { PI } = Math;
const HOLED = cut(CUBE, drill(0.5, 0.5, 0.1));

function sharedCells(one: Mesh, other: Mesh, size: number) {
  const held = new Set(placesOf(other, size));
  return placesOf(one, size).filter((cell) => held.has(cell)).length;
}

test.each(BACKENDS)(
  'a small hole keeps over 80 percent of the cells, with every bit of their fields, on the %s',
  async (backend) => {
    const {
      mesh: bare,
      from,
      to,
    } = await revised(
      CUBE,
      { ...cut(CUBE, { ...drill(0.4, 0.5, 0.05), name: 'bore' }) },
      { metric: 0.1 },
    );
    const random = randomStream(3);
    const fields = {
      noise: fieldOf(bare, 'nodes', random),
      linear: fieldOf(bare, 'nodes', (x, y, z) => [x + 2 * y, z, 1]),
      height: fieldOf(bare, 'cells', (_x, _y, z) => z),
    };
    const old = { ...bare, fields };
    const { mesh, report } = await remesh(old, { from, to, backend, tolerance: 0.05 });
    expectValid(mesh);
    expect(report.backend).toBe(backend);
    expect(report.traffic?.dispatches > 0).toBe(backend === 'gpu');
    const count = simplices(old, 4).length;
    expect(report.keptCells + report.removedCells).toBe(count);
    expect(report.keptCells).toBeGreaterThan(0.8 * count);
    expect(sharedCells(old, mesh, 4)).toBeGreaterThanOrEqual(report.keptCells);
    expect(report.conformity!.qmin).toBeGreaterThan(0.3);
    expectNear(total(measureByTag(mesh)), 1 - PI * 0.05 ** 2, 1e-3);
    expect(await offGeometry(mesh, to, 3)).toBeLessThan(1e-9);

    const oldNode = new Map(pointsOf(old).map((point, node) => [point.join(), node]));
    pointsOf(mesh).forEach(([x, y, z], node) => {
      const { noise, linear } = mesh.fields!;
      if (Math.hypot(x - 0.4, y - 0.5) > 0.35)
        expect(noise.values[node]).toBe(fields.noise.values[oldNode.get([x, y, z].join())!]);
      expect(linear.values[3 * node]).toBeCloseTo(x + 2 * y, 9);
    });
    centresOf(mesh).forEach(([, , z], cell) =>
      expect(Math.abs(mesh.fields!.height.values[cell] - z)).toBeLessThanOrEqual(
        cell < report.keptCells ? 0 : 0.1,
      ),
    );

    // The new model numbers its faces otherwise, and the tags stay with their faces.
    const { tag } = report.newTags.find(({ dimension }) => dimension === 2)!;
    expect(mesh.tagNames).toEqual([{ dimension: 2, tag, name: 'bore' }]);
    const areas = measureByTag(mesh, 3);
    expect(tag).toBe(7);
    for (const side of [1, 2, 3, 4]) expectNear(areas[side], 1);
    for (const end of [5, 6]) expectNear(areas[end], 1 - PI * 0.05 ** 2, 1e-3);
    expectNear(areas[tag], 0.1 * PI, 0.03);
    expectNear(total(measureByTag(mesh, 2)), 12 + 0.2 * PI, 2e-3);
  },
);

/** Chords of this length take a known share from what is round. */
const SIZE = 0.14;
const PAIR = group(CUBE, block([2, 1, 1], [1, 0, 0]));
test.each<[string, Solid, Solid, number, GenerateOptions?]>([
  ['a hole that is filled', cut(CUBE, drill(0.5, 0.5, 0.2)), CUBE, 1],
  [
    'a hole that takes most of the body',
    CUBE,
    cut(CUBE, drill(0.5, 0.5, 0.4)),
    1 - 0.16 * PI * (1 - (SIZE / 0.4) ** 2 / 6),
  ],
  ['a notch across two edges', CUBE, cut(CUBE, block([2, 0.6, 2], [0.8, 0.4, -1])), 0.96],
  ['a boss', CUBE, fuse(CUBE, block([0.6, 0.6, 2], [0.4, 0.4, 0.5])), 1.04],
  ['a void', CUBE, cut(CUBE, block([0.6, 0.6, 0.6], [0.4, 0.4, 0.4])), 0.992],
  ['a void that is filled', cut(CUBE, ball(0.2, [0.5, 0.5, 0.5])), CUBE, 1],
  ['a lid that is raised', CUBE, block([1, 1, 1.5]), 1.5],
  ['a lid that is lowered', CUBE, block([1, 1, 0.5]), 0.5],
  ['a fillet', CUBE, { shape: 'fillet', of: CUBE, size: 0.2, edges: 1 }, 0.96 + 0.01 * PI],
  [
    'a larger ball',
    ball(0.6),
    ball(0.65),
    (4 / 3) * PI * 0.65 ** 3 * (1 - (3 / 8) * (SIZE / 0.65) ** 2),
  ],
  ['a new body', CUBE, group(CUBE, block([2.5, 1, 1], [2, 0, 0])), 1.5],
  ['a body that has gone', group(CUBE, ball(0.3, [2, 0, 0])), CUBE, 1],
  [
    'a hole into an interface',
    PAIR,
    group(cut(CUBE, block([3, 0.6, 0.6], [-1, 0.4, 0.4])), block([2, 1, 1], [1, 0, 0])),
    1.96,
  ],
  [
    'a model that was also moved',
    block([1, 1, 1.5]),
    { ...cut(block([1, 1, 1.5]), drill(0.3, 0.5, 0.1)), ...ELSEWHERE },
    1.5 - 0.015 * PI,
  ],
  ['a hole in a surface', CUBE, HOLED, 6 + 0.18 * PI, { surface: true }],
  ['a hole in a plane', SQUARE, cut(SQUARE, drill(0.5, 0.5, 0.1)), 1 - 0.01 * PI, { metric: 0.05 }],
  ['a notch in a plane', SQUARE, cut(SQUARE, drill(1, 0.5, 0.1)), 1 - 0.005 * PI, { metric: 0.05 }],
])('%s is meshed, and the rest kept', async (_, before, after, measure, options) => {
  const { mesh: old, from, to } = await revised(before, after, { metric: SIZE, ...options });
  const { mesh, report } = await remesh(old, { from, to, ...COARSE });
  expectValid(mesh);
  expectNear(total(measureByTag(mesh)), measure, 0.02);
  expect(await offGeometry(mesh, to, mesh.dimension)).toBeLessThan(1e-5);
  expect(report.keptCells).toBeGreaterThan(0);
  expect(report.conformity?.qmin ?? 1).toBeGreaterThan(0.25);
});

test('holes anywhere in a curved body leave a valid mesh of the right volume', async () => {
  const random = randomStream(17);
  const body = rod([0, 0, 0], [0, 0, 1.5], 0.6);
  const { mesh: old, from } = await revised(body, body, { metric: 0.2 });
  for (let trial = 0; trial < 6; trial++) {
    const [start, end] = [-2, 2].map((x) => [x, 0.8 * random() - 0.4, 1.5 * random()] as never);
    const to = await surrogateOf(cut(body, rod(start, end, 0.08 + 0.1 * random())));
    const { mesh } = await remesh(old, { from, to, ...COARSE });
    const anew = await generate(to, { ...COARSE, metric: 0.2 });
    expectValid(mesh);
    expectNear(total(measureByTag(mesh)), anew.report.regions[0].measure, 0.01);
    expect(await offGeometry(mesh, to, 3)).toBeLessThan(1e-5);
  }
});

test.each([
  [CUBE, 3],
  [SQUARE, 2],
])('the flow around a body that changes keeps its far field', async (body, size) => {
  const bounds = size === 3 ? [-2, -2, -2, 3, 3, 3] : [-2, -2, 3, 3];
  const after = cut(body, block([2, 0.7, 2], [0.7, 0.3, -1]));
  const {
    mesh: old,
    from,
    to,
  } = await revised(body, after, { metric: 0.25, hmax: 1.5, farfield: { shape: 'box', bounds } });
  const { mesh } = await remesh(old, { from, to, ...COARSE });
  expectValid(mesh);
  expect(Object.keys(measureByTag(mesh))).toEqual(['1']);
  expectNear(measureByTag(mesh)[1], 5 ** size - 0.88);
});

test('new cells are stretched as the old ones were', async () => {
  const [from, to] = [
    await surrogateOf(CUBE),
    await surrogateOf(cut(CUBE, block([0.7, 0.7, 2], [0.3, 0.3, -1]))),
  ];
  const metric = () => [16, 0, 16, 0, 0, 1600];
  const { mesh: old } = await adapt(box(2, 2, 2), { metric, backend: 'cpu' });
  const { mesh, report } = await remesh(old, { from, to, backend: 'cpu' });
  expectValid(mesh);
  const { conformity } = await check(mesh, { metric, backend: 'cpu' });
  expect(report.removedCells).toBeGreaterThan(report.keptCells);
  expect(conformity!.unit).toBeGreaterThan(85);
  expect(conformity!.qmean).toBeGreaterThan(0.8);
});

test("a mesh's own tags, points and lack of lines are kept", async () => {
  const [from, to] = [
    await surrogateOf(CUBE),
    await surrogateOf(cut(CUBE, block([0.3, 0.3, 2], [0.15, 0.15, -1]))),
  ];
  const grid = box(8, 8, 8);
  const points = pointsOf(grid);
  const skin = simplices(grid, 3).map(({ nodes }) => nodes);
  const old = meshOf(
    points,
    elements(
      'tetrahedron',
      simplices(grid, 4).map(({ nodes }) => nodes),
      0,
    ),
    elements(
      'triangle',
      skin,
      skin.map((nodes) => (nodes.every((v) => points[v][2] === 1) ? 50 : 3)),
    ),
    elements('point', [[0]], 77),
  );
  const { mesh, report } = await remesh(old, { from, to, ...COARSE });
  expectValid(mesh);
  expect(simplices(mesh, 2)).toEqual([]);
  expect(simplices(mesh, 1).map(({ nodes, tag }) => [pointsOf(mesh)[nodes[0]], tag])).toEqual([
    [[0, 0, 0], 77],
  ]);
  expectNear(measureByTag(mesh)[0], 1 - 0.15 ** 2);
  expectNear(measureByTag(mesh, 3)[50], 1 - 0.15 ** 2);
  expect(new Set(report.newTags.map(({ tag }) => tag)).size).toBe(4);
});

test('kept hexahedra are met by pyramids', async () => {
  const n = 8;
  const at = (i: number, j: number, k: number) => i + (n + 1) * (j + (n + 1) * k);
  const range = (count: number) => Array.from({ length: count }, (_, i) => i);
  const lattice = (count: number) =>
    range(count).flatMap((k) => range(count).flatMap((j) => range(count).map((i) => [i, j, k])));
  const cells = lattice(n).map(([i, j, k]) =>
    [0, 1].flatMap((up) => [
      at(i, j, k + up),
      at(i + 1, j, k + up),
      at(i + 1, j + 1, k + up),
      at(i, j + 1, k + up),
    ]),
  );
  const old = mendMesh(
    meshOf(
      lattice(n + 1).map((place) => place.map((i) => i / n)),
      elements('hexahedron', cells),
    ),
  ).mesh;
  const { mesh, report } = await remesh(old, {
    from: await surrogateOf(CUBE),
    to: await surrogateOf(cut(CUBE, drill(0.5, 0.5, 0.06))),
    ...COARSE,
  });
  expect(mesh.elements.map(({ type }) => type)).toEqual(
    expect.arrayContaining(['hexahedron', 'pyramid', 'tetrahedron']),
  );
  expect(report.keptCells).toBeGreaterThan(0.6 * n ** 3);
  expect(await check(mesh, { backend: 'cpu' })).toMatchObject({ valid: true });
  expect(mendMesh(mesh).notes).toEqual([]);
});

test('with no change the mesh comes back as it is', async () => {
  const { mesh: old, from, to } = await revised(HOLED, HOLED, { metric: 0.3 });
  const { mesh, report } = await remesh(old, { from, to });
  expect(mesh).toEqual(old);
  expect(report).toMatchObject({ removedCells: 0, notes: ['the shape has not changed'] });
});

test('what cannot be done is refused, with the cause', async () => {
  const { mesh, from, to } = await revised(CUBE, HOLED, { metric: 0.3 });
  const refusal = (old: Mesh, options: object) =>
    expect(remesh(old, { from, to, ...COARSE, ...options })).rejects;
  await refusal(mesh, { to: await surrogateOf(ball(1)) }).toThrow(/unrelated/);
  await refusal(mesh, { from: await surrogateOf(block([1, 1, 1.2])) }).toThrow(
    /does not lie on the geometry/,
  );
  await refusal((await curve(mesh, { order: 2 })).mesh, {}).toThrow(/curved mesh/);
  await refusal(
    withRegions(box(4, 4, 4), (_x, _y, z) => (z < 0.5 ? 1 : 2)),
    {},
  ).toThrow(/inner surface that no model has/);
  await refusal(mesh, { to: undefined }).toThrow(/CadModel/);
  await refusal(mesh, { signal: AbortSignal.abort() }).toMatchObject({ code: 'aborted' });
});
