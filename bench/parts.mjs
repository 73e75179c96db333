// Times one case whole and in parts, and works out from its stages what a billion cells would take.
// With --refine it measures a uniform refinement to 50 million cells instead.
import { parseArgs } from 'node:util';
import { findCases } from './cases.mjs';
import { describeStages, measureParts, RUNS, STAGES } from './parts/measure.mjs';
import { measureRefinement, REFINEMENTS } from './parts/refine.mjs';
import * as report from './report.mjs';

const OPTIONS = {
  backend: { type: 'string', default: 'cpu' },
  parts: { type: 'string', default: '8' },
  refine: { type: 'boolean' },
  json: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:parts -- [CASE] [options]

  CASE               default: layer-2m
  --backend cpu|gpu  default: ${OPTIONS.backend.default}
  --parts N          default: ${OPTIONS.parts.default}
  --refine           instead, refine to 50 million cells; this needs 3 GB of disk
  --json FILE        also write the figures there

If redis-server is on PATH, it starts one of its own on loopback and runs a cluster too.`;

async function refinement(backend, json) {
  const rows = await measureRefinement(report.scratchFolder(), backend);
  const machine = report.machineWith(rows[0].adapter);
  console.log(
    `${report.describeMachine(machine).join('\n')}\n\n${report.table(rows, REFINEMENTS)}`,
  );
  report.saveJson(json, { machine, rows });
}

await report.runBenchmark(async () => {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (flags.help) return console.log(USAGE);
  const parts = report.parseCount('parts', flags.parts);
  const [backend] = report.parseBackends(flags.backend);
  if (flags.refine) return refinement(backend, flags.json);
  const [spec] = await findCases([positionals[0] ?? 'layer-2m']);
  const measured = await measureParts(spec, report.scratchFolder(), { parts, backend, runs: 1 });
  const { rows, stages } = measured;
  const machine = report.machineWith(rows[0].adapter);
  const lines = [
    report.describeMachine(machine).join('\n'),
    report.table(rows, RUNS),
    report.table(stages, STAGES),
    describeStages(measured),
  ];
  console.log(lines.join('\n\n'));
  report.saveJson(flags.json, { machine, rows, stages });
});
