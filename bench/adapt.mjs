// Times whole adaptations on each backend, beside Mmg.
import { accessSync, constants, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { findCases, scaledLayers } from './cases.mjs';
import { plotTimeAgainstSize } from './plot.mjs';
import * as report from './report.mjs';
import { runCase } from './run-case.mjs';

const { fixed, whole } = report;

const DEFAULT_CASES = ['layer', 'front', 'ring-2d', 'cube-linear'];
const OPTIONS = {
  backend: { type: 'string' },
  runs: { type: 'string', default: '1' },
  effort: { type: 'string' },
  json: { type: 'string' },
  'no-mmg': { type: 'boolean' },
  sizes: { type: 'boolean' },
  scales: { type: 'string', default: '1,1.4,2,2.8,4' },
  plot: { type: 'string', default: 'time-against-size.svg' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench -- [CASE...] [options]

  CASE               default: ${DEFAULT_CASES.join(' ')}
  --backend cpu|gpu  default: both
  --runs N           report the run of median time (default: 1)
  --effort LEVEL     normal or best, in place of the case's own
  --json FILE        also write the figures there
  --no-mmg           leave out mmg3d_O3 and mmg2d_O3, which otherwise run if on PATH
  --sizes            in place of cases, run the layer at several sizes and plot the times
  --scales LIST      for --sizes: what to divide its lengths by (default: ${OPTIONS.scales.default})
  --plot FILE        for --sizes: the SVG to write (default: ${OPTIONS.plot.default})`;

const megabytes = (bytes) => (bytes ? fixed(bytes / 1e6, 0) : undefined);
const NAMES = { case: (row) => row.case, program: (row) => row.program };
const COSTS = {
  ...NAMES,
  seconds: (row) => fixed(row.seconds, 2),
  '/ Mmg': (row) => fixed(row.overMmg, 2),
  '/ first': (row) => fixed(row.overFirst, 2),
  'µs/cell': (row) => fixed(row.microsecondsPerCell, 1),
  'peak MB': (row) => megabytes(row.peakBytes),
  'B/cell': (row) => whole(row.peakBytesPerCell),
  cells: (row) => whole(row.cells),
  unit: (row) => fixed(row.unit, 1),
  qmin: (row) => fixed(row.qmin, 3),
  qmean: (row) => fixed(row.qmean, 3),
  q80: (row) => fixed(row.q80, 1),
};
const TRAFFIC = {
  ...NAMES,
  hostSeconds: (row) => fixed(row.hostSeconds, 2),
  '/ Mmg': (row) => fixed(row.hostOverMmg, 2),
  dispatches: (row) => whole(row.dispatches),
  'read-backs': (row) => whole(row.readBacks),
  'MB up': (row) => megabytes(row.bytesUp),
  'MB down': (row) => megabytes(row.bytesDown),
};

function parseScales(text) {
  const scales = text.split(',').map(Number);
  if (scales.every((scale) => scale > 0 && scale < Infinity)) return scales;
  throw new Error(`--scales must be numbers above 0 parted by commas, not "${text}".`);
}

function settingsOf(flags, names) {
  if (flags.sizes && names.length > 0) throw new Error('give cases or --sizes, not both.');
  if (![undefined, 'normal', 'best'].includes(flags.effort)) {
    throw new Error(`--effort must be normal or best, not "${flags.effort}".`);
  }
  // Better to fail now than after minutes of measuring.
  for (const path of [flags.json, flags.sizes && flags.plot].filter(Boolean)) {
    accessSync(dirname(path), constants.W_OK);
  }
  return {
    backends: report.parseBackends(flags.backend),
    runs: report.parseCount('runs', flags.runs),
    effort: flags.effort,
    mmg: !flags['no-mmg'],
  };
}

function print(rows, machine, { runs }) {
  const done = rows.filter(({ error }) => !error);
  const onDevice = done.filter(({ program }) => program === 'gpu');
  const peer = done.find(({ program }) => program === 'mmg');
  const method = [
    ...report.describeMachine(machine),
    peer ? `Mmg ${peer.version ?? 'of unknown version'} ran with -hgrad -1` : 'Mmg did not run',
    `Whole processes, ${runs > 1 ? `the median of ${runs} runs` : 'one run each'}`,
  ];
  const failures = rows
    .filter(({ error }) => error)
    .map((row) => `FAILED ${row.case} on ${row.program}: ${row.error}`);
  const tables = [report.table(done, COSTS), report.table(onDevice, TRAFFIC)];
  console.log([method.join('\n'), ...tables, failures.join('\n')].filter(Boolean).join('\n\n'));
}

await report.runBenchmark(async () => {
  const { values: flags, positionals: names } = parseArgs({
    options: OPTIONS,
    allowPositionals: true,
  });
  if (flags.help) return console.log(USAGE);
  const settings = settingsOf(flags, names);

  const folder = mkdtempSync(join(tmpdir(), 'cavitas-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  process.on('SIGINT', () => process.exit(130));
  const cases = flags.sizes
    ? await scaledLayers(parseScales(flags.scales), folder)
    : await findCases(names.length > 0 ? names : DEFAULT_CASES);
  const rows = [];
  for (const spec of cases) rows.push(...(await runCase(spec, folder, settings)));

  const machine = report.machineWith(rows.find(({ adapter }) => adapter)?.adapter ?? null);
  print(rows, machine, settings);
  report.saveJson(flags.json, { machine, settings, rows });
  const done = rows.filter(({ error }) => !error);
  if (flags.sizes && done.length > 0) {
    writeFileSync(flags.plot, plotTimeAgainstSize(done, machine));
    console.log(`\nWrote ${flags.plot}`);
  }
  if (done.length < rows.length) process.exitCode = 1;
});
