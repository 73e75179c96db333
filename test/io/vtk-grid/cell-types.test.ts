import { expect, test } from 'vitest';
import { writeMesh } from '../../../src/io/write.js';
import type { ElementType } from '../../../src/mesh/mesh.js';
import { latticeElement, readAs } from '../../support/exchange.js';
import { block, meshOf, rows, rowsOf } from '../../support/meshes.js';

/** Where each of VTK's nodes lies, as the digits x, y and z. Wedges are as in VTK 9.7. */
const CELLS: [ElementType, number, number, string][] = [
  ['line', 2, 21, '000 200 100'],
  ['line', 4, 68, '000 400 100 200 300'],
  ['triangle', 2, 22, '000 200 020 100 110 010'],
  [
    'triangle',
    5,
    69,
    '000 500 050 100 200 300 400 410 320 230 140 040 030 020 010 110 310 130 210 220 120',
  ],
  ['quadrilateral', 2, 28, '000 200 220 020 100 210 120 010 110'],
  ['tetrahedron', 2, 24, '000 200 020 002 100 110 010 001 101 011'],
  [
    'tetrahedron',
    4,
    71,
    `000 400 040 004 100 200 300 310 220 130 030 020 010 001 002 003 301 202 103 031 022 013
    101 201 102 121 112 211 011 012 021 110 120 210 111`,
  ],
  ['pyramid', 1, 14, '000 100 110 010 001'],
  ['prism', 1, 13, '000 100 010 001 101 011'],
  ['prism', 2, 32, '000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011'],
  ['hexahedron', 1, 12, '000 100 110 010 001 101 111 011'],
  [
    'hexahedron',
    2,
    29,
    `000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021
    011 211 101 121 110 112 111`,
  ],
];

test.each(CELLS)('a %s of order %i is cell type %i', async (type, order, code, places) => {
  const mesh = latticeElement(type, order);
  const { bytes } = await writeMesh(mesh, { format: 'vtk', encoding: 'text' });
  const [, cell, written] =
    /CELLS.*\n(.*)\nCELL_TYPES 1\n(.*)/.exec(Buffer.from(bytes).toString()) ?? [];
  const placeOf = (node: number) => mesh.coordinates.subarray(3 * node, 3 * node + 3).join('');
  expect(rows(cell)[0].slice(1).map(placeOf)).toEqual(places.split(/\s+/));
  expect(Number(written)).toBe(code);
  expect((await readAs('a.vtk', bytes)).mesh).toEqual(mesh);
});

function fileOf(code: number, size: number): string {
  const numbers = Array.from({ length: size }, (_, k) => k);
  return `# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID
    POINTS ${size} float ${numbers.map((k) => `${k} ${k * k} 0`).join(' ')}
    CELLS 1 ${size + 1} ${size} ${numbers.join(' ')} CELL_TYPES 1 ${code}`;
}

test.each([
  ['a poly-vertex', 2, 2, 'point', '0, 1'],
  ['a poly-line', 4, 3, 'line', '0 1, 1 2'],
  ['a strip', 6, 5, 'triangle', '0 1 2, 2 1 3, 2 3 4'],
  ['a polygon of four', 7, 4, 'quadrilateral', '0 1 2 3'],
  ['a polygon of five', 7, 5, 'triangle', '0 1 2, 2 3 4, 4 0 2'],
  ['a pixel', 8, 4, 'quadrilateral', '0 1 3 2'],
  ['a voxel', 11, 8, 'hexahedron', '0 1 3 2 4 5 7 6'],
  ['a Lagrange wedge', 73, 6, 'prism', '0 1 2 3 4 5'],
])('%s is read', async (_, code, size, type, nodes) => {
  const { elements } = (await readAs('a.vtk', fileOf(code, size))).mesh;
  expect(elements.map((block) => [block.type, rowsOf(block)])).toEqual([[type, rows(nodes)]]);
});

test.each([
  [25, 20, 'unsupported', 'a hexahedron of 20 nodes cannot be read'],
  [69, 7, 'unsupported', 'a cell of type 69 with 7 points cannot be read'],
  [10, 3, 'bad-file', 'there is no such thing as a cell of type 10 with 3 points'],
])('type %i with %i points is refused', (type, size, code, cause) =>
  expect(readAs('a.vtk', fileOf(type, size))).rejects.toMatchObject({
    code,
    message: `a.vtk, line 6: cell 1: ${cause}`,
  }),
);

test('a quadratic pyramid is refused', () => {
  const mesh = meshOf([[0, 0, 0]], block('pyramid', [Array(14).fill(0)], 1, 2));
  return expect(writeMesh(mesh, { format: 'vtu' })).rejects.toThrow('pyramids of order 2 cannot');
});
