import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adaptOnCad, buildCad, buildSurrogate, meshCad } from '../../../src/cad.js';
import type { Rule, Solid } from '../../../src/cad.js';
import { adapt, generate, readSurrogate, writeSurrogate } from '../../../src/index.js';
import type { Farfield, GenerateOptions, Mesh, Surrogate } from '../../../src/index.js';
import * as cad from '../../support/designs.js';
import { expectValid, measureByTag, simplices } from '../../support/expect-valid.js';
import { brick, circle, expectHeld, expectNear, meshed } from '../../support/meshed.js';
import { polyline, rectangle, shell, together } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import { BACKENDS, mapped, pointsOf, pointsOnTag, sphere } from '../../support/shapes.js';

const COARSE = { tolerance: 0.02, gradation: 1.8 };
const CUBE = shell([-1, -1, -1], [1, 1, 1], [2, 2, 2]);

const tagOf = (mesh: Mesh, name: string) => mesh.tagNames!.find((one) => one.name === name)!.tag;
const boxed = (symmetry: string, axes = 3): Farfield => ({
  shape: 'box',
  bounds: [...Array(axes).fill(-4), ...Array(axes).fill(4)],
  symmetry,
});

/** Checks that the marker lies exactly in the plane, and all else on its kept side. Returns its measure. */
function expectHalf(mesh: Mesh, symmetry: string) {
  const [axis, position] = [
    'xyz'.indexOf(/[xyz]/.exec(symmetry)![0]),
    +symmetry.split('=')[1] || 0,
  ];
  const heightOf = (point: number[]) => (symmetry[0] === '-' ? -1 : 1) * (point[axis] - position);
  const tag = tagOf(mesh, 'symmetry');
  const points = pointsOf(mesh);
  expect(points.filter((point) => heightOf(point) < 0)).toEqual([]);
  const misfits = simplices(mesh, mesh.dimension).filter(
    (facet) => (facet.tag === tag) !== facet.nodes.every((node) => heightOf(points[node]) === 0),
  );
  expect(misfits).toEqual([]);
  return measureByTag(mesh, mesh.dimension)[tag];
}

async function half(geometry: Mesh | Surrogate | null, farfield: Farfield, more?: GenerateOptions) {
  const made = await meshed(geometry, { ...COARSE, farfield, ...more });
  expect(made.report.status).toBe('converged');
  expectNear(made.report.regions[0].measure, made.measure);
  return { ...made, section: expectHalf(made.mesh, farfield.symmetry!) };
}

test.each([
  ['y', 256 - 4, 60],
  ['-x', 256 - 4, 60],
  ['z=0.3', 64 * 3.7 - 4 * 0.7, 60],
  ['-y=0.3', 64 * 4.3 - 4 * 1.3, 60],
  ['y=1e-9', 256 - 4, 60],
  ['y=0.001', 64 * 3.999 - 4 * 0.999, 60],
  ['y=-1', 64 * 5 - 8, 60],
  ['y=-1.5', 64 * 5.5 - 8, 64],
])('a cube is cut at %s', async (symmetry, volume, area) => {
  const { measure, section, qmin, report } = await half(CUBE, boxed(symmetry));
  expectNear(measure, volume, 1e-8);
  expectNear(section, area);
  expectNear(report.shape.regions[0].before, volume, 1e-8);
  expect(qmin).toBeGreaterThan(0.3);
});

test.each(['box', 'sphere'] as const)('a %s holds half of what the whole does', async (shape) => {
  const farfield = { shape, size: 2 };
  const whole = await meshed(sphere(6), { ...COARSE, farfield });
  const { mesh, report } = await half(sphere(6), { ...farfield, symmetry: 'y' });
  expectNear(2 * report.shape.regions[0].before, whole.report.shape.regions[0].before, 1e-3);
  expectNear(2 * report.regions[0].measure, whole.measure, shape === 'box' ? 1e-3 : 0.02);
  const outer = shape === 'box' ? ['xmin', 'xmax', 'ymax', 'zmin', 'zmax'] : ['farfield'];
  expect(mesh.tagNames!.map(({ name }) => name).sort()).toEqual(
    ['fluid', 'symmetry', ...outer].sort(),
  );
});

