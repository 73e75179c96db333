// Measures remeshing and morphing against meshing the changed part anew.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { buildCad, meshCad, writeCad } from 'cavitas/cad';
import { writeMeshFile } from 'cavitas/node';
import bracket, { parameters } from '../examples/bracket.mjs';
import { measureProcess } from './measure-process.mjs';
import * as report from './report.mjs';

const JOB = fileURLToPath(new URL('design/job.mjs', import.meta.url));
const HOLE = { shape: 'cylinder', from: [30, 12, -1], to: [30, 12, 11], radius: 2 };
const VERSIONS = {
  old: bracket(parameters),
  drilled: { shape: 'cut', of: [bracket(parameters), HOLE] },
  wider: bracket({ ...parameters, bore: 1.25 * parameters.bore }),
};
const SIZES = [3, 1.5, 1, 0.8];

const OPTIONS = {
  backend: { type: 'string' },
  runs: { type: 'string', default: '3' },
  json: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:design -- [size...] [options]

  sizes              of the bracket's cells (default: ${SIZES.join(', ')})
  --backend cpu|gpu  default: both
  --runs N           of each job, of which the median counts (default: 3)
  --json FILE        also write the figures there`;

const ratio = (key) => (row) => report.fixed(row.own[key] / row.anew[key], 2);
const COMMON = {
  Backend: ({ backend }) => backend,
  'Old cells': ({ cells }) => report.whole(cells),
  'Anew, s': ({ anew }) => report.fixed(anew.seconds, 1),
  'Own, s': ({ own }) => report.fixed(own.seconds, 1),
  Ratio: ratio('seconds'),
  'Of CPU time': ratio('cpuSeconds'),
  'Of the job alone': ratio('jobSeconds'),
};
const JOBS = {
  remesh: {
    title: 'a hole of radius 2 is drilled',
    to: 'drilled',
    columns: {
      Kept: ({ own, cells }) => `${report.fixed((100 * own.keptCells) / cells, 1)}%`,
      'New cells': ({ own }) => report.whole(own.cells - own.keptCells),
      'Their worst quality': ({ own }) => report.fixed(own.conformity.qmin, 2),
    },
  },
  morph: {
    title: 'the bore is widened by a quarter',
    to: 'wider',
    columns: {
      Inverted: ({ own }) => report.whole(own.invertedCells),
      'Least shape kept': ({ own }) => report.fixed(own.shapeKept.least, 2),
    },
  },
};

await report.runBenchmark(async () => {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (flags.help) return console.log(USAGE);
  const [backends, runs] = [
    report.parseBackends(flags.backend),
    report.parseCount('runs', flags.runs),
  ];
  const folder = mkdtempSync(join(tmpdir(), 'cavitas-bench-'));
  const pathOf = (version) => join(folder, `${version}.step`);
  const median = (task) =>
    report.medianRun(runs, async () => {
      const { stdout } = await measureProcess(process.execPath, [JOB, JSON.stringify(task)]);
      return JSON.parse(stdout);
    });
  try {
    for (const [version, solid] of Object.entries(VERSIONS))
      writeFileSync(
        pathOf(version),
        (await writeCad(await buildCad(solid), { format: 'step' })).bytes,
      );
    const figures = { remesh: [], morph: [] };
    for (const size of positionals.length > 0 ? positionals.map(Number) : SIZES) {
      const old = await meshCad(await buildCad(VERSIONS.old), { metric: size, backend: 'cpu' });
      const mesh = join(folder, 'old.meshb');
      await writeMeshFile(mesh, old.mesh);
      for (const [job, { to }] of Object.entries(JOBS)) {
        for (const backend of backends) {
          const task = { from: pathOf('old'), to: pathOf(to), mesh, size, backend };
          const [anew, own] = [
            await median({ ...task, job: 'anew' }),
            await median({ ...task, job }),
          ];
          figures[job].push({ backend, size, cells: old.report.cells, anew, own });
        }
      }
    }
    const machine = report.machineWith(
      figures.morph.find(({ own }) => own.adapter)?.own.adapter ?? null,
    );
    console.log(report.describeMachine(machine).join('\n'));
    for (const [job, { title, columns }] of Object.entries(JOBS))
      console.log(`\n${job}: ${title}\n\n${report.table(figures[job], { ...COMMON, ...columns })}`);
    report.saveJson(flags.json, { machine, ...figures });
  } finally {
    rmSync(folder, { recursive: true });
  }
});
