import { describe, expect, test } from 'vitest';
import type { Layout } from '../../../src/io/format.js';
import { readFields, readMesh } from '../../../src/io/read.js';
import { writeMesh } from '../../../src/io/write.js';
import type { Mesh } from '../../../src/mesh/mesh.js';
import { assertWellFormed } from '../../../src/mesh/mend/validate.js';
import { block, meshOf, rows } from '../../support/meshes.js';
import {
  expectSurvivesDamage,
  field,
  HOUSE,
  packed,
  SAVED_FORMS,
  SPACETIME,
  textOf,
} from '../../support/solver-files.js';

const read = (file: string | Uint8Array, name = 'a.ugrid') =>
  readMesh(typeof file === 'string' ? Buffer.from(file) : file, { name });
const write = (mesh: Mesh, layout: Layout = {}) => writeMesh(mesh, { format: 'ugrid', ...layout });

const HEADER = [12, 2, 1, 1, 1, 1, 1];
const POINTS = Array.from({ length: 12 }, (_, k) => [...HOUSE.coordinates.slice(3 * k, 3 * k + 3)]);
/** Faces, their ids, and cells. The pyramid has its apex, 11, in third place. */
const TABLES = rows(`2 3 9, 6 10 7, 1 4 3 2, 1, 2, 1,
  5 6 11 12, 6 5 11 7 8, 2 9 3 6 10 7, 1 2 3 4 5 6 7 8`);
const linesOf = (table: number[][]) => table.map((row) => `${row.join(' ')}\n`).join('');
const PLAIN = linesOf([HEADER, ...POINTS, ...TABLES]);
const TEXT = `${PLAIN}0\n1\n1\n1\n1\n`;

function binary(suffix: string, markOf = (length: number) => length): Buffer {
  const isLittle = suffix.startsWith('l');
  const [integer, real] = [suffix.endsWith('l') ? 'l' : 'i', suffix.includes('8') ? 'd' : 'f'];
  const records = [
    packed(isLittle, [integer, ...HEADER]),
    packed(isLittle, [real, ...POINTS.flat()], [integer, ...TABLES.flat()]),
    packed(isLittle, [integer, 0]),
    packed(isLittle, [integer, 1, 1, 1, 1]),
  ];
  return Buffer.concat(
    records.flatMap((record) =>
      suffix.includes('r') ? marked(record, isLittle, markOf) : [record],
    ),
  );
}

function marked(record: Buffer, isLittle: boolean, markOf = (length: number) => length): Buffer[] {
  const mark = packed(isLittle, ['i', markOf(record.length)]);
  return [mark, record, mark];
}

describe('text', () => {
  test('is read and written', async () => {
    expect(await read(TEXT)).toEqual({ mesh: HOUSE, notes: [] });
    expect(textOf((await write(HOUSE)).bytes)).toBe(TEXT);
  });

  test.each(SAVED_FORMS)('saved with %s', async (_, save) =>
    expect((await read(save(TEXT))).mesh).toEqual(HOUSE),
  );

  test('with no volume ids, cells have tag 0 and are written so', async () => {
    const { mesh } = await read(PLAIN);
    expect(mesh.elements.slice(2).map(({ tags }) => tags[0])).toEqual([0, 0, 0, 0]);
    expect(textOf((await write(mesh)).bytes)).toBe(PLAIN);
  });

  test('further records are passed over', async () =>
    expect(await read(`${TEXT}0 0 0\n1 1 1\n`)).toEqual({
      mesh: HOUSE,
      notes: ['passed over the optional records for AFLR at the end'],
    }));
});

describe.each('b8 lb8 b4 lb4 r8 lr8 r4 lr4 b8l lb8l'.split(' '))('.%s.ugrid', (suffix) => {
  const name = `a.${suffix.toUpperCase()}.ugrid`;

  test('is read and written', async () => {
    expect(await read(binary(suffix), name)).toEqual({ mesh: HOUSE, notes: [] });
    expect(Buffer.from((await write(HOUSE, { name })).bytes)).toEqual(binary(suffix));
  });

  test('is told by its size under another name', async () => {
    expect((await read(binary(suffix))).mesh).toEqual(HOUSE);
    const { mesh, notes } = await read(binary(suffix), 'a.b4l.ugrid');
    expect([mesh, notes]).toEqual([HOUSE, [expect.stringContaining(`read as .${suffix}.ugrid`)]]);
  });
});

