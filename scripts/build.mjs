// Plain tsc for the library. The bundles, for browsers and of the command, must not turn module
// constants into variables, which slows hot loops.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { bundleForBrowsers } from './bundle-browser.mjs';
import { bundleCommand } from './bundle-command.mjs';
import { documentOptions } from './document-options.mjs';
import './compile-simd.mjs';
import './embed-shaders.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status } = spawnSync(process.execPath, [tsc, '--project', root], { stdio: 'inherit' });

// What a deleted source left behind would otherwise be packed.
const dist = join(root, 'dist');
for (const file of existsSync(dist) ? readdirSync(dist, { recursive: true }) : []) {
  const source = file.replace(/\.(js|d\.ts)$/, '.ts');
  if (!existsSync(join(root, 'src', source)))
    rmSync(join(dist, file), { recursive: true, force: true });
}

if (status === 0)
  await Promise.all([documentOptions(dist), bundleForBrowsers(), bundleCommand(dist)]);
const command = join(dist, 'cli', 'main.js');
if (existsSync(command)) chmodSync(command, 0o755);
process.exitCode = status ?? 1;
