import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import {
  readFieldsFile,
  readMeshFile,
  writeFieldsFile,
  writeMeshFile,
} from '../../src/index.node.js';
import { box } from '../../src/mesh/box.js';
import type { Field } from '../../src/mesh/mesh.js';
import { expectValid } from '../support/expect-valid.js';
import { scratchFolder } from '../support/scratch.js';

const field: Field = {
  at: 'nodes',
  kind: 'scalar',
  components: 1,
  values: Float64Array.of(1, 2, 3, 4),
};
const withField = { ...box(1, 1), fields: { field } };

test('a mesh and its fields go side by side, whatever the case of the extension', async () => {
  const folder = scratchFolder();
  const { paths } = await writeMeshFile(join(folder, 'é 1.MESHB'), withField);
  expect(fs.readdirSync(folder).sort()).toEqual(['é 1.MESHB', 'é 1.solb']);
  expect((await readFieldsFile(paths[1])).fields).toEqual({ 'é 1': field });
  const { mesh } = await readMeshFile(pathToFileURL(paths[0]));
  expect(mesh).toEqual(box(1, 1));
  expectValid(mesh);
});

test('fields can be written alone', async () => {
  const path = join(scratchFolder(), 'size.sol');
  await writeFieldsFile(path, withField);
  expect((await readFieldsFile(path)).fields).toEqual({ size: field });
});

test('if a side file cannot be written, or the write is aborted, nothing changes', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'a.mesh');
  fs.writeFileSync(path, 'old');
  fs.mkdirSync(join(folder, 'a.sol'));
  await expect(writeMeshFile(path, withField)).rejects.toThrow(
    'a.sol cannot be written: it is a folder',
  );
  const aborted = writeMeshFile(path, box(1, 1), { signal: AbortSignal.abort() });
  await expect(aborted).rejects.toMatchObject({ code: 'aborted' });
  expect(fs.readFileSync(path, 'utf8')).toBe('old');
  expect(fs.readdirSync(folder).sort()).toEqual(['a.mesh', 'a.sol']);
});

test('a link is written through, and a private file stays private', async () => {
  const folder = scratchFolder();
  const [real, link] = [join(folder, 'real.mesh'), join(folder, 'link.mesh')];
  fs.writeFileSync(real, 'old', { mode: 0o600 });
  fs.symlinkSync(real, link);
  await writeMeshFile(link, box(1, 1));
  expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
  expect(fs.statSync(real).mode & 0o777).toBe(0o600);
  expectValid((await readMeshFile(real)).mesh);
});

test('a missing file is named', async () => {
  const path = join(scratchFolder(), 'none.mesh');
  await expect(readMeshFile(path)).rejects.toMatchObject({
    code: 'file-access',
    message: `${path} cannot be read: there is no such file or folder`,
  });
});