test('Fortran records may end after any table, or have wrong marks in a whole file', async () => {
  const tables: [string, ...number[]][] = [
    ['i', ...HEADER],
    ['d', ...POINTS.flat()],
    ['i'],
    ['i', ...TABLES.flat()],
    ['i', 0, 1, 1, 1, 1],
  ];
  const split = Buffer.concat(tables.flatMap((table) => marked(packed(false, table), false)));
  for (const file of [split, binary('r8', () => 56)]) {
    expect((await read(file, 'a.r8.ugrid')).mesh).toEqual(HOUSE);
  }
});

test.each([
  [TEXT.replace('11 12', '11 13'), 'a.ugrid', 'line 20: tetrahedron 1: node 13 is out of range'],
  [TEXT.replace('12 2', '2000000000 2'), 'a.ugrid', 'line 1: the count of nodes or elements is'],
  [TEXT.slice(0, -2), 'a.ugrid', 'the file is cut off inside the volume ids'],
  [
    binary('b8').subarray(0, 400),
    'a.b8.ugrid',
    'byte 400: the file is cut off inside the pyramids',
  ],
  [binary('b8').subarray(0, 400), 'a.ugrid', 'byte 0: the file is binary'],
])('a bad file is refused: %#', (file, name, message) =>
  expect(read(file, name)).rejects.toThrow(message),
);

test.each([
  ['a.ugrid', Buffer.from(TEXT)],
  ['a.lb8l.ugrid', binary('lb8l')],
  ['a.r4.ugrid', binary('r4')],
])('a damaged %s is read, or refused by name', (name, bytes) =>
  expectSurvivesDamage(bytes, name, async (damaged) =>
    assertWellFormed((await read(damaged, name)).mesh),
  ),
);

test('names and fields go beside the mesh', async () => {
  const p = field('cells', 'scalar', '1, 2, 3, 4');
  const tagNames = [2, 3].map((dimension) => ({ dimension, tag: 1, name: 'rez de chaussée' }));
  const { sideFiles, notes } = await write({ ...HOUSE, tagNames, fields: { p } });
  expect(sideFiles.map(({ suffix }) => suffix)).toEqual(['.mapbc', '.sol']);
  expect(textOf(sideFiles[0].bytes)).toBe('2\n1 0 rez_de_chaussée\n2 0 surface_2\n');
  expect((await readFields(sideFiles[1].bytes, { name: 'p.sol' })).fields).toEqual({ p });
  expect(notes.join()).toMatch(/names of 1 tag.*rez_de_chaussée.*fill in their conditions/);
});

test('what is changed or lost is reported', async () => {
  const mesh = meshOf(
    rows('0 0, 0.1 0, 0 1'),
    block('line', rows('0 1')),
    block('triangle', rows('0 1 2')),
  );
  expect((await write(mesh, { name: 'a.b4.ugrid' })).notes).toEqual([
    'left out 1 line',
    'wrote the 2D mesh as a surface in 3D, at z = 0',
    'rounded coordinates to 32 bits',
  ]);
});

test('options choose a binary encoding, unless the name has another', async () => {
  const { bytes, notes } = await write(HOUSE, { encoding: 'binary', byteOrder: 'big' });
  expect([Buffer.from(bytes), notes]).toEqual([
    binary('b8'),
    [expect.stringContaining('.b8.ugrid')],
  ]);
  await expect(write(HOUSE, { name: 'a.b8.ugrid', encoding: 'text' })).rejects.toThrow(
    'big-endian binary',
  );
});

test('a 4D mesh is refused', () =>
  expect(write(SPACETIME)).rejects.toThrow('UGRID files hold no 4D'));
