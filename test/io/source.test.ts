import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { readMesh } from '../../src/io/read.js';
import { writeMesh } from '../../src/io/write.js';
import { box } from '../../src/mesh/box.js';
import { expectValid } from '../support/expect-valid.js';

const { bytes } = await writeMesh(box(2, 2), { format: 'meshb' });

test.each([
  ['a view at an odd offset', () => Uint8Array.of(0, ...bytes).subarray(1)],
  ['an ArrayBuffer', () => bytes.buffer],
  ['a Blob', () => new Blob([bytes])],
  ['a web stream', () => new Blob([bytes.slice(0, 9), bytes.slice(9)]).stream()],
  ['a Node stream', () => Readable.from([bytes.slice(0, 9), bytes.slice(9)])],
])('%s is read', async (_, source) => {
  const { mesh } = await readMesh(source());
  expect(mesh).toEqual(box(2, 2));
  expectValid(mesh);
});

test("a File's name goes into messages", () =>
  expect(readMesh(new File(['solid'], 'part.dwg'))).rejects.toMatchObject({
    code: 'unknown-format',
    message: expect.stringContaining('part.dwg: ".dwg" is not a known mesh format'),
  }));

test('a path is not bytes', () =>
  expect(readMesh('wing.mesh' as never)).rejects.toThrow("read a path with 'cavitas/node'"));

test('a stream that breaks gives a named error', async () => {
  const stream = new ReadableStream({ pull: (controller) => controller.error(new Error('reset')) });
  await expect(readMesh(stream, { name: 'a.mesh' })).rejects.toMatchObject({
    code: 'file-access',
    message: 'a.mesh: reading failed: reset',
  });
});
