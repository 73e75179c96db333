// Makes a fresh clone ready to run: installs the locked packages if any is missing, then builds.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), 'utf8'));

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  const { dependencies, devDependencies } = readJson('package.json');
  return Object.keys({ ...dependencies, ...devDependencies }).every((name) => {
    const folder = `node_modules/${name}`;
    if (!existsSync(join(root, folder, 'package.json'))) return false;
    return readJson(folder, 'package.json').version === packages[folder]?.version;
  });
}

function run(command) {
  // Through a shell, because on Windows npm is a batch file.
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

// Installing also builds, through the `prepare` script.
if (isInstalled()) run('npm run --silent build');
else run('npm ci --include=dev --no-audit --no-fund');
