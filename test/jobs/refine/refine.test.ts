import { expect, test } from 'vitest';
import { check, generate, refine, type Mesh } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { workplace } from '../../support/command.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { expectNear } from '../../support/meshed.js';
import { cubeCylinder, sampled } from '../../support/modeller.js';
import { atNodes, linear } from '../../support/parts.js';
import { house, wallLayers } from '../../support/refined.js';
import {
  BACKENDS,
  mapped,
  pointsOf,
  pointsOnTag,
  quarterRing,
  shaken,
  sphere,
  withRegions,
} from '../../support/shapes.js';

const countsOf = ({ elements }: Mesh) =>
  Object.fromEntries(elements.map(({ type, tags }) => [type, tags.length]));

/** Valid, and with no face that mending would have to add: so it conforms. */
async function expectSound(mesh: Mesh) {
  const { faults, notes } = await check(mesh, { backend: 'cpu' });
  expect([...faults, ...notes.filter((note) => !/lengths and qualities/.test(note))]).toEqual([]);
}

test.each([1, 2, 3])(
  'every kind of cell is split %i times, and conforms with its fields',
  async (levels) => {
    const input = house();
    input.fields = {
      u: atNodes(input, linear),
      kind: { at: 'cells', kind: 'scalar', components: 1, values: Float64Array.of(1, 2, 3, 4) },
    };
    const { mesh, report } = await refine(input, { levels, featureAngle: 1, backend: 'cpu' });
    await expectSound(mesh);
    const [eighths, quarters] = [8 ** levels, 4 ** levels];
    const pyramids = [6, 36, 216][levels - 1];
    expect(countsOf(mesh)).toEqual({
      hexahedron: eighths,
      prism: eighths,
      pyramid: pyramids,
      tetrahedron: eighths + 2 * (eighths - pyramids),
      triangle: 8 * quarters,
      quadrilateral: 6 * quarters,
    });
    expect(new Set(pointsOf(mesh).map((point) => point.map((x) => x.toFixed(9)).join())).size).toBe(
      report.vertices,
    );
    pointsOf(mesh).forEach((point, v) =>
      expect(mesh.fields!.u.values[v]).toBeCloseTo(linear(point), 12),
    );
    const tags = mesh.elements
      .filter(({ type }) => !['triangle', 'quadrilateral'].includes(type))
      .flatMap((held) => [...held.tags]);
    expect([...mesh.fields!.kind.values]).toEqual(tags);
    expect(report.projected).toBe(0);
  },
);

test('tetrahedra keep their regions and their shapes, level after level', async () => {
  const input = withRegions(box(2, 2, 2), (x) => (x < 0.5 ? 1 : 2));
  const { mesh, report } = await refine(input, { levels: 3, backend: 'cpu' });
  expectValid(mesh);
  expectNear(measureByTag(mesh)[2], 0.5);
  expectNear(report.skewness.before.worst, 1 - Math.atan(Math.SQRT1_2) / (Math.PI / 3));
  expect(report.skewness.after.worst).toBeLessThan(0.5 + 1e-9);
  const rough = await Promise.all(
    [1, 3].map((levels) => refine(shaken(box(2, 2, 2), 0.3), { levels, featureAngle: 1 })),
  );
  expect(rough[1].report.skewness.after.worst).toBeLessThan(
    rough[0].report.skewness.after.worst + 0.1,
  );
});

