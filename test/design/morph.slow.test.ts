import { expect, test } from 'vitest';
import { morph, type Solid } from '../../src/cad.js';
import { displaceOnDevice } from '../../src/gpu/displacement.js';
import { BoundaryDisplacement } from '../../src/cpu/displacement.js';
import { check, type GenerateOptions, type Mesh } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import {
  ball,
  block,
  CUBE,
  cut,
  drill,
  ELSEWHERE,
  group,
  offGeometry,
  revised,
  section,
  SQUARE,
  surrogateOf,
  total,
} from '../support/designs.js';
import { withSession } from '../support/engine.js';
import { expectValid, measureByTag, simplices } from '../support/expect-valid.js';
import { fieldOf, withFields } from '../support/fields.js';
import { expectNear } from '../support/meshed.js';
import { BACKENDS, mapped, pointsOf, randomStream, shaken, sphere } from '../support/shapes.js';

const { PI } = Math;
const holed = (x: number, radius: number, body = CUBE) => cut(body, drill(x, 0.5, radius));
const furthestApart = (one: ArrayLike<number>, other: ArrayLike<number>) =>
  Array.from(one).reduce((most, x, at) => Math.max(most, Math.abs(x - other[at])), 0);

function expectSameCells(mesh: Mesh, old: Mesh) {
  expect(mesh.elements).toEqual(old.elements);
  expect(mesh.fields).toEqual(old.fields);
}

test.each([2, 3])(
  'the device carries shifts from facets of %i nodes as the host does',
  async (size) => {
    const random = randomStream(size);
    const boundary = size === 3 ? sphere(8) : box(30, 30);
    const points = Float64Array.from(
      pointsOf(boundary).flatMap(([x, y, z = 0]) => [x + 100, y, z]),
    );
    const shifts = points.map((x) => Math.sin(3 * x));
    const carrier = new BoundaryDisplacement(
      points,
      shifts,
      simplices(boundary, size).map(({ nodes }) => nodes),
      2,
    );
    const places = new Float64Array(3000).map(
      (_, at) => [100, 0, 0][at % 3] + (size === 2 && at % 3 === 2 ? 0 : 0.55 * random()),
    );
    const onHost = new Float64Array(places.length);
    for (let at = 0; at < places.length; at += 3) carrier.shiftAt(places, at, onHost, at);
    const onDevice = await withSession((session) => displaceOnDevice(session, carrier, places));
    expect(onDevice.filter(Number.isNaN).length).toBeLessThan(15);
    expect(
      furthestApart(
        onDevice.map((x, at) => (Number.isNaN(x) ? onHost[at] : x)),
        onHost,
      ),
    ).toBeLessThan(1e-4);
    expect(Math.max(...onHost)).toBeGreaterThan(0.3);
  },
);

test.each(BACKENDS)(
  'a wider hole keeps the connectivity and the fields on the %s',
  async (backend) => {
    const {
      mesh: bare,
      from,
      to,
    } = await revised(holed(0.5, 0.15), holed(0.55, 0.22), { metric: 0.15 });
    const old = withFields(bare, { u: (x, y) => x * y });
    const { mesh, report } = await morph(old, { from, to, backend });
    expectValid(mesh);
    expectSameCells(mesh, old);
    expect(report).toMatchObject({ backend, invertedCells: 0, replacedCells: 0, notes: [] });
    expect(report.largestMove).toBeCloseTo(0.12, 2);
    expect(report.shapeKept.least).toBeGreaterThan(0.25);
    expect(await offGeometry(mesh, to, 3)).toBeLessThan(1e-9);
    expectNear(
      1 - total(measureByTag(mesh)),
      (1 - measureByTag(old)[1]) * (0.22 / 0.15) ** 2,
      0.005,
    );
    // The faces that have not changed keep every bit.
    const [before, after] = [old, mesh].map(pointsOf);
    before.forEach((point, node) => point[0] === 0 && expect(after[node]).toEqual(point));
  },
);

test('a box that is stretched takes its mesh along exactly', async () => {
  const { mesh: old, from, to } = await revised(CUBE, block([3, 1, 0.5]), { metric: 0.2 });
  const { mesh } = await morph(old, { from, to, backend: 'cpu' });
  expect(
    furthestApart(mesh.coordinates, mapped(old, (x, y, z) => [3 * x, y, z / 2]).coordinates),
  ).toBeLessThan(1e-9);
});

