// Meshes one CAD model to a count of tetrahedra with each program.
import { basename, join } from 'node:path';
import { measureProcess } from '../measure-process.mjs';
import { cavitas, findOnPath, judge } from '../programs.mjs';
import { fixed, medianOf, medianRun, whole } from '../report.mjs';

export const COLUMNS = {
  model: (row) => row.model,
  program: (row) => row.program,
  seconds: (row) => fixed(row.seconds, 1),
  '/ Gmsh': (row) => fixed(row.overGmsh, 2),
  'peak MB': (row) => fixed(row.peakBytes / 1e6, 0),
  cells: (row) => whole(row.cells),
  qmin: (row) => fixed(row.qmin, 3),
  qmean: (row) => fixed(row.qmean, 3),
};

/** Of a regular tetrahedron with unit edges. */
const UNIT_VOLUME = Math.SQRT2 / 12;
export const CLOSE_ENOUGH = 0.07;
const MOST_TRIES = 5;

/** Each program makes its own count of a size, so the size is corrected until the count is near. */
async function runNear(size, run, { cells, runs, output }) {
  for (let tries = 1; ; tries++) {
    const results = [await run(String(size))];
    const quality = await judge(output, { judging: [] });
    if (Math.abs(quality.cells / cells - 1) < CLOSE_ENOUGH || tries === MOST_TRIES) {
      while (results.length < runs) results.push(await run(String(size)));
      const { seconds, peakBytes, report } = medianOf(results);
      return { seconds, peakBytes, size, adapter: report?.adapter, ...quality };
    }
    size *= Math.cbrt(quality.cells / cells);
  }
}

/** A row for Gmsh if it is on PATH, one for each backend, and one for building the surrogate. */
export async function compareMeshers(path, folder, { cells, backends, runs }) {
  const [surrogate, output] = ['model.surrogate', 'out.msh'].map((name) => join(folder, name));
  const model = basename(path);
  const sampling = await medianRun(runs, () =>
    cavitas('surrogate', path, '-o', surrogate, '--unit', 'mm'),
  );
  let size = Math.cbrt(sampling.report.healing.volume / cells / UNIT_VOLUME);
  const target = { cells, runs, output };

  const rows = [];
  if (findOnPath('gmsh')) {
    console.error(`${model} on Gmsh`);
    const writing = ['-bin', '-format', 'msh41', '-o', output];
    const gmsh = (edge) => measureProcess('gmsh', [path, '-3', '-clmax', edge, ...writing]);
    rows.push({ model, program: 'Gmsh', ...(await runNear(0.82 * size, gmsh, target)) });
  }
  const [peer] = rows;
  for (const backend of backends) {
    console.error(`${model} on ${backend}`);
    const flags = ['-o', output, '--encoding', 'binary', '--backend', backend];
    // Gmsh takes no sizes from curvature here, and they would set a floor under the count.
    const ours = (edge) =>
      cavitas('mesh', surrogate, '--size', edge, '--tolerance', 'off', ...flags);
    const row = await runNear(size, ours, target);
    ({ size } = row);
    rows.push({ model, program: backend, ...row, overGmsh: peer && row.seconds / peer.seconds });
  }
  const { seconds, peakBytes } = sampling;
  return [...rows, { model, program: 'surrogate', seconds, peakBytes }];
}
