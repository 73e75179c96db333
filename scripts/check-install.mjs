// Installs the package in an empty folder as a user would, then adapts with the command, the
// library and the worker. usage: check-install.mjs tarball|git   (git installs the last commit)
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const SQUARE = `MeshVersionFormatted 2 Dimension 2
Vertices 4  0 0 0  1 0 0  1 1 0  0 1 0
Triangles 2  1 2 3 1  1 3 4 1
End`;

const appUsing = (entry) => `
import { adapt } from '${entry}';
import { readMeshFile } from 'cavitas/node';
const { mesh } = await readMeshFile('square.mesh');
const { report } = await adapt(mesh, { metric: 0.1 });
console.log(JSON.stringify(report));`;

const root = fileURLToPath(new URL('..', import.meta.url));
const kind = process.argv[2];
assert(kind === 'tarball' || kind === 'git', 'usage: check-install.mjs tarball|git');

const folder = mkdtempSync(join(tmpdir(), 'cavitas-install-'));
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

function pack() {
  run(root, 'npm', 'pack', '--silent', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

try {
  const source = kind === 'git' ? `git+${pathToFileURL(root).href.replace(/\/$/, '')}` : pack();
  writeFileSync(join(folder, 'package.json'), '{}');
  writeFileSync(join(folder, 'square.mesh'), SQUARE);
  writeFileSync(join(folder, 'app.mjs'), appUsing('cavitas'));
  writeFileSync(join(folder, 'threaded.mjs'), appUsing('cavitas/worker'));
  run(folder, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source);

  const cavitas = (line) => run(folder, 'npx', '--no', '--', 'cavitas', ...line.split(' '));
  const reports = [
    cavitas('adapt square.mesh -o out.mesh --size 0.1 --json'),
    cavitas('check out.mesh --size 0.1 --json'),
    cavitas('adapt out.mesh -o out.cgns --size 0.1 --json'),
    cavitas('check out.cgns --size 0.1 --json'),
    run(folder, process.execPath, 'app.mjs'),
    run(folder, process.execPath, 'threaded.mjs'),
  ];
  for (const { cells, conformity } of reports.map((text) => JSON.parse(text))) {
    assert(cells > 150 && conformity.unit > 90, `${cells} cells, ${conformity.unit}% unit edges`);
  }
  console.log(`Installed from ${kind}: the command, the library and the worker all adapt.`);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
