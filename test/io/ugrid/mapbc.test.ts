import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { readMeshFile, writeMeshFile } from '../../../src/index.node.js';
import { readMapbc } from '../../../src/io/ugrid/mapbc.js';
import { scratchFolder } from '../../support/scratch.js';
import { expectSurvivesDamage, field, HOUSE, SAVED_FORMS } from '../../support/solver-files.js';

const NAMES = [
  { dimension: 2, tag: 1, name: 'wall' },
  { dimension: 2, tag: 2, name: 'entrée' },
];
const NAMED = { ...HOUSE, tagNames: NAMES };
const MAPBC = '3 surfaces\n1 4000 wall ! viscous\n2 5000 "entrée"\n7 6662\n';

async function saved(mapbc: string | Uint8Array) {
  const folder = scratchFolder();
  const [path, beside] = ['wing.b8.ugrid', 'wing.mapbc'].map((name) => join(folder, name));
  await writeMeshFile(path, HOUSE);
  writeFileSync(beside, mapbc);
  return { path, beside };
}

test.each([
  ['wing.lb8.ugrid', 'wing.mapbc wing.solb'],
  ['wing.v2.ugrid', 'wing.v2.mapbc wing.v2.sol'],
  ['wing.R4.UGRID.gz', 'wing.mapbc.gz wing.solb.gz'],
])('%s has %s beside it, and gets its names back', async (name, beside) => {
  const mesh = { ...NAMED, fields: { p: field('cells', 'scalar', '1, 2, 3, 4') } };
  const { paths } = await writeMeshFile(join(scratchFolder(), name), mesh);
  expect(paths.map((path) => basename(path)).join(' ')).toBe(`${name} ${beside}`);
  expect((await readMeshFile(paths[0])).mesh.tagNames).toEqual(NAMES);
});

test.each(SAVED_FORMS)('names and conditions are read from a file with %s', async (_, save) => {
  const { path } = await saved(save(MAPBC));
  expect((await readMeshFile(path)).mesh.tagNames).toEqual([
    { ...NAMES[0], condition: '4000' },
    { ...NAMES[1], condition: '5000' },
    { dimension: 2, tag: 7, name: '7', condition: '6662' },
  ]);
});

test.each([
  ['BCWallViscous', '7011', '2\n1 4000 wall\n2 7011 surface_2\n', []],
  ['wall', 'BCOutflow', '2\n1 4000 wall\n2 0 surface_2\n', [expect.stringContaining('fill in')]],
])('the conditions %s and %s are written as codes', async (first, second, mapbc, notes) => {
  const tagNames = [
    { ...NAMES[0], condition: first },
    { dimension: 2, tag: 2, name: '2', condition: second },
  ];
  const written = await writeMeshFile(join(scratchFolder(), 'a.ugrid'), { ...HOUSE, tagNames });
  expect(readFileSync(written.paths[1], 'utf8')).toBe(mapbc);
  expect(written.notes).toEqual(notes);
});

test('a file that is there stays, also when every condition is known', async () => {
  const { path, beside } = await saved('2\n1 4000 wall\n2 5000 far ! mine\n');
  const { notes } = await writeMeshFile(path, (await readMeshFile(path)).mesh);
  expect(notes).toEqual([`left ${beside} as it is, with its conditions`]);
  expect(readFileSync(beside, 'utf8')).toContain('mine');
});

test('a bad file costs only the names', async () => {
  const { path, beside } = await saved('2\n1 4000 wall\nsecond 5000 far\n');
  const { mesh, notes } = await readMeshFile(path);
  expect(mesh.tagNames).toBeUndefined();
  expect(notes).toEqual([
    expect.stringContaining(`passed over ${beside}, line 3: expected a whole`),
  ]);
});

test.each([
  [MAPBC, ''],
  ['1\n1 4000 wall\n', '; it lacks surface 2 as "entrée". Delete it to get a new one'],
])("a person's conditions are never overwritten: %#", async (mapbc, advice) => {
  const { path, beside } = await saved(mapbc);
  expect(await writeMeshFile(path, NAMED)).toEqual({
    paths: [path],
    notes: [`left ${beside} as it is, with its conditions${advice}`],
  });
  expect(readFileSync(beside, 'utf8')).toBe(mapbc);
});

test('a damaged file is read, or refused by name', () =>
  expectSurvivesDamage(Buffer.from(MAPBC), 'a.mapbc', async (bytes) =>
    readMapbc(bytes, 'a.mapbc'),
  ));
