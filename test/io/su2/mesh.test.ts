import { describe, expect, test } from 'vitest';
import { readMesh } from '../../../src/io/read.js';
import { writeMesh } from '../../../src/io/write.js';
import type { Mesh } from '../../../src/mesh/mesh.js';
import { assertWellFormed } from '../../../src/mesh/mend/validate.js';
import { block, blockOf, meshOf, rows } from '../../support/meshes.js';
import {
  expectSurvivesDamage,
  HOUSE,
  SAVED_FORMS,
  SPACETIME,
  textOf,
} from '../../support/solver-files.js';

const read = (file: string | Uint8Array) =>
  readMesh(typeof file === 'string' ? Buffer.from(file) : file, { name: 'a.su2' });

async function write(mesh: Mesh) {
  const { bytes, notes } = await writeMesh(mesh, { format: 'su2' });
  return { text: textOf(bytes), notes };
}

const NDIME = 'NDIME= 2\n';
const NELEM = 'NELEM= 2\n9 0 1 2 3 0\n5 1 4 2 1\n';
const NPOIN = 'NPOIN= 5\n0 0 0\n1 0 1\n1 1 2\n0 1 3\n2.5 0.5 4\n';
const NMARK = `NMARK= 2
MARKER_TAG= 1
MARKER_ELEMS= 1
3 3 0
MARKER_TAG= bord côté
MARKER_ELEMS= 2
3 1 4
3 4 2
`;
const TEXT = NDIME + NELEM + NPOIN + NMARK;
const ZONES = `NZONE= 2\nIZONE= 1\n${TEXT}IZONE= 2\n${TEXT.replace('TAG= 1', 'TAG= outlet')}`;

const PLATE: Mesh = {
  ...meshOf(
    rows('0 0, 1 0, 1 1, 0 1, 2.5 0.5'),
    block('quadrilateral', rows('0 1 2 3')),
    block('triangle', rows('1 4 2')),
    block('line', rows('3 0, 1 4, 4 2'), [1, 2, 2]),
  ),
  tagNames: [{ dimension: 1, tag: 2, name: 'bord côté' }],
};

describe('reading', () => {
  test('mixed cells, and markers by number or by name', async () =>
    expect(await read(TEXT)).toEqual({ mesh: PLATE, notes: [] }));

  test.each(SAVED_FORMS)('saved with %s', async (_, save) =>
    expect((await read(save(TEXT))).mesh).toEqual(PLATE),
  );

  test.each([
    ['sections in another order', NPOIN + NELEM + NMARK + NDIME],
    ['comments', TEXT.replace(/^(?=N)/gm, '% NPOIN= 9\n').replace('5 1 4 2 1', '5 1 4 2% a')],
    ['rows with no index', NDIME + (NELEM + NPOIN).replace(/^(\d.*) \d$/gm, '$1') + NMARK],
    ['other spacing', TEXT.replace('NDIME= 2', 'NDIME=2').replace('NPOIN= 5', 'NPOIN = 5\t5')],
    ['empty extras', `${TEXT}AOA_OFFSET= 0.0\nNPERIODIC= 0\nFFD_NBOX= 0\n`],
  ])('%s', async (_, text) => expect(await read(text)).toEqual({ mesh: PLATE, notes: [] }));

  test('markers may come first', async () => {
    const { mesh } = await read(NMARK + NDIME + NPOIN + NELEM);
    expect(blockOf(mesh, 'line')).toEqual(blockOf(PLATE, 'line'));
  });

  test('is told by its first bytes', async () =>
    expect((await readMesh(Buffer.from(TEXT))).mesh).toEqual(PLATE));

  test('FFD boxes and offsets are passed over with a note', async () => {
    const box =
      'FFD_NBOX= 1\nFFD_TAG= A\nFFD_CORNER_POINTS= 1\n0 0\nFFD_SURFACE_POINTS= 1\nwing 3 .5 .5\n';
    expect(await read(`${TEXT}${box}AOA_OFFSET= 2\n`)).toEqual({
      mesh: PLATE,
      notes: ['passed over the FFD boxes', 'passed over AOA_OFFSET'],
    });
  });

  test('zones are regions with their own nodes, and share markers by name', async () => {
    const { mesh } = await read(ZONES);
    expect(blockOf(mesh, 'triangle')).toEqual(block('triangle', rows('1 4 2, 6 9 7'), [1, 2]));
    expect([...blockOf(mesh, 'line').tags]).toEqual([1, 2, 2, 3, 2, 2]);
  });

  test.each([
    [TEXT.replace('5 1 4 2', '5 1 5 2'), 'line 4: point 5 is out of range; NPOIN is 5'],
    [TEXT.replace('5 1 4 2 1', '5 1 4'), "line 4: expected a point's number in NELEM"],
    [TEXT.replace('5 1 4 2 1', '10 1 4 2 1'), 'line 4: NELEM holds a tetrahedron'],
    [TEXT.replace('5 1 4 2 1', '105 1 4 2 1'), 'line 4: element type 105 is of the high-order'],
    [TEXT.replace('NELEM= 2', 'NELEM= 3'), 'line 5: NELEM has 2 of its 3 rows'],
    [TEXT.replace('NELEM= 2', 'NELEM= 1'), 'line 4: NELEM has more rows than its count'],
    [TEXT.replace('NPOIN= 5', 'NPOIN= 5000000000'), 'line 5: the count of points is 5000000000'],
    [TEXT.replace('2.5', '2,5'), 'line 10: expected a number in NPOIN, but found "2,5"'],
    [TEXT.replace('NMARK= 2', 'NMARK= 1'), 'line 15: there are more markers than NMARK counts'],
    [TEXT.replace('NDIME= 2', 'NDIME= 4'), 'line 1: NDIME is 4'],
    [NDIME + NELEM + NPOIN, 'zone 1 has no NMARK='],
    [`NZONE= 2\nIZONE= 1\n${TEXT}`, 'NZONE is 2, but the file ends after 1'],
  ])('a bad file is refused: %#', (text, message) => expect(read(text)).rejects.toThrow(message));

  test('a damaged file is read, or refused by name', () =>
    expectSurvivesDamage(Buffer.from(ZONES), 'a.su2', async (damaged) =>
      assertWellFormed((await read(damaged)).mesh),
    ));
});