const rounded = (size: number): Solid => ({
  shape: 'fillet',
  of: CUBE,
  size,
  edges: { direction: [0, 0, 1] },
});
const cone = (radius: number, height: number): Solid => ({
  shape: 'cone',
  from: [0, 0, 0],
  to: [0, 0, height],
  radii: [radius, 0],
});
const wing = (thickness: number): Solid => ({
  shape: 'extrusion',
  outline: section(thickness),
  smooth: true,
  along: [0, 0, 0.3],
});
const pair = (x: number) => group(block([x, 1, 1]), block([2, 1, 1], [x, 0, 0]));

test.each<[string, Solid, Solid, GenerateOptions?]>([
  ['a ball', ball(1), ball(1.4, [3, 0, 0])],
  ['a torus', { shape: 'torus', radii: [1, 0.3] }, { shape: 'torus', radii: [1.2, 0.25] }],
  ['a cone', cone(0.5, 1), cone(0.7, 1.2), { hmin: 0.05 }],
  ['fillets', rounded(0.15), rounded(0.3)],
  ['a thin wing', wing(0.05), wing(0.08), { surface: true }],
  ['two bodies that touch', pair(1), pair(1.3)],
  [
    'a model that was also moved',
    holed(0.3, 0.15, block([2, 1, 1])),
    { ...holed(0.35, 0.2, block([2, 1, 1])), ...ELSEWHERE },
  ],
  ['a surface', holed(0.5, 0.15), holed(0.65, 0.2), { surface: true }],
  ['a plane', holed(0.5, 0.1, SQUARE), holed(0.65, 0.15, SQUARE), { metric: 0.05 }],
])('the mesh of %s lands on the new model', async (_, before, after, options) => {
  const { mesh: old, from, to } = await revised(before, after, { metric: 0.25, ...options });
  const { mesh, report } = await morph(old, { from, to, backend: 'cpu' });
  expectValid(mesh);
  expectSameCells(mesh, old);
  expect(report.invertedCells).toBe(0);
  expect(await offGeometry(mesh, to, mesh.dimension)).toBeLessThan(1e-5);
});

test('a body turns within a far field that stays', async () => {
  const body = block([1, 0.2, 0.6]);
  const turned: Solid = { ...body, turn: { axis: [0, 0, 1], degrees: 15 } };
  const {
    mesh: old,
    from,
    to,
  } = await revised(body, turned, { metric: 0.25, farfield: { shape: 'box', size: 3 } });
  const { mesh, report } = await morph(old, { from, to, backend: 'cpu' });
  expectValid(mesh);
  expect(report).toMatchObject({ placement: null, replacedCells: 0 });
  expect(await offGeometry(mesh, to, 3, (tag) => tag <= 6)).toBeLessThan(1e-9);
  expectNear(measureByTag(mesh)[1], measureByTag(old)[1]);
});

test.each(BACKENDS)(
  'layers a hundred million times thinner than the mesh follow their wall on the %s',
  async (backend) => {
    const old = mapped(box(12, 24), (x, y) => [x + 50, y === 0 ? 0 : 1e-8 ** (1 - y)]);
    const displacement = fieldOf(old, 'nodes', (x, y) => [
      0,
      y === 0 || x % 1 === 0 ? 0.2 * Math.sin(PI * (x % 1)) : 0,
    ]);
    const { mesh, report } = await morph(old, { displacement, backend });
    expectValid(mesh);
    expect(report).toMatchObject({ backend, invertedCells: 0 });
    const heights = pointsOf(mesh)
      .filter((_, node) => pointsOf(old)[node][0] === 50.5)
      .map(([, y]) => y)
      .sort((a, b) => a - b);
    expectNear(heights[1] - heights[0], 1e-8 ** (23 / 24), 0.5);
  },
);

test('only the boundary of a displacement counts, times the scale', async () => {
  const bare = shaken(box(5, 5, 5), 0.05);
  const isInside = (point: number[]) => point.every((x) => x > 0 && x < 1);
  const old = withFields(bare, {
    shear: (...point) => (isInside(point) ? [NaN, 9, 9] : [point[2], 0, 0]),
  });
  const { mesh } = await morph(old, { displacement: 'shear', scale: -0.5, backend: 'cpu' });
  expect(
    furthestApart(mesh.coordinates, mapped(old, (x, y, z) => [x - z / 2, y, z]).coordinates),
  ).toBeLessThan(1e-9);
});

