// Times meshing CAD solids with tetrahedra, beside Gmsh.
import { parseArgs } from 'node:util';
import { sharedFile } from './cases.mjs';
import { COLUMNS, compareMeshers } from './mesh/compare.mjs';
import * as report from './report.mjs';

const MODELS = ['cube-cylinder.step', 'io1-cm-214.stp', 'as1-oc-214.stp'];
const OPTIONS = {
  backend: { type: 'string' },
  cells: { type: 'string', default: '500000' },
  json: { type: 'string' },
  help: { type: 'boolean' },
};
const USAGE = `Usage: npm run bench:mesh -- [CAD...] [options]

  CAD                default: ${MODELS.join(' ')}, of the benchmark cases
  --backend cpu|gpu  default: both
  --cells N          about how many tetrahedra each program makes (default: ${OPTIONS.cells.default})
  --json FILE        also write the figures there

Gmsh runs too, if it is on PATH.`;

await report.runBenchmark(async () => {
  const { values: flags, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  if (flags.help) return console.log(USAGE);
  const cells = report.parseCount('cells', flags.cells);
  const backends = report.parseBackends(flags.backend);
  const paths =
    positionals.length > 0 ? positionals : MODELS.map((name) => sharedFile('data', 'cad', name));
  const folder = report.scratchFolder();
  const rows = [];
  for (const path of paths) {
    rows.push(...(await compareMeshers(path, folder, { cells, backends, runs: 1 })));
  }
  const machine = report.machineWith(rows.find(({ adapter }) => adapter)?.adapter ?? null);
  console.log([...report.describeMachine(machine), '', report.table(rows, COLUMNS)].join('\n'));
  report.saveJson(flags.json, { machine, rows });
});
