import { expect, test } from 'vitest';
import {
  buildCad,
  designVelocities,
  meshCad,
  morph,
  type Design,
  type Solid,
  type VelocityOptions,
} from '../../src/cad.js';
import type { GenerateOptions } from '../../src/index.js';
import type { Vector } from '../../src/math/vector.js';
import {
  ball,
  block,
  COARSE,
  CUBE,
  cut,
  drill,
  fuse,
  offGeometry,
  rod,
  section,
  SQUARE,
  surrogateOf,
} from '../support/designs.js';
import { expectValid } from '../support/expect-valid.js';
import { cadOf } from '../support/modeller.js';
import { pointsOf } from '../support/shapes.js';

type Numbers = Record<string, number>;

/** Each node of a surface mesh of the design, with its velocity by each parameter. */
async function differentiated(
  design: Design,
  parameters: Numbers,
  meshing: GenerateOptions = {},
  options: Partial<VelocityOptions> = {},
) {
  const made = await design(parameters);
  const model = 'faces' in made ? made : await buildCad(made);
  const { mesh } = await meshCad(model, { ...COARSE, surface: true, ...meshing });
  const { fields, report } = await designVelocities(mesh, { design, parameters, ...options });
  const nodes = pointsOf(mesh).map((at, node) => ({
    at,
    by: (name: string) => [
      ...fields[name].values.subarray(at.length * node, at.length * (node + 1)),
    ],
  }));
  const where = (test: (...point: number[]) => boolean) => {
    const found = nodes.filter(({ at }) => test(...at));
    expect(found.length).toBeGreaterThan(0);
    return found;
  };
  return { mesh, fields, report, where };
}

const near = (value: number, wanted: number) => Math.abs(value - wanted) < 1e-5;
const expectVector = (found: number[], wanted: number[], digits = 6) =>
  found.forEach((x, k) => expect(x).toBeCloseTo(wanted[k], digits));
/** The same design, as another CAD system would give it. */
const opaque =
  (design: Design): Design =>
  async (parameters) =>
    buildCad((await design(parameters)) as Solid);

const cap: Design = ({ r, d }) => cut(ball(r), block([2, 2, 2], [-2, -2, d]));
const corner: Design = ({ d, R }) => ({
  shape: 'intersect',
  of: [
    block([2, 2, d], [-2, -2, -2]),
    rod([-1, 0, 0.5], [1, 0, 0.5], R),
    rod([0, 0, -1], [0, 0, 1], 0.5),
  ],
});
const WAYS = [
  ['in closed form', (design: Design) => design, 6],
  ['by differences', opaque, 5],
] as const;

test.each(WAYS)('a sphere cut by a plane has its exact velocities %s', async (_, given, digits) => {
  const { where, report } = await differentiated(given(cap), { r: 1, d: 0.6 });
  expect(report[given === opaque ? 'analyticNodes' : 'differencedNodes']).toBe(0);
  for (const { at, by } of where((x, y, z) => near(z, 0.6) && near(Math.hypot(x, y), 0.8))) {
    const [x, y] = at.map((coordinate) => coordinate / Math.hypot(at[0], at[1]));
    expectVector(by('d'), [-0.75 * x, -0.75 * y, 1], digits - 1);
    expectVector(by('r'), [1.25 * x, 1.25 * y, 0], digits - 1);
  }
  for (const { at, by } of where((_x, _y, z) => z < 0.59)) {
    expectVector(by('r'), at, 5);
    expectVector(by('d'), [0, 0, 0], digits);
  }
  for (const { by } of where((x, y, z) => near(z, 0.6) && Math.hypot(x, y) < 0.79))
    expectVector(by('d'), [0, 0, 1], digits);
});

test.each(WAYS)(
  'the vertex of a plane and two cylinders has its exact velocities %s',
  async (_, given) => {
    const { where } = await differentiated(given(corner), { d: 0.6, R: 0.25 });
    const [{ by }] = where((x, y, z) => near(x, 0.44441) && near(y, -0.229129) && near(z, 0.6));
    expectVector(by('d'), [0.225018, 0.436436, 1]);
    expectVector(by('R'), [-0.562544, -1.091089, 0]);
  },
);

test.each<[string, Design]>([
  ['cone', ({ p }) => ({ shape: 'cone', from: [0, p, 0], to: [p, 0, 2], radii: [p, 0] })],
  ['frustum', ({ p }) => ({ shape: 'cone', from: [0, 0, 0], to: [0, 0, p], radii: [1, p * p] })],
  [
    'torus',
    ({ p }) => ({
      shape: 'torus',
      centre: [p, 0, 0],
      axis: [p, 1, 1],
      radii: [2 * p, Math.sin(p)],
    }),
  ],
  [
    'prism',
    ({ p }) => ({
      shape: 'extrusion',
      outline: [
        [0, 0, 0],
        [1, p, 0],
        [0, 2, 0],
      ],
      along: [p, 0, 1],
    }),
  ],
  [
    'turned box',
    ({ p }) => ({
      ...cut(CUBE, drill(p, 0.5, 0.2)),
      turn: { axis: [1, 1, 0], degrees: 90 * p, about: [0, 0, p] },
      move: [0, p, 0],
    }),
  ],
])("a %s's closed forms agree with building it again", async (_, design) => {
  const { mesh, fields, report } = await differentiated(design, { p: 0.7 }, { hmin: 0.1 });
  expect(report.differencedNodes).toBe(0);
  const again = await designVelocities(mesh, { design: opaque(design), parameters: { p: 0.7 } });
  expect(report.largestSpeeds.p).toBeGreaterThan(0.9);
  expectVector([...fields.p.values], [...again.fields.p.values], 4);
});