test.each(BACKENDS)('the cut of a saved ball lies on it, under %s', async (backend) => {
  const saved = readSurrogate(writeSurrogate(await cad.surrogateOf(cad.ball(1))));
  const { mesh, section, qmin } = await half(saved, boxed('x=0.3'), { backend });
  const radii = pointsOnTag(mesh, 3, 1).map((point) => Math.abs(Math.hypot(...point) - 1));
  expect(Math.max(...radii)).toBeLessThan(1e-5);
  expectNear(64 - section, Math.PI * 0.91, 0.04);
  expect(qmin).toBeGreaterThan(0.4);
});

test('a half body may be open at the plane, or within rounding of it', async () => {
  const closed = shell([-1, 0, -1], [1, 1, 1], [2, 1, 2]);
  const points = pointsOf(closed);
  const walls = simplices(closed, 3).filter(({ nodes }) => nodes.some((v) => points[v][1] > 0));
  const open = meshOf(
    points,
    block(
      'triangle',
      walls.map(({ nodes }) => nodes),
    ),
  );
  for (const body of [closed, open]) {
    const rounded = mapped(body, (x, y, z) => [x, y || 1e-7 * (x + z / 2), z]);
    const bounds = [-4, 0, -4, 4, 4, 4];
    const { measure, section } = await half(rounded, { shape: 'box', bounds, symmetry: 'y' });
    expectNear(measure, 252, 1e-7);
    expectNear(section, 60);
  }
});

test('a bore is fluid and a cavity is not, among bodies that touch or are cut away', async () => {
  const solid: Solid = cad.group(
    cad.cut(cad.block([-1, 1, 1], [-3, -1, -1]), cad.block([-1.5, 2, 0.5], [-2.5, -2, -0.5])),
    cad.cut(cad.block([2, 1, 1], [0, -1, -1]), cad.block([1.5, 0.5, 0.5], [0.5, -0.5, -0.5])),
    cad.block([3, 0.5, 0.5], [2, -0.5, -0.5]),
    cad.block([1, 3, 1], [0, 2, 0]),
    cad.block([1, -2, 1], [0, -3, 0]),
  );
  const { surrogate } = await buildSurrogate(await buildCad(solid), { glue: true });
  const { measure, section } = await half(surrogate, boxed('y'));
  expectNear(measure, 256 - 3 - 4 - 0.5 - 1);
  expectNear(section, 64 - 3 - 4 - 1);
});

test('attributes hold on what is kept, and lapse on what is cut away', async () => {
  const rules: Rule[] = [
    { faces: {}, name: 'hull', wall: { firstHeight: 0.1, growth: 2 } },
    { faces: { direction: [0, 1, 0] }, name: 'tip', tag: 40 },
    { vertices: { nearest: [1, 1, 1] }, tag: 50 },
    { vertices: { nearest: [1, -1, 1] }, tag: 60 },
  ];
  const model = await buildCad({ ...cad.block([1, 1, 1], [-1, -1, -1]), rules });
  const metric = { from: 'wall', tags: ['hull'], firstHeight: 0.1, growth: 2 } as const;
  const { mesh } = await meshCad(model, { ...cad.COARSE, ...COARSE, metric, farfield: boxed('y') });
  expectValid(mesh);
  expectNear(expectHalf(mesh, 'y'), 60);
  expectNear(measureByTag(mesh, 3)[tagOf(mesh, 'hull')], 8);
  expectNear(measureByTag(mesh, 3)[40], 4);
  expect(simplices(mesh, 1).map(({ tag }) => tag)).toEqual([50]);

  const hull = await buildCad({
    ...cad.block([1, 1, 1], [-1, -1, -1]),
    rules: [{ faces: {}, name: 'skin' }, rules[3]],
  });
  const adapted = (await adaptOnCad(mesh, hull, { ...cad.COARSE, metric: 1 })).mesh;
  expectValid(adapted);
  expectNear(expectHalf(adapted, 'y'), 60);
  expectNear(measureByTag(adapted, 3)[tagOf(adapted, 'skin')], 12);
  expect(simplices(adapted, 1).map(({ tag }) => tag)).toEqual([50]);
});

test('a half model is adapted on the CAD of the whole', async () => {
  const geometry = await cad.surrogateOf(cad.ball(1));
  const made = await half(geometry, { shape: 'sphere', size: 2, symmetry: '-z=0.2' });
  const { mesh, report } = await adapt(made.mesh, {
    backend: 'cpu',
    metric: (x, y, z) => 0.15 * Math.hypot(x, y, z) ** 1.5,
    geometry,
  });
  expectValid(mesh);
  expectHalf(mesh, '-z=0.2');
  expect(report.status).toBe('converged');
  expect(await cad.offGeometry(mesh, geometry, 3, (tag) => tag === 1)).toBeLessThan(1e-3);
});

