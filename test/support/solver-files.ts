// Shared by the tests of Gmsh, SU2 and UGRID files.
import fc from 'fast-check';
import { expect } from 'vitest';
import { CavitasError } from '../../src/core/error.js';
import type { Field, Mesh } from '../../src/mesh/mesh.js';
import { block, meshOf, rows } from './meshes.js';

/** A cube with a prism at its side, a pyramid on top and a tetrahedron on that. All are positive. */
export const HOUSE: Mesh = meshOf(
  rows(`0 0 0, 1 0 0, 1 1 0, 0 1 0, 0 0 1, 1 0 1, 1 1 1, 0 1 1,
    2 0.5 0, 2 0.5 1, 0.5 0.5 2, 0.5 -1 1.5`),
  block('triangle', rows('1 2 8, 5 9 6'), [1, 2]),
  block('quadrilateral', rows('0 3 2 1'), 1),
  block('tetrahedron', rows('4 5 10 11')),
  block('pyramid', rows('4 5 6 7 10')),
  block('prism', rows('1 8 2 5 9 6')),
  block('hexahedron', rows('0 1 2 3 4 5 6 7')),
);

export const SPACETIME: Mesh = meshOf(
  rows('0 0 0 0, 1 0 0 0, 0 1 0 0, 0 0 1 0, 0 0 0 1'),
  block('pentatope', rows('0 1 2 3 4')),
);

export function field(at: Field['at'], kind: Field['kind'], table: string): Field {
  const values = rows(table);
  return { at, kind, components: values[0].length, values: Float64Array.from(values.flat()) };
}

export function textOf(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString();
}

/** Each way of saving a text that must not change what it says. */
export const SAVED_FORMS: [string, (text: string) => Uint8Array][] = [
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', (text) => Buffer.from(text.replaceAll('\n', '\r'))],
  ['tabs', (text) => Buffer.from(text.replace(/(?<=\d) /g, '\t'))],
  ['blank lines and indents', (text) => Buffer.from(`\n${text.replaceAll('\n', ' \n\n  ')}`)],
  ['no last line end', (text) => Buffer.from(text.trimEnd())],
  [
    'lower-case keywords',
    (text) => Buffer.from(text.replace(/^(\$\w+|\w+=)/gm, (word) => word.toLowerCase())),
  ],
];

/** Numbers and text as bytes. `i` and `l` are integers of 4 and 8 bytes, `f` and `d` reals. */
export function packed(isLittle: boolean, ...parts: (string | [string, ...number[]])[]): Buffer {
  const one = (type: string, value: number): Buffer => {
    const bytes = Buffer.alloc('if'.includes(type) ? 4 : 8);
    if (type === 'i') bytes.writeInt32BE(value);
    else if (type === 'l') bytes.writeBigInt64BE(BigInt(value));
    else if (type === 'f') bytes.writeFloatBE(value);
    else bytes.writeDoubleBE(value);
    return isLittle ? bytes.reverse() : bytes;
  };
  return Buffer.concat(
    parts.flatMap((part) => {
      if (typeof part === 'string') return [Buffer.from(part)];
      const [type, ...values] = part;
      return values.map((value) => one(type, value));
    }),
  );
}

/** Damages a file in seeded ways. Each must be read, or refused by the file's name. */
export async function expectSurvivesDamage(
  bytes: Uint8Array,
  name: string,
  read: (damaged: Uint8Array) => Promise<unknown>,
  numRuns = 600,
): Promise<void> {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(...Buffer.from('\0\n -.,"=$%e0199\x7f')));
  const edit = fc.tuple(fc.nat(bytes.length), fc.nat(3), fc.array(byte, { maxLength: 3 }));
  // Edits that keep the length reach further into a binary file.
  const overwrite = fc.tuple(fc.nat(bytes.length - 1), fc.constant(1), fc.tuple(byte));
  const cut = fc.tuple(fc.nat(bytes.length), fc.constant(bytes.length), fc.constant([]));
  const edits = fc.array(fc.oneof(edit, overwrite, overwrite, cut), { minLength: 1, maxLength: 3 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(edits, async (changes) => {
      const damaged = [...bytes];
      for (const [at, removed, added] of changes) damaged.splice(at, removed, ...added);
      try {
        await read(Uint8Array.from(damaged));
        outcomes.add('read');
      } catch (error) {
        if (!(error instanceof CavitasError && error.message.startsWith(name))) throw error;
        outcomes.add('refused');
      }
    }),
    { seed: 5, numRuns },
  );
  expect(outcomes.size).toBe(2);
}
