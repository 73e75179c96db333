import { describe, expect, test } from 'vitest';
import type { Layout } from '../../../src/io/format.js';
import { readMesh } from '../../../src/io/read.js';
import { writeMesh } from '../../../src/io/write.js';
import type { ElementType, Mesh } from '../../../src/mesh/mesh.js';
import { assertWellFormed } from '../../../src/mesh/mend/validate.js';
import { block, blockOf, meshOf, rows } from '../../support/meshes.js';
import {
  expectSurvivesDamage,
  field,
  HOUSE,
  SPACETIME,
  textOf,
} from '../../support/solver-files.js';

async function roundTrip(mesh: Mesh, layout: Layout = {}) {
  const { bytes, notes } = await writeMesh(mesh, { format: 'msh', ...layout });
  return { ...(await readMesh(bytes, { name: 'a.msh' })), notes, bytes, text: textOf(bytes) };
}

const STRIP: Mesh = {
  ...meshOf(
    rows('0 0 0, 1 0 0, 2 0 0, 0 0.1 0, 1 0.1 0, 2 0.1 0'),
    block('point', rows('0, 5'), 4),
    block('line', rows('3 0, 2 5, 0 1'), [6, 6, 2]),
    block('triangle', rows('0 1 4, 1 2 5, 0 4 3, 1 5 4'), [9, 2, 9, 2]),
  ),
  tagNames: [{ dimension: 1, tag: 6, name: 'côtés, $both' }],
  periodic: [Uint32Array.of(2, 0, 5, 3)],
  fields: {
    'p #1': field('nodes', 'scalar', '0.1, 1e-300, 3, -0, 5, 6'),
    metric: field('cells', 'symmetric', '1 2 3, 4 5 6, 7 8 9, 10 11 12'),
  },
};

const LAYOUTS = ([2.2, 4.1] as const).flatMap((version): Layout[] => [
  { version },
  { version, encoding: 'binary' },
  { version, encoding: 'binary', byteOrder: 'big' },
]);

describe.each(LAYOUTS)('%j', (layout) => {
  test.each([
    ['names, fields, periodicity and the order of elements', STRIP],
    ['mixed cells', HOUSE],
  ])('keeps %s', async (_, mesh) => {
    const back = await roundTrip(mesh, layout);
    expect([back.mesh, back.notes]).toEqual([mesh, []]);
  });

  test('a damaged file is read, or refused by name', async () => {
    const { bytes } = await roundTrip(STRIP, layout);
    await expectSurvivesDamage(bytes, 'a.msh', async (damaged) =>
      assertWellFormed((await readMesh(damaged, { name: 'a.msh' })).mesh),
    );
  });
});

test('the default is 4.1 text', async () =>
  expect((await roundTrip(HOUSE)).text).toMatch(/^\$MeshFormat\n4\.1 0 8\n/));

test.each<[ElementType, number, number, number]>([
  ['line', 10, 11, 66],
  ['triangle', 5, 21, 25],
  ['quadrilateral', 3, 16, 36],
  ['tetrahedron', 2, 10, 11],
  ['tetrahedron', 6, 84, 71],
  ['pyramid', 3, 30, 118],
  ['prism', 5, 126, 106],
  ['hexahedron', 4, 125, 93],
])('a %s of order %i has %i nodes, in their order, as type %i', async (type, order, size, code) => {
  const nodes = Array.from({ length: size }, (_, k) => size - 1 - k);
  const mesh = meshOf(
    nodes.map((k) => [k, 0, 0]),
    block(type, [nodes], 1, order),
  );
  const back = await roundTrip(mesh, { version: 2.2 });
  expect(back.text).toContain(`\n1 ${code} 2 1 1 ${nodes.map((k) => k + 1).join(' ')}\n`);
  expect(back.mesh).toEqual(mesh);
});

test.each([
  [4.1, [], [1, 0, 3], '-5 as 1'],
  [4.1, [{ dimension: 1, tag: 0, name: 'zero' }], [2, 1, 3], '0 as 1, -5 as 2'],
  [2.2, [], [2, 1, 3], '0 as 1, -5 as 2'],
] as const)(
  'tags that Gmsh would misread are renumbered: %#',
  async (version, names, tags, note) => {
    const lines = block('line', rows('0 1, 1 2, 2 0'), [-5, 0, 3]);
    const mesh = { ...meshOf(rows('0 0 0, 1 0 0, 0 1 0'), lines), tagNames: [...names] };
    const back = await roundTrip(mesh, { version });
    expect([...blockOf(back.mesh, 'line').tags]).toEqual(tags);
    expect(back.mesh.tagNames).toEqual(names.length ? [{ ...names[0], tag: 1 }] : undefined);
    expect(back.notes).toEqual([expect.stringContaining(`wrote tag ${note}:`)]);
  },
);

test("a boundary element shows its cell's value", async () => {
  const fields = { c: field('cells', 'scalar', '10, 20, 30, 40') };
  const { text } = await roundTrip({ ...STRIP, fields }, { version: 2.2 });
  expect(text).toContain('\n3 30\n4 20\n5 10\n6 10\n7 20\n8 30\n9 40\n$EndElementData');
});

test.each([2, 3] as const)(
  'a periodic link has the rotation that fits it, in %iD',
  async (dimension) => {
    const turned = ([x, y, z]: number[]) => [5 - y, x, z];
    const side = dimension === 2 ? rows('1 0 0, 2 0 0') : rows('1 0 0, 2 0 0, 1 0 3');
    const points = [...side, ...side.map(turned)].map((point) => point.slice(0, dimension));
    const periodic = [Uint32Array.from(side.flatMap((_, k) => [side.length + k, k]))];
    const back = await roundTrip({ ...meshOf(points, block('triangle', rows('0 1 3'))), periodic });
    const affine = /\n16 (.*)/.exec(back.text)?.[1].split(' ').map(Number);
    const wanted = [0, -1, 0, 5, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];
    expect(affine).toEqual(wanted.map((entry) => expect.closeTo(entry, 12)));
    expect(back.mesh.periodic).toEqual(periodic);
  },
);

test('what is changed or lost is reported', async () => {
  const triangle = { ...block('triangle', rows('0 1 2')), required: Uint8Array.of(1) };
  const back = await roundTrip({
    ...meshOf(rows('0 0, 1 0, 0 1'), triangle),
    tagNames: [{ dimension: 2, tag: 1, name: 'a "b"\n' }],
    fields: { u: field('cells', 'vector', '1 2'), q: field('cells', 'vector', '1 2 3 4') },
  });
  expect(back.notes).toEqual([
    'wrote the 2D mesh in 3D, at z = 0',
    'left out the required marks of 1 element',
    `wrote the name "a "b"?" as "a 'b' "`,
    'wrote "q" as 4 scalars',
  ]);
  expect(back.mesh.fields?.u).toEqual(field('cells', 'vector', '1 2 0'));
  expect(back.mesh.fields?.q_4).toEqual(field('cells', 'scalar', '4'));
});

test('4D meshes and other versions are refused', async () => {
  await expect(roundTrip(SPACETIME)).rejects.toThrow('Gmsh files hold no 4D meshes');
  await expect(roundTrip(HOUSE, { version: 3 })).rejects.toMatchObject({ code: 'invalid-option' });
});
