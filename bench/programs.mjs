// The programs that adapt a case: the built command on a backend, and Mmg.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { measureProcess } from './measure-process.mjs';

export const COMMAND = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

export async function cavitas(...args) {
  if (!existsSync(COMMAND)) throw new Error(`${COMMAND} is missing: run \`npm run build\`.`);
  const { stdout, ...cost } = await measureProcess(process.execPath, [COMMAND, ...args, '--json']);
  return { ...cost, report: JSON.parse(stdout) };
}

export function onBackend(backend, { mesh, adapting }, effort) {
  const options = [...adapting, '--backend', backend, ...(effort ? ['--effort', effort] : [])];
  return {
    name: backend,
    run: (output) => cavitas('adapt', mesh, '-o', output, ...options),
  };
}

export function findOnPath(program) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.map((folder) => join(folder, program)).find(existsSync);
}

/** Null if the program is not on PATH. Mmg and Gmsh both take `--version`. */
export function versionOf(program) {
  const path = findOnPath(program);
  if (!path) return null;
  const { stdout, stderr } = spawnSync(path, ['--version'], { encoding: 'utf8' });
  return /\d+(\.\d+)+/.exec(`${stdout}${stderr}`)?.[0] ?? 'of unknown version';
}

/** Null if Mmg is not on PATH, or the case has no samples: Mmg takes no metric function. */
export function findMmg({ mesh, samples, dimension }) {
  const path = findOnPath(`mmg${dimension}d_O3`);
  if (!path || !samples) return null;
  const options = ['-in', mesh, '-sol', samples, '-hgrad', '-1'];
  return {
    name: 'mmg',
    async run(output) {
      const { stdout, ...cost } = await measureProcess(path, [...options, '-out', output]);
      return { ...cost, version: /Release (\S+)/.exec(stdout)?.[1] };
    },
  };
}

/** The quality figures of any program's output. An invalid mesh is an error. */
export async function judge(output, { judging }) {
  const { report } = await cavitas('check', output, ...judging, '--backend', 'cpu');
  const { unit, qmin, qmean, q80 } = report.conformity;
  return { cells: report.cells, unit, qmin, qmean, q80 };
}