test('in the plane, the symmetry line runs between the bodies', async () => {
  const bodies = together(
    circle(1, 32, [-2, 0]),
    rectangle([0, -1], [1, 1], 2),
    rectangle([2, 0], [3, 1], 3),
    rectangle([0, -3], [1, -2], 4),
    polyline(
      [
        [3.25, 0],
        [3.5, 1],
        [3.75, 0],
      ],
      false,
      5,
    ),
  );
  const { mesh, measure, section } = await half(bodies, boxed('y', 2), { tolerance: 0.001 });
  expectNear(measure, 32 - Math.PI / 2 - 2.25, 1e-3);
  expectNear(section, 8 - 4.5);
  expect(measureByTag(mesh, 2)[4]).toBeUndefined();
  const sheet = await cad.surrogateOf(cad.SQUARE);
  expectNear((await half(sheet, boxed('-x=0.25', 2))).measure, 8 * 4.25 - 0.25);
  await half(circle(1, 32), { shape: 'sphere', symmetry: 'x' });
});

test('an embedded sheet is cut too, and what is kept or frozen may end on the plane', async () => {
  const corners = [
    [2, -1, 0],
    [3, -1, 0],
    [3, 1, 0],
    [2, 1, 0],
  ];
  const wake = meshOf(
    corners,
    block(
      'triangle',
      [
        [0, 1, 2],
        [0, 2, 3],
      ],
      30,
    ),
  );
  expectNear(measureByTag((await half(CUBE, boxed('y'), { embed: [wake] })).mesh, 3)[30], 1);

  const keep = brick([-1, 0, -1], [1, 1, 1], [2, 1, 2]);
  const around = await meshed(null, { ...COARSE, keep, farfield: boxed('y') });
  expectHeld(around.mesh, keep, 4);
  expectNear(around.measure, 256);

  const { mesh } = await half(CUBE, boxed('y'), { freeze: [1] });
  expect(simplices(mesh, 3).filter(({ tag }) => tag === 1)).toHaveLength(
    simplices(CUBE, 3).length / 2,
  );
});

test('what cannot be cut is refused, with the cause', async () => {
  const refusal = (geometry: Mesh | null, farfield: Farfield, more?: GenerateOptions) =>
    expect(generate(geometry, { backend: 'cpu', farfield, ...more })).rejects;
  for (const symmetry of ['w', 'y=', 'y=inf', 'xy'])
    await refusal(CUBE, boxed(symmetry)).toThrow(/symmetry must be x, y or z/);
  await refusal(CUBE, boxed('y=1')).toThrow(/no body lies on the kept side.*as -y=1/);
  await refusal(CUBE, boxed('y=-5')).toThrow(/bounds must reach the symmetry plane y = -5/);
  await refusal(circle(1, 16), boxed('z', 2)).toThrow(/planar.*x or y/);
  await refusal(CUBE, boxed('y=0.5'), { freeze: [1] }).toThrow(/crosses a frozen element/);
  const keep = brick([-1, -1, -1], [1, 1, 1]);
  await refusal(null, boxed('y'), { keep }).toThrow(/kept mesh cannot be cut/);
  const overlapping = together(CUBE, shell([0.5, -0.5, -0.5], [2, 0.5, 0.5]));
  await refusal(overlapping, boxed('y')).toThrow(/crosses or touches itself in the symmetry plane/);
});

test('wherever a turned cube is cut, the two sides add up to the whole', async () => {
  const angle = fc.integer({ min: 0, max: 23 }).map((step) => (step * Math.PI) / 12);
  const level = fc.integer({ min: -8, max: 8 }).map((tenths) => tenths / 10);
  const property = fc.asyncProperty(angle, angle, level, async (a, b, position) => {
    const turned = (p: number, q: number, by: number) => [
      p * Math.cos(by) - q * Math.sin(by),
      p * Math.sin(by) + q * Math.cos(by),
    ];
    const body = mapped(CUBE, (x, y, z) => {
      const [u, v] = turned(x, y, a);
      return [u, ...turned(v, z, b)];
    });
    const one = await half(body, boxed(`y=${position}`));
    const other = await half(body, boxed(`-y=${position}`));
    expectNear(one.measure + other.measure, 512 - 8, 1e-7);
    expectNear(one.section, other.section, 1e-6);
  });
  await fc.assert(property, { seed: 20, numRuns: 8 });
});
