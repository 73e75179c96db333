// The drag of a NACA 0012 against the count of cells, on three families of meshes.
import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { adapt } from '../../dist/index.js';
import { loopSu2, readMeshFile, writeMeshFile } from '../../dist/index.node.js';
import { parseHistory } from '../../dist/jobs/loop/su2/history.js';
import { halfThickness, writeAerofoilCase } from './cases.mjs';

/** Each is used twice, and the second cycle counts: a metric is as good as the solution that it comes from. */
const CELLS = [2500, 5000, 10_000, 20_000, 40_000, 80_000];
const UNIFORM_SCALES = [0.7, 0.5, 0.35, 0.25, 0.18, 0.125, 0.09];

export async function runFamilies(folder) {
  const { path, mesh, geometry } = await writeAerofoilCase(folder);
  const cells = CELLS.flatMap((count) => [count, count]);
  const looped = async (name, goal) => {
    const options = { folder: join(folder, name), cells, goal, geometry, backend: 'cpu' };
    const { report } = await loopSu2(path, options);
    return report.cycles.filter(({ cycle }) => cycle > 0 && cycle % 2 === 0);
  };
  const families = { 'goal: drag': await looped('goal', 'drag'), Mach: await looped('mach') };
  families['uniformly graded'] = [];
  for (const scale of UNIFORM_SCALES) {
    const own = join(folder, `uniform-${scale}`);
    if (!existsSync(join(own, 'restart.dat'))) await solveGraded(own, path, mesh, geometry, scale);
    families['uniformly graded'].push(await resultIn(own));
  }
  return families;
}

/** Sizes grow with the distance from the wall. The nose and the trailing edge are as fine as a loop's. */
async function solveGraded(folder, config, first, geometry, scale) {
  const metric = (x, y) => {
    const along = Math.min(1, Math.max(0, x));
    const distance = Math.hypot(x - along, Math.max(0, Math.abs(y) - halfThickness(along)));
    return Math.min(scale * (0.02 + 0.25 * distance), 1e-6 + 0.4 * Math.hypot(x - 1, y));
  };
  const tolerance = 1.2e-3 * scale ** 2;
  const { mesh } = await adapt(first, { metric, geometry, tolerance, backend: 'cpu' });
  mkdirSync(folder, { recursive: true });
  await writeMeshFile(join(folder, 'start.su2'), mesh);
  copyFileSync(config, join(folder, 'case.cfg'));
  execFileSync('SU2_CFD', ['case.cfg'], { cwd: folder, stdio: 'ignore' });
}

async function resultIn(folder) {
  const { mesh } = await readMeshFile(join(folder, 'start.su2'));
  const { last, residuals } = parseHistory(readFileSync(join(folder, 'history.csv'), 'utf8'));
  const cells = mesh.elements.find(({ type }) => type === 'triangle').tags.length;
  return { cells, lift: last.get('CL'), drag: last.get('CD'), residual: residuals.at(-1) };
}
