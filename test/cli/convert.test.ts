import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workplace } from '../support/command.js';
import { expectValid } from '../support/expect-valid.js';
import { SQUARE_MESH } from '../support/medit.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { mixedGrid } from '../support/mixed-grid.js';

const UNTIDY = meshOf(rows('0 0, 1 0, 0 1, 5 5'), block('triangle', [[0, 2, 1]]));

test('convert mends, and says what it changed', async () => {
  const { cavitas, mesh } = await workplace({ 'a.mesh': UNTIDY });
  expect(JSON.parse(cavitas('convert a.mesh b.meshb --json').stdout)).toEqual({
    vertices: 3,
    cells: 1,
    notes: [
      'reoriented 1 triangle',
      'added 3 missing boundary elements with tag 2',
      'dropped 1 unused vertex',
    ],
    files: ['b.meshb'],
  });
  expectValid(await mesh('b.meshb'));
});

test('--no-mend changes nothing', async () => {
  const { cavitas, mesh } = await workplace({ 'a.meshb': UNTIDY });
  expect(cavitas('convert a.meshb b.mesh --no-mend').status).toBe(0);
  expect(await mesh('b.mesh')).toEqual(UNTIDY);
});

test('a file can be converted onto itself, and keeps its ridges', async () => {
  const { cavitas, mesh, text } = await workplace({ 'a.mesh': SQUARE_MESH });
  expect(cavitas('convert a.mesh a.mesh').stdout).toBe('wrote a.mesh: 4 vertices, 2 cells\n');
  expect(text('a.mesh')).toContain('Ridges\n2\n1\n3\n');
  expectValid(await mesh('a.mesh'));
});

test.each([
  ['empty.mesh out.mesh', 'empty.mesh: the file is empty'],
  ['none.mesh out.mesh', 'none.mesh cannot be read: there is no such file or folder'],
  ['flat.mesh out.mesh', 'flat.mesh: triangle 1 (vertices 1, 2, 3) is flat: it has no area'],
  ['flat.mesh out.dwg', 'out.dwg: ".dwg" is not a known mesh format'],
  ['flat.mesh no/out.mesh', 'no/out.mesh cannot be written: there is no such file or folder'],
])('convert %s fails with one line, and leaves all as it was', async (files, message) => {
  const flat = SQUARE_MESH.replace('1.5 1.25', '3 0');
  const place = await workplace({ 'empty.mesh': '', 'flat.mesh': flat, 'out.mesh': 'old' });
  const { status, stdout, stderr } = place.cavitas(`convert ${files} --json`);
  expect(status).toBe(1);
  expect(stderr).toContain(message);
  expect(stderr).toBe(`cavitas: ${JSON.parse(stdout).error.message}\n`);
  expect(place.text('out.mesh')).toBe('old');
  expect(readdirSync(place.folder)).toHaveLength(3);
});

test.each([
  ['b.msh --format-version 2.2 --encoding binary', '$MeshFormat\n2.2 1 8\n'],
  ['b.VTU --zlib', 'compressor="vtkZLibDataCompressor"'],
  ['b.vtk --encoding text --format-version 5.1', 'Version 5.1\nWritten by Cavitas\nASCII\n'],
])('convert a.mesh %s chooses the layout', async (line, mark) => {
  const { cavitas, mesh, text } = await workplace({ 'a.mesh': SQUARE_MESH });
  const [name] = line.split(' ');
  expect(cavitas(`convert a.mesh ${line}`).status).toBe(0);
  expect(text(name)).toContain(mark);
  expectValid(await mesh(name));
});

test('--simplices cuts a mixed mesh, and --extrude makes a layer with or without a thickness', async () => {
  const { cavitas, mesh } = await workplace({ 'a.mesh': mixedGrid([4, 3]) });
  expect(cavitas('convert a.mesh b.mesh --simplices').stdout).toContain('20 vertices, 24 cells');
  expectValid(await mesh('b.mesh'));
  for (const [flag, thickness] of [
    ['--extrude', 0.05],
    ['--extrude 2', 2],
  ] as const) {
    expect(cavitas(`convert a.mesh c.su2 ${flag}`).stdout).toContain('40 vertices, 12 cells');
    const { coordinates, tagNames } = await mesh('c.su2');
    expect(coordinates.at(-1)).toBe(thickness);
    expect(tagNames!.map(({ name }) => name)).toEqual(['front', 'back']);
  }
  for (const flags of ['--extrude 0', '--extrude thick', '--no-mend --simplices'])
    expect(cavitas(`convert a.mesh d.mesh ${flags}`).status).toBe(2);
});
