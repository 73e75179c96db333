// Times projection on the surrogate beside OpenCascade's own.
import { parseArgs } from 'node:util';
import { COLUMNS, describeProjection, measureProjection } from './projection/measure.mjs';
import * as report from './report.mjs';

const OPTIONS = {
  backend: { type: 'string' },
  points: { type: 'string', default: '20000' },
  json: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:projection -- [options]

  --backend cpu|gpu  default: both
  --points N         on each face of the wing (default: ${OPTIONS.points.default})
  --json FILE        also write the figures there`;

await report.runBenchmark(async () => {
  const { values: flags } = parseArgs({ options: OPTIONS });
  if (flags.help) return console.log(USAGE);
  const backends = report.parseBackends(flags.backend);
  const pointsPerFace = report.parseCount('points', flags.points);
  const { adapter, ...figures } = await measureProjection({ backends, pointsPerFace, runs: 1 });

  const machine = report.machineWith(adapter);
  const lines = [
    ...report.describeMachine(machine),
    `${figures.model}. ${describeProjection(figures)}`,
    'Each projector is told the face, and has no first guess. An error is the distance to the known closest point',
    ...(adapter
      ? ["gpu's seconds include compiling, uploading and polishing in f64, on each face"]
      : []),
  ];
  console.log(`${lines.join('\n')}\n\n${report.table(figures.rows, COLUMNS)}`);
  report.saveJson(flags.json, { machine, ...figures });
});