test.each(BACKENDS)('layers far thinner than the sag follow their wall, on %s', async (backend) => {
  const { mesh, report } = await refine(wallLayers(), { levels: 2, backend });
  await expectSound(mesh);
  expect(report).toMatchObject({ backend, heldBack: 0 });
  expectNear(report.largestShift, 1.4 * (1 - Math.cos(Math.PI / 32)), 0.1);
  const points = pointsOf(mesh);
  const wall = mesh.elements.find(({ type }) => type === 'triangle')!;
  const onWall = new Set(wall.nodes.filter((_, at) => wall.tags[Math.floor(at / 3)] === 5));
  for (const node of onWall) expectNear(Math.hypot(...points[node].slice(0, 2)), 1, 5e-4);
  const { nodes } = mesh.elements.find(({ type }) => type === 'prism')!;
  const heights = [...nodes.keys()]
    .filter((at) => at % 6 < 3 && onWall.has(nodes[at]))
    .map((at) => Math.hypot(...points[nodes[at]].map((x, k) => x - points[nodes[at + 3]][k])));
  expect(heights.length).toBeGreaterThan(500);
  for (const height of heights) expectNear(height, 1e-6 / 4, 0.3);
});

test.each(BACKENDS)('new nodes go onto the CAD, on %s', async (backend) => {
  const { surrogate: geometry } = await sampled(cubeCylinder);
  const { mesh: input } = await generate(geometry, { tolerance: 0.05, hmax: 0.4, backend: 'cpu' });
  const { mesh, report } = await refine(input, { levels: 2, geometry, backend });
  expectValid(mesh);
  expect(report.heldBack).toBe(0);
  const error = (one: Mesh) => measureByTag(one)[1] - (1 - Math.PI / 16);
  expectNear(error(input) / error(mesh), 16, 0.1);
  expect(Math.min(...pointsOf(mesh).map(([x, y]) => Math.hypot(x, y)))).toBeGreaterThan(0.5 - 2e-6);
});

test('a plane mesh keeps its periodic pairs, and a surface becomes rounder', async () => {
  const ring = quarterRing(2, 6);
  const { mesh } = await refine(
    { ...ring, periodic: [Uint32Array.of(0, 18, 1, 19, 2, 20)] },
    { levels: 2 },
  );
  expectValid(mesh);
  for (const point of pointsOnTag(mesh, 2, 1)) expectNear(Math.hypot(...point), 1, 1e-3);
  const [pairs] = mesh.periodic!;
  expect(pairs).toHaveLength(2 * 9);
  const points = pointsOf(mesh);
  for (let at = 0; at < pairs.length; at += 2)
    expectNear(points[pairs[at + 1]][1], points[pairs[at]][0], 1e-12);
  const ball = (await refine(sphere(4))).mesh;
  expectValid(ball);
  for (const point of pointsOf(ball)) expectNear(Math.hypot(...point), 1, 5e-3);
});

test('nodes stop short where a cell would turn over', async () => {
  // The wall would bulge through the required edges just above it.
  const input = mapped(box(1, 4), (r, turn) => [
    (1 + 0.002 * r) * Math.cos(1.5 * turn),
    (1 + 0.002 * r) * Math.sin(1.5 * turn),
  ]);
  input.elements[0].required = Uint8Array.from(input.elements[0].tags, (tag) => +(tag === 2));
  const { mesh, report } = await refine(input);
  expectValid(mesh);
  expect(report.heldBack).toBe(4);
  expect(report.notes.join()).toMatch(/4 vertices stopped short/);
});

test('the command reports skewness, and refuses what it cannot do', async () => {
  const { cavitas, mesh } = await workplace({
    'in.msh': house(),
    'time.mesh': box(1, 1, 1, 1),
    'big.mesh': box(30, 30, 30),
  });
  expect(cavitas('refine in.msh -o out.vtu --levels 2').stdout).toMatch(
    /skewness {2}before: mean 0\.\d+, worst 0\.\d+; after: /,
  );
  expect(countsOf(await mesh('out.vtu')).hexahedron).toBe(64);
  expect(cavitas('refine in.msh -o out.vtu --levels 6').status).toBe(2);
  expect(cavitas('refine time.mesh -o out.mesh').stderr).toMatch(
    /time.mesh: a mesh with four dimensions cannot be refined/,
  );
  expect(cavitas('refine big.mesh -o out.mesh --levels 5').stderr).toMatch(/Take fewer levels/);
});