test('cells that would invert are repaired by moving nodes, or else by new cells, and that is said', async () => {
  const flat = box(16, 16);
  const displacement = fieldOf(flat, 'nodes', (x, y) => [0, y === 0 ? Math.sin(PI * x) ** 2 : 0]);
  const moved = await morph(flat, { displacement, scale: 0.9, backend: 'cpu' });
  expectValid(moved.mesh);
  expectSameCells(moved.mesh, flat);
  expect(moved.report.notes.join()).toMatch(/would have inverted: repaired by moving \d+ nodes/);

  const plate = block([3, 1, 0.3]);
  const {
    mesh: old,
    from,
    to,
  } = await revised(holed(0.5, 0.25, plate), holed(2.2, 0.25, plate), { metric: 0.2 });
  const { mesh, report } = await morph(withFields(old, { one: () => 1 }), {
    from,
    to,
    backend: 'cpu',
    tolerance: 0.05,
  });
  expectValid(mesh);
  expect(report.notes.join()).toMatch(
    /would have inverted: repaired by meshing \d+ cells anew, so the connectivity has changed/,
  );
  expect(report.replacedCells).toBeLessThan(simplices(old, 4).length);
  expect(await offGeometry(mesh, to, 3)).toBeLessThan(1e-9);
  expectNear(measureByTag(mesh)[1], 0.3 * (3 - PI / 16), 0.01);
});

test('a corner that a field folds in is filled anew, and a boundary that it crosses is refused', async () => {
  const square = box(4, 4);
  const folded = fieldOf(square, 'nodes', (x, y) => (x === 1 && y === 0 ? [-0.2, 0.2] : [0, 0]));
  const { mesh, report } = await morph(square, { displacement: folded, backend: 'cpu' });
  expectValid(mesh);
  expect(report.replacedCells).toBeGreaterThan(0);
  expectNear(measureByTag(mesh)[1], 0.95);
  const cube = box(2, 2, 1);
  const pierced = fieldOf(cube, 'nodes', (x, y, z) => [0, 0, x === 0.5 && y === 0.5 ? -2 * z : 0]);
  await expect(morph(cube, { displacement: pierced, backend: 'cpu' })).rejects.toThrow(
    /would have inverted, and no repair helps/,
  );
});

test('a curved mesh stays on the model, and valid', async () => {
  const {
    mesh: old,
    from,
    to,
  } = await revised(holed(0.5, 0.15), holed(0.55, 0.2), { metric: 0.3, order: 2, tolerance: 0.01 });
  const { mesh } = await morph(old, { from, to, backend: 'cpu' });
  expect(await check(mesh, { backend: 'cpu' })).toMatchObject({
    valid: true,
    jacobians: { invalid: [] },
  });
  const radii = pointsOf(mesh).map(([x, y]) => Math.hypot(x - 0.55, y - 0.5));
  const onBore = pointsOf(old).filter(([x, y]) => Math.hypot(x - 0.5, y - 0.5) < 0.15001);
  expect(radii.filter((radius) => Math.abs(radius - 0.2) < 1e-5).length).toBe(onBore.length);
});

test('periodic nodes stay images of each other', async () => {
  const grid = box(6, 6, 6);
  const points = pointsOf(grid);
  const pairs = points.flatMap(([x, y, z], node) =>
    x === 0 ? [node, points.findIndex((other) => other.join() === [1, y, z].join())] : [],
  );
  const old = { ...grid, periodic: [Uint32Array.from(pairs)] };
  const to = await surrogateOf({
    shape: 'extrusion',
    outline: [
      [0, 0, 0],
      [0, 1, 0],
      [0, 0.8, 1.4],
      [0, 0, 1],
    ],
    along: [1.5, 0, 0],
  });
  const after = pointsOf(
    (await morph(old, { from: await surrogateOf(CUBE), to, backend: 'cpu' })).mesh,
  );
  for (let at = 0; at < pairs.length; at += 2)
    expect(furthestApart(after[pairs[at + 1]], after[pairs[at]].with(0, 1.5))).toBeLessThan(1e-12);
});

test('other topologies, unrelated models and bad fields are refused, with the cause', async () => {
  const { mesh, from, to } = await revised(CUBE, holed(0.5, 0.1), { metric: 0.5 });
  const refusal = (options: object) => expect(morph(mesh, options)).rejects;
  await refusal({ from, to }).toThrow(/different topologies \(1 face added\).*Use remesh/);
  await refusal({ from, to: await surrogateOf(ball(1)) }).toThrow(/unrelated/);
  await refusal({ from }).toThrow(/either from and to, or a displacement/);
  await refusal({ from, to, displacement: 'u' }).toThrow(/either/);
  await refusal({ displacement: 'u' }).toThrow(/no field "u"/);
  await refusal({ displacement: fieldOf(mesh, 'nodes', () => 1) }).toThrow(/no vector/);
  await refusal({ displacement: fieldOf(box(1, 1, 1), 'nodes', () => [1, 0, 0]) }).toThrow(
    /will not do/,
  );
  await refusal({ displacement: fieldOf(mesh, 'nodes', () => [NaN, 0, 0]) }).toThrow(
    /vertex \d+: .*not finite/,
  );
});
