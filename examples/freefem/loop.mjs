// Solves with FreeFem++ and adapts to the solution, by turns, then compares with a uniform mesh.
// Usage, after `npm run build`: node examples/freefem/loop.mjs [FOLDER]
// The meshes and solutions are left in the folder, if one is given.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { writeMeshFile } from 'cavitas/node';
import { box } from 'cavitas';

const CAVITAS = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const PROBLEM = fileURLToPath(new URL('layer.edp', import.meta.url));
/** Each is used twice, since a metric is only as good as the solution that it comes from. */
const COMPLEXITIES = [500, 500, 1000, 1000, 2000, 2000];
const FIRST_STEPS = 24;
const UNIFORM_STEPS = 300;

const [kept] = process.argv.slice(2);
const folder = kept ?? mkdtempSync(join(tmpdir(), 'cavitas-loop-'));
const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: 'utf8' });

/** Writes NAME.sol, and prints its error. */
function solve(name, vertices) {
  const printed = run('FreeFem++-nw', '-v', '0', PROBLEM, `${name}.mesh`, `${name}.sol`);
  const error = Number(/^error (\S+)/m.exec(printed)[1]);
  console.log(
    `${name.padEnd(8)} ${String(vertices).padStart(6)} vertices, error ${error.toExponential(2)}`,
  );
}

async function solveOnGrid(name, steps) {
  await writeMeshFile(join(folder, `${name}.mesh`), box(steps, steps));
  solve(name, (steps + 1) ** 2);
}

/** Gives the count of the new mesh's vertices. */
function adapt(from, to, complexity) {
  // A .sol file's field takes the file's name.
  const metric = `--solution ${from}.sol --field ${from} --complexity ${complexity}`;
  const line = `adapt ${from}.mesh ${metric} -o ${to}.mesh --json`;
  return JSON.parse(run(process.execPath, CAVITAS, ...line.split(' '))).vertices;
}

try {
  mkdirSync(folder, { recursive: true });
  await solveOnGrid('step0', FIRST_STEPS);
  COMPLEXITIES.forEach((complexity, step) => {
    const next = `step${step + 1}`;
    solve(next, adapt(`step${step}`, next, complexity));
  });
  await solveOnGrid('uniform', UNIFORM_STEPS);
} catch (error) {
  const isMissing = error.code === 'ENOENT' && error.path === 'FreeFem++-nw';
  console.error(
    isMissing
      ? 'This needs FreeFem++: apt install freefem++'
      : `${error.message}\n${error.stdout ?? ''}`,
  );
  process.exitCode = 1;
} finally {
  if (!kept) rmSync(folder, { recursive: true });
}
