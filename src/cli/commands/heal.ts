import type { HealReport } from '../../cad.js';
import { counted, describeChanges, describeDefects, OPTIONS } from '../../frontend.js';
import type { LengthUnit } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { precise } from '../describe.js';
import { outputFlag } from '../flags.js';
import { CAD_INPUT, healingFlags, readCadFile } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';
import { CAD_OUTPUT, saveCad } from '../outputs.js';

export const HEAL: CommandDefinition = {
  usage: 'heal <cad>',
  description: 'mend a CAD model, and report what was wrong with it',
  arguments: [CAD_INPUT],
  flags: [outputFlag(CAD_OUTPUT), healingFlags()],
  examples: ['heal wing.igs -o wing.step'],
  async run(call, input) {
    const { output } = call.flags;
    await assertWritable(output, { holds: 'cad' });
    const read = await readCadFile(call, input);
    const { healCad } = await import('../../cad.js');
    const { model, report } = await healCad(read, call.optionsFor(OPTIONS.healCad));
    const full = { ...report, unit: model.unit ?? null, names: model.faces };
    call.print(full, describe(report, output, model.unit), await saveCad(call, model));
  },
};

function describe(report: HealReport, path: string, unit?: LengthUnit): string[] {
  const listed = (title: string, lines: string[]): string[] =>
    (lines.length > 0 ? lines : ['nothing']).map(
      (line, i) => (i === 0 ? title : '').padEnd(10) + line,
    );
  const [widest] = report.gaps.toSorted((one, other) => other.gap - one.gap);
  const measures = `area ${precise(report.area)}, volume ${precise(report.volume)}`;
  return [
    `wrote     ${path}: ${counted(report.solids, 'solid')}, ${counted(report.faces, 'face')}`,
    `size      ${measures}${unit ? `, in ${unit}` : ''}`,
    ...listed('found', describeDefects(report.found)),
    ...listed('changed', describeChanges(report)),
    ...listed('remains', describeDefects(report.remaining)),
    ...(widest?.gap
      ? [`gaps      the widest is ${widest.gap.toPrecision(2)}, on edge ${widest.edge}`]
      : []),
  ];
}
