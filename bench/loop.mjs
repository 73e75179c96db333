// The loop's forces against its cells, with SU2_CFD and SU2_CFD_AD from the PATH.
// Usage: npm run bench:loop -- naca|m6 [--plot FILE.svg] [--keep FOLDER]
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { plotSvg } from '../dist/jobs/loop/report/plot.js';
import { sharedFile } from './cases.mjs';
import { runFamilies } from './loop/aerofoil.mjs';
import { writeWingCase } from './loop/cases.mjs';
import { cavitas } from './programs.mjs';
import * as report from './report.mjs';

/** In counts: the lowest of Vassberg and Jameson's four estimates, and the nearest to SU2's own limit. */
const REFERENCE_DRAG = 224.5;
const DRAG_ERRORS = [1, 2.25, 5];
const WING_CELLS = '100000,200000,300000';

const COLUMNS = {
  cells: ({ cells }) => report.whole(cells),
  lift: ({ lift }) => report.fixed(lift, 4),
  'drag, counts': ({ drag }) => report.fixed(1e4 * drag, 1),
  residual: ({ residual }) => report.fixed(residual, 1),
};

const errorOf = ({ drag }) => Math.abs(1e4 * drag - REFERENCE_DRAG);

/** The fewest cells from which on the error stays within a bound. */
function cellsWithin(rows, bound) {
  const first = rows[rows.findLastIndex((row) => errorOf(row) > bound) + 1];
  return first ? report.whole(first.cells) : `over ${report.whole(rows.at(-1).cells)}`;
}

async function benchAerofoil(folder, plotPath) {
  const families = Object.entries(await runFamilies(folder));
  for (const [name, rows] of families) console.log(`\n${name}\n\n${report.table(rows, COLUMNS)}`);
  const reach = families.map(([name, rows]) => [name, (bound) => cellsWithin(rows, bound)]);
  console.log(
    `\n${report.table(DRAG_ERRORS, { 'error, counts': String, ...Object.fromEntries(reach) })}`,
  );
  const svg = plotSvg({
    title: 'NACA 0012 at Mach 0.8 and 1.25°: error in drag',
    x: { label: 'triangles', isLog: true },
    y: { label: `counts from ${REFERENCE_DRAG}`, isLog: true },
    series: families.map(([name, rows]) => ({
      name,
      points: rows.map((row) => ({ x: row.cells, y: errorOf(row) })),
    })),
  });
  if (plotPath) writeFileSync(plotPath, svg);
}

async function benchWing(folder) {
  const cad = sharedFile('data', 'cad', 'onera-m6-sharp-te.stp');
  const rules = [
    { faces: { number: 1 }, name: 'farfield' },
    { faces: { number: 2 }, name: 'symmetry' },
    { faces: { not: { number: [1, 2] } }, name: 'wing' },
  ];
  const [names, start] = ['names.json', 'start.su2'].map((name) => join(folder, name));
  writeFileSync(names, JSON.stringify({ version: 1, rules }));
  const onCpu = ['--backend', 'cpu'];
  await cavitas(
    'mesh',
    cad,
    '--attributes',
    names,
    '--anisotropic',
    '--tolerance',
    '0.02',
    '-o',
    start,
    ...onCpu,
  );
  const run = ['loop', writeWingCase(folder), '--cells', WING_CELLS, '--geometry', cad, ...onCpu];
  const columns = { ...COLUMNS, seconds: (row) => report.whole(row.seconds) };
  for (const [name, flags] of Object.entries({ Mach: [], goal: ['--goal', 'drag'] })) {
    const { cycles } = (await cavitas(...run, ...flags, '-o', join(folder, name))).report;
    console.log(`\n${name}\n\n${report.table(cycles, columns)}`);
  }
}

await report.runBenchmark(async () => {
  const options = { plot: { type: 'string' }, keep: { type: 'string' } };
  const { values: flags, positionals } = parseArgs({ options, allowPositionals: true });
  const bench = { naca: benchAerofoil, m6: benchWing }[positionals[0]];
  if (!bench) throw new Error('name a case: naca or m6.');
  const folder = flags.keep ?? report.scratchFolder();
  mkdirSync(folder, { recursive: true });
  console.log(report.describeMachine(report.machineWith(null)).join('\n'));
  await bench(folder, flags.plot);
});
