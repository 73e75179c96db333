import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFieldsFile, writeMeshFile } from '../../src/index.node.js';
import { fieldsPathBeside } from '../../src/io/write-files.node.js';
import { box } from '../../src/mesh/box.js';
import { workplace } from '../support/command.js';
import { withFields } from '../support/fields.js';
import { block, meshOf, rows } from '../support/meshes.js';
import { scratchFolder } from '../support/scratch.js';
import { mapped } from '../support/shapes.js';

const SQUARE = box(3, 3);
const SIZED = withFields(SQUARE, { size: () => 0.4 });
const ZONES = meshOf(
  rows('0 0, 1 0, 0 1, 2 0, 3 0, 2 1'),
  block('triangle', rows('0 1 2, 3 4 5'), [1, 2]),
);

async function withInputs() {
  const place = await workplace({
    'in.mesh': SQUARE,
    'held.vtu': SIZED,
    'run_0.vtu': SIZED,
    'parts.pvtu': SIZED,
  });
  const at = (name: string) => join(place.folder, name);
  for (const name of ['next.sol', 'next.csv', 'next_1.dat', 'u.sol', 'in.sol', 'next.solb.gz'])
    await writeFieldsFile(at(name), SIZED);
  await writeMeshFile(at('zones.su2'), withFields(ZONES, { u: (x) => x }));
  renameSync(at('zones.su2'), at('stage.su2'));
  renameSync(at('parts.pvtu'), at('index.pvtu'));
  mkdirSync(at('sub'));
  symlinkSync(at('u.sol'), at('link.sol'));
  symlinkSync(place.folder, at('here'));
  return place;
}

test.each([
  ['adapt in.mesh --metric next.sol --solution u.sol -o next.mesh', 'next.sol'],
  ['adapt held.vtu --metric next.sol -o here/sub/../next.mesh', 'next.sol'],
  ['adapt in.mesh --size 0.3 --solution next.csv -o next.su2', 'next.csv'],
  ['metric in.mesh --metric u.sol -o link.mesh', 'u.sol'],
  ['convert in.mesh u.mesh --solution link.sol', 'link.sol'],
  ['convert stage.su2 zones.su2 --solution zones.dat', 'zones_0.dat'],
  ['refine in.mesh --solution next.solb.gz -o next.meshb.gz', 'next.solb.gz'],
  ['curve run_0.vtu --order 2 -o run.pvtu', 'run_0.vtu'],
  ['convert index.pvtu parts.pvtu', 'parts_0.vtu'],
  ['extrude in.mesh --from 0 --to 1 --solution u.sol -o u.mesh', 'u.sol'],
])('%s is refused', async (line, input) => {
  const { cavitas, text, folder } = await withInputs();
  const before = text(input);
  const { status, stderr } = cavitas(line);
  const output = basename(/-o (\S+)/.exec(line)?.[1] ?? line.split(' ')[2]);
  expect(stderr).toMatch(new RegExp(`${output} would have .* over the input .*${input}`));
  expect(status).toBe(1);
  expect(text(input)).toBe(before);
  expect(existsSync(join(folder, output))).toBe(false);
});

test.each([
  'adapt in.mesh --metric next.sol -o next.mesh --backend cpu',
  'adapt in.mesh --size 0.3 --solution in.sol -o ./here/in.mesh --backend cpu',
  'convert in.mesh next.su2 --solution next_1.dat',
  'convert in.mesh next.su2 --solution next.csv --encoding binary',
  'convert in.mesh next.mesh --solution u.sol',
])('%s loses no input, and runs', async (line) => {
  expect((await withInputs()).cavitas(line).status).toBe(0);
});

test.each(['a.mesh', 'a.b.MESHB', 'a.su2.gz', 'a.ugrid', 'a.lb8.ugrid', 'a.vtu', 'a.msh'])(
  'the fields of %s go where they are foreseen',
  async (name) => {
    const path = join(scratchFolder(), name);
    const { paths } = await writeMeshFile(path, withFields(box(1, 1, 1), { u: (x) => x }));
    expect(paths.slice(1).find((side) => !side.endsWith('.mapbc'))).toBe(
      fieldsPathBeside(path, {}),
    );
  },
);

test.each(['--size 0.3 --solution', '--metric'])(
  "%s refuses another mesh's restart file",
  async (flags) => {
    const { cavitas, folder } = await workplace({ 'in.su2': SQUARE });
    await writeFieldsFile(join(folder, 'flow.dat'), {
      ...SIZED,
      coordinates: mapped(SQUARE, (x, y) => [x, 3 * y]).coordinates,
    });
    const { status, stderr } = cavitas(`adapt in.su2 ${flags} flow.dat -o out.su2`);
    expect(stderr).toMatch(
      /flow.dat: it belongs to another mesh.* at \(0, 3\), and that vertex at \(0, 1\)/,
    );
    expect(status).toBe(1);
  },
);
