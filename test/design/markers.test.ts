import fc from 'fast-check';
import { expect, test } from 'vitest';
import { adaptOnCad, buildCad, meshCad, remesh, type Rule } from '../../src/cad.js';
import { relabel } from '../../src/design/attributes/relabel.js';
import { adapt, readMesh, writeMesh, type Mesh } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { COARSE, CUBE, cut, drill, SQUARE, surrogateOf, total } from '../support/designs.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { expectNear } from '../support/meshed.js';
import { blockOf } from '../support/meshes.js';
import { pointsOf } from '../support/shapes.js';

const RULES: Rule[] = [
  { faces: {}, name: 'wall' },
  { faces: { direction: [0, 0, 1] }, name: 'lid' },
];

/** The measure of each tag that has the name. */
const measuresOf = (mesh: Mesh, name: string, dimension = 2) =>
  mesh
    .tagNames!.filter((entry) => entry.name === name && entry.dimension === dimension)
    .map(({ tag }) => +measureByTag(mesh, dimension + 1)[tag].toFixed(9));

test('faces of one name make one marker, from both jobs and in every format with names', async () => {
  const model = await buildCad({ ...CUBE, rules: RULES });
  const options = { ...COARSE, metric: 0.4 };
  const made = (await meshCad(model, options)).mesh;
  expectNear(total(measureByTag(made, 2)), 12);
  for (const mesh of [made, (await adaptOnCad(box(2, 2, 2), model, options)).mesh]) {
    expectValid(mesh);
    expectNear(total(measureByTag(mesh)), 1);
    for (const format of ['su2', 'msh', 'vtu'] as const) {
      const read = (await readMesh((await writeMesh(mesh, { format })).bytes, { format })).mesh;
      expect([measuresOf(read, 'wall'), measuresOf(read, 'lid')]).toEqual([[5], [1]]);
    }
  }
  const skin = (await meshCad(model, { ...options, surface: true })).mesh;
  expect(measuresOf(skin, 'wall')).toEqual([5]);
});

test('in the plane, edges of one name make one marker', async () => {
  const model = await buildCad({ ...SQUARE, rules: [{ edges: {}, name: 'rim' }] });
  for (const { mesh } of [await meshCad(model, COARSE), await adaptOnCad(box(3, 3), model, COARSE)])
    expect(measuresOf(mesh, 'rim', 1)).toEqual([4]);
});

test('a merged marker is a wall on all its faces, and is adapted and remeshed on its CAD', async () => {
  const model = await buildCad({ ...CUBE, rules: RULES });
  const layer = { from: 'wall', tags: ['wall'], firstHeight: 0.02, growth: 2 } as const;
  const made = (await meshCad(model, { ...COARSE, metric: [0.5, layer] })).mesh;
  const inner = pointsOf(made).filter((point) => point.every((x) => x > 0 && x < 1));
  for (const axis of [0, 1]) {
    expect(Math.min(...inner.map((point) => point[axis]))).toBeLessThan(0.04);
    expect(Math.max(...inner.map((point) => point[axis]))).toBeGreaterThan(0.96);
  }

  // An SU2 file lists no ridges, so only the geometry tells the faces apart.
  const { bytes } = await writeMesh(made, { format: 'su2' });
  const read = (await readMesh(bytes, { format: 'su2' })).mesh;
  const [from, to] = [await surrogateOf(CUBE), await surrogateOf(cut(CUBE, drill(0.5, 0.5, 0.2)))];
  const { mesh } = await adapt(read, { ...COARSE, metric: 0.25, geometry: from });
  expectValid(mesh);
  expect(measuresOf(mesh, 'wall')).toEqual([5]);
  const drilled = (await remesh(mesh, { from, to, backend: 'cpu' })).mesh;
  expectValid(drilled);
  expectNear(measuresOf(drilled, 'wall')[0], 5 - Math.PI * 0.2 ** 2, 0.01);
});

test('adaptation keeps unlike layers of one name apart, and says so', async () => {
  const rules: Rule[] = [
    { edges: {}, name: 'rim' },
    { edges: { furthest: [0, -1, 0] }, wall: { firstHeight: 0.01 } },
  ];
  const model = await buildCad({ ...SQUARE, rules });
  const { mesh, report } = await adaptOnCad(box(3, 3), model, COARSE);
  expect(measuresOf(mesh, 'rim', 1).sort()).toEqual([1, 3]);
  expect(report.notes.join()).toMatch(/"rim" has the tags \d, \d, since its wall layers differ/);
  expect(measuresOf((await meshCad(model, COARSE)).mesh, 'rim', 1)).toEqual([4]);
});

test('whatever the marks, a tag that is asked for holds, and otherwise names and tags pair up', () => {
  const grid = box(1, 1, 1);
  const marks = fc.record(
    { name: fc.constantFrom('a', 'b'), tag: fc.integer({ min: 1, max: 8 }) },
    { requiredKeys: [] },
  );
  const property = fc.property(fc.array(marks, { minLength: 12, maxLength: 12 }), (all) => {
    const { mesh } = relabel(grid, ({ type }, e) => (type === 'triangle' ? all[e] : {}), true);
    const { tags } = blockOf(mesh, 'triangle');
    all.forEach(({ name, tag }, e) => {
      if (tag) expect(tags[e]).toBe(tag);
      else if (name)
        expect(Array.from(tags, (own) => own === tags[e])).toEqual(
          all.map((other) => other.name === name && !other.tag),
        );
    });
  });
  fc.assert(property, { seed: 20, numRuns: 200 });
});