describe('writing', () => {
  test.each([TEXT, ZONES.replace(/(MARKER_TAG= outlet[^]*?)(MARKER_TAG[^]*)/, '$2$1')])(
    'gives back the file: %#',
    async (text) =>
      expect(await write((await read(text)).mesh)).toEqual({
        text,
        notes: ['SU2 knows the marker "bord côté" as "bordcôté"'],
      }),
  );

  test("the prism's first triangle faces outward, as SU2 wants", async () => {
    const { text, notes } = await write(HOUSE);
    expect(text).toContain(
      '10 4 5 10 11 0\n14 4 5 6 7 10 1\n13 1 2 8 5 6 9 2\n12 0 1 2 3 4 5 6 7 3',
    );
    const { mesh } = await read(text);
    for (const own of HOUSE.elements) expect(blockOf(mesh, own.type)).toEqual(own);
    expect(notes).toEqual([]);
  });

  test('regions that share nodes are one zone, and losses are reported', async () => {
    const { text, notes } = await write({
      ...meshOf(
        rows('0 0 3, 1 0 3, 1 1 3, 0 1 3'),
        block('point', rows('0')),
        block('line', rows('0 1, 1 2'), [7, 9]),
        block('triangle', rows('0 1 2, 0 2 3'), [1, 2]),
      ),
      tagNames: [7, 9, 11].map((tag) => ({ dimension: 1, tag, name: 'wall' })),
      periodic: [Uint32Array.of(0, 1)],
    });
    expect(text).toMatch(/^NDIME= 2\n[^]*\n1 1 2\n[^]*TAG= wall\n[^]*TAG= wall_2\n/);
    expect(notes).toEqual([
      'left out 1 periodic pair',
      'left out 1 point',
      'wrote the mesh at z = 3 in 2D',
      'wrote 2 regions as one zone: they share nodes',
      'wrote the name "wall" as "wall_2"',
      'left out the names of 1 tag: only markers have names',
      'named markers keep no number: tag 7 as 1, 9 as 2 on reading',
    ]);
  });

  test('a curved mesh keeps its corners, and no other nodes', async () => {
    const points = rows('0.5 0, 0 0, 0.6 0.6, 1 0, 0 0.5, 0 1');
    const { text, notes } = await write(
      meshOf(points, block('triangle', rows('1 3 5 0 2 4'), 1, 2)),
    );
    expect((await read(text)).mesh).toEqual(
      meshOf(rows('0 0, 1 0, 0 1'), block('triangle', rows('0 1 2'))),
    );
    expect(notes).toEqual(['wrote only the corners of 1 triangle of order 2']);
  });

  test('a surface, and a 4D mesh, are refused', async () => {
    const surface = { ...HOUSE, elements: HOUSE.elements.slice(0, 2) };
    await expect(write(surface)).rejects.toThrow('this mesh has only a surface');
    await expect(write(SPACETIME)).rejects.toThrow('SU2 files hold no 4D meshes');
  });
});
