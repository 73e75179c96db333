// Times whole adaptations on each backend, beside Mmg.
import { accessSync, constants, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { parseArgs } from 'node:util';
import { COSTS, TRAFFIC } from './adapt/columns.mjs';
import { findCases, scaledLayers } from './cases.mjs';
import { plotTimeAgainstSize } from './plot.mjs';
import * as report from './report.mjs';
import { runCase } from './run-case.mjs';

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
    `Whole processes, ${report.describeRuns(runs)}`,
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

  const folder = report.scratchFolder();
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
