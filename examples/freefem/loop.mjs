// Solves with FreeFem++ and adapts to the solution, by turns, then compares with a uniform mesh.
// Usage, after `npm run build`: node examples/freefem/loop.mjs [FOLDER]
// The meshes and solutions are left in the folder, if one is given.
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readFieldsFile, writeMeshFile } from 'cavitas/node';
import { box, loop } from 'cavitas';

const PROBLEM = fileURLToPath(new URL('layer.edp', import.meta.url));
/** Each is used twice, since a metric is only as good as the solution that it comes from. */
const CELLS = [1200, 1200, 2400, 2400, 4800, 4800];
const FIRST_STEPS = 24;
const UNIFORM_STEPS = 300;

const [kept] = process.argv.slice(2);
const folder = kept ?? mkdtempSync(join(tmpdir(), 'cavitas-loop-'));

/** Writes NAME.mesh and NAME.sol, and prints the error. */
async function solve(mesh, name) {
  const [meshPath, solutionPath] = ['mesh', 'sol'].map((kind) => join(folder, `${name}.${kind}`));
  await writeMeshFile(meshPath, mesh);
  const words = ['-v', '0', PROBLEM, meshPath, solutionPath];
  const error = Number(/^error (\S+)/m.exec(execFileSync('FreeFem++-nw', words))[1]);
  const vertices = String(mesh.coordinates.length / 2);
  console.log(
    `${name.padEnd(8)} ${vertices.padStart(6)} vertices, error ${error.toExponential(2)}`,
  );
  // A .sol file's field takes the file's name.
  return { fields: { u: (await readFieldsFile(solutionPath)).fields[name] } };
}

try {
  mkdirSync(folder, { recursive: true });
  await loop(box(FIRST_STEPS, FIRST_STEPS), {
    cells: CELLS,
    // Finite elements bear far more abrupt changes of size than a flow solver does.
    gradation: 10,
    solve: (mesh, { cycle }) => solve(mesh, `step${cycle}`),
  });
  await solve(box(UNIFORM_STEPS, UNIFORM_STEPS), 'uniform');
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
