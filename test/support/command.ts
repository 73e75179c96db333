// Runs the built command, which `npm test` has just built, in a folder of its own.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readMeshFile, writeMeshFile } from '../../src/index.node.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { scratchFolder } from './scratch.js';

export const COMMAND = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));

/** Hides every Vulkan driver, which is the only way to an adapter on Linux. */
export const NO_ADAPTER = { VK_ICD_FILENAMES: 'none.json', VK_DRIVER_FILES: 'none.json' };

export async function workplace(files: Record<string, Mesh | string> = {}) {
  const folder = scratchFolder();
  for (const [name, contents] of Object.entries(files)) {
    if (typeof contents === 'string') writeFileSync(join(folder, name), contents);
    else await writeMeshFile(join(folder, name), contents);
  }
  return {
    folder,
    text: (name: string) => readFileSync(join(folder, name), 'utf8'),
    mesh: async (name: string) => (await readMeshFile(join(folder, name))).mesh,
    cavitas: (line: string, env: Record<string, string> = {}) =>
      spawnSync(process.execPath, [COMMAND, ...line.split(' ').filter(Boolean)], {
        cwd: folder,
        encoding: 'utf8',
        env: { ...process.env, ...env },
        timeout: 240_000,
      }),
  };
}
