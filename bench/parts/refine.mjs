// Refines to over 50 million cells with no flag for parts, and takes the time and the peak memory.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { box } from '../../dist/index.js';
import { writeMeshFile } from '../../dist/index.node.js';
import { cavitas } from '../programs.mjs';
import { fixed, whole } from '../report.mjs';

/** A quarter of a pipe, so that nodes are projected and the inside follows. */
function pipe(divisions) {
  const mesh = box(divisions, divisions, divisions);
  const points = mesh.coordinates;
  for (let at = 0; at < points.length; at += 3) {
    const [radius, angle] = [1 + points[at], (points[at + 1] * Math.PI) / 2];
    points.set([radius * Math.cos(angle), radius * Math.sin(angle)], at);
  }
  return mesh;
}

/** One level from a large input weighs on the coordinator, and three from a small one on the workers. */
const CASES = [
  {
    name: 'cube',
    levels: 1,
    divisions: 102,
    make: (divisions) => box(divisions, divisions, divisions),
  },
  { name: 'pipe', levels: 3, divisions: 26, make: pipe },
];

export const REFINEMENTS = {
  case: (row) => row.name,
  levels: (row) => whole(row.levels),
  workers: (row) => whole(row.workers),
  parts: (row) => whole(row.parts),
  cells: (row) => whole(row.cells),
  seconds: (row) => fixed(row.seconds, 1),
  'peak MB': (row) => fixed(row.peakBytes / 1e6, 0),
};

export async function measureRefinement(folder, backend, coarsening = 1) {
  const [input, output] = ['coarse.meshb', 'fine.meshb'].map((name) => join(folder, name));
  const rows = [];
  for (const { name, levels, divisions, make } of CASES) {
    await writeMeshFile(input, make(Math.round(divisions / coarsening ** 2)));
    for (const workers of [1, 2]) {
      console.error(`${name}, --workers ${workers}`);
      const flags = ['--levels', `${levels}`, '--workers', `${workers}`, '--backend', backend];
      const { report, ...cost } = await cavitas('refine', input, '-o', output, ...flags);
      rmSync(output);
      const { status, parts, cells, adapter } = report;
      if (status !== 'converged') throw new Error(`${name} ended as ${status}.`);
      rows.push({ name, levels, workers, parts, cells, adapter, ...cost });
    }
  }
  return rows;
}
