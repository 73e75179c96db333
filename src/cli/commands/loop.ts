import { Option } from 'commander';
import { OPTIONS } from '../../frontend.js';
import { loopSu2, type Su2Cycle } from '../../index.node.js';
import { describeBackend } from '../describe.js';
import { flagsOf } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';
import { printError, printLines } from '../output.js';

const COLUMNS = ['cycle', 'cells', 'lift', 'drag', 'moment', 'residual', 'iterations', 'seconds'];

export const LOOP: CommandDefinition = {
  usage: 'loop <case>',
  description: 'solve an SU2 case, adapt its mesh and restart, in cycles',
  arguments: ["SU2's configuration file, which is only read"],
  flags: [
    new Option(
      '-o, --output <folder>',
      'where the cycles and their page go. Run again, the loop goes on from the last whole cycle there',
    ).makeOptionMandatory(),
    flagsOf(OPTIONS.loopSu2),
    geometryFlags(),
  ],
  examples: [
    'loop case.cfg --cells 5000,10000,20000,40000 -o run',
    'loop case.cfg --cells 200000,400000 -o run --goal drag --solver "mpirun -n 8 SU2_CFD"',
  ],
  async run(call, input) {
    const { flags } = call;
    const geometry = (await openGeometryFlag(call))?.surrogate;
    // A run is long, so its table is shown as it grows, beside a JSON report too.
    const show = (line: string): void => (flags.json ? printError(line) : printLines([line]));
    const { report, page } = await loopSu2(input, {
      ...call.optionsFor(OPTIONS.loopSu2),
      folder: flags.output,
      geometry,
      onCycle(cycle) {
        call.bar.clear();
        if (cycle.cycle === 0) show(rowOf(COLUMNS));
        show(describe(cycle));
      },
    });
    const last = report.cycles.at(-1)!;
    const lines = [
      `wrote     ${page}; the last mesh is ${last.mesh}`,
      `status    ${report.status}`,
      `backend   ${describeBackend(report)}`,
    ];
    const notes = report.status === 'unmet' ? [] : last.notes;
    call.print(report, lines, { paths: [page], notes });
  },
};

function describe(one: Su2Cycle): string {
  const forces = [one.lift, one.drag, one.moment].map((force) => force?.toFixed(6));
  const rest = [one.residual?.toFixed(2), one.iterations, one.seconds.toFixed(1)];
  const angle = one.angle === undefined ? '' : `  at ${one.angle.toFixed(4)}°`;
  const remark = one.converged === false ? '  not converged' : '';
  return rowOf([one.cycle, one.cells, ...forces, ...rest]) + angle + remark;
}

function rowOf(entries: (string | number | undefined)[]): string {
  return entries.map((entry = '-', k) => `${entry}`.padStart(k === 0 ? 5 : 10)).join(' ');
}
