// What the tests of the formats share: sample meshes, and the trials that every reader faces.
import fc from 'fast-check';
import { expect } from 'vitest';
import { CavitasError } from '../../src/core/error.js';
import type { MeshFormat } from '../../src/io/formats.js';
import { readMesh } from '../../src/io/read.js';
import { writeMesh, type WriteOptions } from '../../src/io/write.js';
import { box } from '../../src/mesh/box.js';
import { assertWellFormed } from '../../src/mesh/mend/validate.js';
import { cellCount, type ElementType, type Field, type Mesh } from '../../src/mesh/mesh.js';
import { nodeRecipes } from '../../src/mesh/shapes.js';
import { block, meshOf, rows } from './meshes.js';

export function readAs(name: string, contents: string | Uint8Array) {
  return readMesh(typeof contents === 'string' ? Buffer.from(contents) : contents, { name });
}

/** `notes` are the writer's and then the reader's. */
export async function roundTrip(mesh: Mesh, options: WriteOptions) {
  const { bytes, notes } = await writeMesh(mesh, options);
  const read = await readAs(options.name ?? `a.${options.format}`, bytes);
  return { mesh: read.mesh, notes: [...notes, ...read.notes] };
}

export function fieldOn(
  mesh: Mesh,
  at: Field['at'],
  kind: Field['kind'],
  components: number,
): Field {
  const count = at === 'cells' ? cellCount(mesh) : mesh.coordinates.length / mesh.dimension;
  const values = Float64Array.from({ length: count * components }, (_, k) =>
    Math.sin(k + components),
  );
  return { at, kind, components, values };
}

/** A box with two regions, named sides and every kind of field. */
export function furnished(dimension: 2 | 3): Mesh {
  const mesh = box(...[2, 1, 1].slice(0, dimension));
  const { tags } = mesh.elements[1];
  tags.fill(7).fill(12, tags.length / 2);
  return {
    ...mesh,
    coordinates: mesh.coordinates.map((x) => x / 3 - 0.1),
    tagNames: [
      { dimension: dimension - 1, tag: 1, name: 'inlet' },
      { dimension: dimension - 1, tag: 2, name: 'entrée' },
      { dimension, tag: 12, name: 'solid' },
    ],
    fields: {
      pressure: fieldOn(mesh, 'nodes', 'scalar', 1),
      velocity: fieldOn(mesh, 'nodes', 'vector', dimension),
      metric: fieldOn(mesh, 'nodes', 'symmetric', 3 * dimension - 3),
      density: fieldOn(mesh, 'cells', 'scalar', 1),
    },
  };
}

const CORNERS: Partial<Record<ElementType, string>> = {
  line: '0 0 0, 1 0 0',
  triangle: '0 0 0, 1 0 0, 0 1 0',
  quadrilateral: '0 0 0, 1 0 0, 1 1 0, 0 1 0',
  tetrahedron: '0 0 0, 1 0 0, 0 1 0, 0 0 1',
  pyramid: '0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1',
  prism: '0 0 0, 1 0 0, 0 1 0, 0 0 1, 1 0 1, 0 1 1',
  hexahedron: '0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1',
};

/** One straight element with sides of length `order`, so that its nodes lie at whole numbers. */
export function latticeElement(type: ElementType, order: number): Mesh {
  const corners = rows(CORNERS[type] ?? '');
  const points = nodeRecipes(type, order).map((recipe) =>
    [0, 1, 2].map(
      (axis) => (order * recipe.reduce((sum, k) => sum + corners[k][axis], 0)) / recipe.length,
    ),
  );
  return meshOf(points, block(type, [points.map((_, k) => k)], 3, order));
}

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** Ways to save a text that do not change what it says. */
export const SAVINGS: [string, (text: string) => string | Uint8Array][] = [
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => utf16(`\ufeff${text}`)],
  ['big-endian UTF-16 with no mark', (text) => utf16(text).swap16()],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['tabs', (text) => text.replace(/(?<=\d) /g, '\t').replaceAll('\n', '\n\t')],
  ['blank lines', (text) => `\n${text.replaceAll('\n', ' \n\n')}`],
  ['no last line end', (text) => text.trimEnd()],
];

/** Each seeded mutation of a file gives a sound mesh, or an error that names the file and a place. */
export async function expectSturdy(format: MeshFormat | `${MeshFormat}.gz`, bytes: Uint8Array) {
  const name = `a.${format}`;
  const sign = fc.constantFrom(...Buffer.from('\0\n -.e#019"<>/=\\'), 127, 255);
  const edit = fc.tuple(
    fc.nat(bytes.length),
    fc.nat(3),
    fc.array(fc.oneof(fc.nat(255), sign), { maxLength: 3 }),
  );
  const end = fc.option(fc.nat(bytes.length), { freq: 2 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 2 }), end, async (edits, cut) => {
      const damaged = [...bytes];
      for (const [at, removed, added] of edits)
        damaged.splice(at, removed || added.length, ...added);
      const source = Uint8Array.from(edits.length || !cut ? damaged : damaged.slice(0, cut));
      const read = await readAs(name, source).catch((error: unknown) => {
        expect(error).toBeInstanceOf(CavitasError);
        expect((error as Error).message).toMatch(new RegExp(`^${name}, (line|byte) \\d+: `));
      });
      if (read) assertWellFormed(read.mesh);
      outcomes.add(read ? 'read' : 'refused');
    }),
    { seed: 5, numRuns: 800, unbiased: true },
  );
  expect(outcomes.size).toBe(2);
}