test('a fillet, which is tangent to its faces, moves along its normal and leaves its edges still', async () => {
  const design: Design = ({ size }) => ({
    shape: 'fillet',
    of: CUBE,
    size,
    edges: { nearest: [1, 1, 0.5] },
  });
  const { where } = await differentiated(design, { size: 0.4 });
  for (const { at, by } of where((x, y) => x > 0.59999 && y > 0.59999)) {
    const [u, v] = at.map((x) => (x - 0.6) / 0.4);
    const speed = near(Math.hypot(u, v), 1) ? 1 - u - v : 0;
    expectVector(by('size'), [speed * u, speed * v, 0], 4);
  }
});

test('tangent faces that move together have a velocity, and those that part are an error', async () => {
  const capsule: Design = ({ r, end }) =>
    fuse(rod([0, 0, 0], [0, 0, 1], r), {
      shape: 'intersect',
      of: [ball(r * end, [0, 0, 1]), block([2, 2, 3], [-2, -2, 1])],
    });
  const { where } = await differentiated(capsule, { r: 0.5, end: 1 }, {}, { by: ['r'] });
  for (const { at, by } of where((_x, _y, z) => near(z, 1)))
    expectVector(by('r'), [2 * at[0], 2 * at[1], 0], 5);
  await expect(differentiated(capsule, { r: 0.5, end: 1 })).rejects.toThrow(
    /no velocity by end at .*faces \d+ and \d+ are tangent/,
  );
});

test('splines, sharp trailing edges and the borders of sheets are differenced', async () => {
  const wing: Design = ({ chord }) => ({
    shape: 'loft',
    smooth: true,
    outlines: [0, 1, 2].map((z) =>
      section(0.1, z).map(([x, y]): Vector => [chord * x, chord * y, z]),
    ),
  });
  const { where, report } = await differentiated(wing, { chord: 1 }, { hmin: 0.03 });
  expect(report.analyticNodes).toBe(0);
  for (const { by } of where((x) => near(x, 1))) expectVector(by('chord'), [1, 0, 0], 4);

  const plane = await differentiated(
    ({ r }) => cut(SQUARE, drill(0.5, 0.5, r)),
    { r: 0.2 },
    { surface: undefined },
  );
  expect(plane.fields.r.components).toBe(2);
  for (const { at, by } of plane.where((x, y) => near(Math.hypot(x - 0.5, y - 0.5), 0.2)))
    expectVector(
      by('r'),
      at.map((x) => (x - 0.5) / 0.2),
      4,
    );
});

test('the nodes of curved elements have velocities too, and the inside has none', async () => {
  const { where } = await differentiated(
    ({ r }) => ball(r),
    { r: 2 },
    { surface: false, order: 2, hmax: 2 },
  );
  for (const { at, by } of where(() => true))
    expectVector(
      by('r'),
      at.map((x) => (near(Math.hypot(...at), 2) ? x / 2 : 0)),
      5,
    );
});

test('carried velocities move a whole mesh to the next design', async () => {
  const design: Design = ({ length }) => cut(block([length, 1, 0.5]), drill(length / 2, 0.5, 0.2));
  const { mesh, fields } = await differentiated(
    design,
    { length: 1 },
    { surface: false, metric: 0.12 },
    { carry: true },
  );
  const moved = {
    ...mesh,
    coordinates: mesh.coordinates.map((x, at) => x + 0.2 * fields.length.values[at]),
  };
  expectValid(moved);
  expect(
    await offGeometry(moved, await surrogateOf(design({ length: 1.2 }) as Solid), 3),
  ).toBeLessThan(1e-4);
  expectValid(
    (await morph(mesh, { displacement: fields.length, scale: 0.2, backend: 'cpu' })).mesh,
  );
});

test('where the topology changes on one side, the derivative is taken on the other', async () => {
  const design: Design = ({ h }) => cadOf((make) => (h > 1 ? make.sphere(1) : make.box([1, 1, h])));
  const { where, report } = await differentiated(design, { h: 1 });
  expect(report.notes.join()).toMatch(/just above h = 1.*one-sided/);
  for (const { by } of where((_x, _y, z) => z === 1)) expectVector(by('h'), [0, 0, 1]);
});

test('bad designs and parameters are refused, with the cause', async () => {
  const { mesh } = await differentiated(cap, { r: 1, d: 0.6 });
  const refusal = (options: object) =>
    expect(designVelocities(mesh, { design: cap, parameters: { r: 1, d: 0.6 }, ...options }))
      .rejects;
  await refusal({ parameters: { r: 1.2, d: 0.6 } }).toThrow(/does not lie on the geometry/);
  await refusal({ by: ['q'] }).toThrow(/by\[0\] must be one of r, d/);
  await refusal({ parameters: { r: NaN, d: 0.6 } }).toThrow(/parameters.r must be a number/);
  await refusal({ design: () => ({ shape: 'sphere', radius: -1 }) }).toThrow(
    /radius must be a number above 0, not -1/,
  );
  await refusal({ design: () => JSON.parse('{') }).toThrow(/its function threw/);
  await refusal({ design: (all: Numbers) => (all.r === 1 ? cap(all) : CUBE) }).toThrow(
    /both sides of r = 1/,
  );
});
