import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import {
  assertWritable,
  readFieldsFile,
  readMeshFile,
  readSolutionFiles,
} from '../../../src/index.node.js';
import { refineToFile, refuseToOverwriteInputs, writeMeshFile } from '../../../src/index.node.js';
import { box } from '../../../src/mesh/box.js';
import { cellCount } from '../../../src/mesh/mesh.js';
import { contentsOf, dictionary, foamFile, putFiles } from '../../support/foam-cases.js';
import { TWO_CELLS, volField } from '../../support/foam-cases.js';
import { scratchFolder } from '../../support/scratch.js';

const filesIn = (folder: string) =>
  Object.entries(contentsOf(folder)).flatMap(([path, text]) => (text === null ? [] : path));
const MESH_FILES = Object.keys(TWO_CELLS).sort();
const PRESSURE = volField('Scalar', 'nonuniform List<scalar> 2(1 2)');
const USED = {
  ...TWO_CELLS,
  'constant/polyMesh/blockMeshDict': dictionary('mine;'),
  'constant/polyMesh/cellZones.gz': gzipSync(foamFile('regIOobject', '1(old { cellLabels (1); })')),
  'constant/polyMesh/cellLevel': foamFile('labelList', '2{0}'),
  'constant/polyMesh/sets/odd': foamFile('cellSet', '1(1)'),
  'system/controlDict': dictionary('mine;'),
  'system/fvSchemes.gz': gzipSync(dictionary('mine;')),
  '0/U': volField('Vector', 'uniform (1 0 0)'),
  '0/alpha': PRESSURE,
  '7/p': PRESSURE,
  '7/phi': foamFile('surfaceScalarField', 'internalField nonuniform List<scalar> 1(1);'),
};

it('makes the folders, the marker and the least dictionaries', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'runs', 'a', 'a.foam');
  await assertWritable(path, { holds: 'mesh' });
  expect(contentsOf(folder)).toEqual({});
  await expect(assertWritable(path, { holds: 'mesh', order: 2 })).rejects.toThrow(/order 2/);
  const { paths } = await refineToFile(path, box(2, 2), { levels: 1, backend: 'cpu' });
  expect(paths).toEqual([path, join(folder, 'runs', 'a', 'constant', 'polyMesh')]);
  const dictionaries = ['controlDict', 'fvSchemes', 'fvSolution'].map((name) => `system/${name}`);
  expect(filesIn(join(folder, 'runs', 'a'))).toEqual(['a.foam', ...MESH_FILES, ...dictionaries]);
  expect(cellCount((await readMeshFile(join(folder, 'runs', 'a', 'other.FOAM'))).mesh)).toBe(32);
});

it("moves an older mesh's results aside with it, and keeps the user's own files", async () => {
  const folder = scratchFolder();
  const path = putFiles(folder, USED);
  const old = (await readMeshFile(path)).mesh;
  const { notes } = await writeMeshFile(path, box(3, 3));
  expect(notes.at(-1)).toBe(
    `moved 0/alpha, 7 to ${join(folder, 'oldMesh.1')}, with any older mesh`,
  );
  expect(filesIn(folder).filter((file) => !file.startsWith('oldMesh.1'))).toEqual([
    '0/U',
    'case.foam',
    'constant/polyMesh/blockMeshDict',
    ...MESH_FILES,
    'system/controlDict',
    'system/fvSchemes.gz',
    'system/fvSolution',
  ]);
  expect(contentsOf(folder)['system/controlDict']).toBe(USED['system/controlDict']);
  expect((await readMeshFile(path)).mesh.fields!.U.values).toHaveLength(2 * 18);
  const kept = (await readMeshFile(join(folder, 'oldMesh.1', 'a.foam'))).mesh;
  expect([kept.elements, kept.fields!.p.values]).toEqual([old.elements, old.fields!.p.values]);

  await writeMeshFile(path, box(2, 2), { gzip: true });
  expect(filesIn(folder).filter((file) => /oldMesh.2|^constant.*owner/.test(file))).toEqual([
    'constant/polyMesh/owner.gz',
  ]);
});

it('replaces the fields of its own time, and takes the fluxes from beside them', async () => {
  const folder = scratchFolder();
  const path = putFiles(folder, USED);
  await writeMeshFile(path, (await readMeshFile(path)).mesh, { gzip: true });
  expect(filesIn(join(folder, '7'))).toEqual(['p.gz']);
  expect(filesIn(join(folder, 'oldMesh.1', '7'))).toEqual(['p', 'phi']);
});

it('leaves what was there if it fails', async () => {
  const folder = scratchFolder();
  const path = putFiles(folder, USED);
  const { mesh } = await readMeshFile(path);
  const before = contentsOf(folder);
  for (const target of [path, join(folder, 'a', 'b', 'c.foam')]) {
    const writing = writeMeshFile(target, mesh, { signal: AbortSignal.abort() });
    await expect(writing).rejects.toMatchObject({ code: 'aborted' });
    expect(contentsOf(folder)).toEqual(before);
  }
  await expect(writeMeshFile(join(folder, '0', 'U', 'a.foam'), mesh)).rejects.toMatchObject({
    code: 'file-access',
  });
  expect(contentsOf(folder)).toEqual(before);
});

it('gives its fields as a solution, on its own mesh or alone', async () => {
  const path = putFiles(scratchFolder(), USED);
  const { fields, ...bare } = (await readMeshFile(path)).mesh;
  expect((await readSolutionFiles(bare, [path])).mesh.fields).toEqual(fields);
  expect((await readFieldsFile(path)).fields).toEqual(fields);
  await expect(readFieldsFile(putFiles(scratchFolder(), TWO_CELLS))).rejects.toThrow(/no fields/);
});

it('replaces an input only under its own name', async () => {
  const folder = scratchFolder();
  const input = putFiles(join(folder, 'old'), USED);
  for (const [name, shared] of [
    ['linked', 'constant'],
    ['results', '7'],
  ]) {
    mkdirSync(join(folder, name));
    symlinkSync(join(folder, 'old', shared), join(folder, name, shared), 'junction');
  }
  const writing = (output: string) =>
    refuseToOverwriteInputs(
      join(folder, output),
      {},
      { mesh: input, fields: [], inputs: [input], makesFields: false },
    );
  await expect(writing('old/case.foam')).resolves.toBeUndefined();
  await expect(writing('new/case.foam')).resolves.toBeUndefined();
  for (const output of ['old/next.foam', 'linked/case.foam', 'results/case.foam'])
    await expect(writing(output)).rejects.toThrow(/would replace .* of the input/);
});
