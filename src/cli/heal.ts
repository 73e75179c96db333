import type { Command } from 'commander';
import type { CadFormat, HealReport } from '../cad.js';
import { counted } from '../core/words.js';
import { CavitasError, type LengthUnit } from '../index.js';
import { mergeFacesOption, sewOption, tinyOption, unitOption } from './cad-options.js';
import { describeChanges, describeDefects, figure } from './describe-healing.js';
import { interruptible } from './interrupt.js';
import { jsonOption } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';

interface Flags {
  output: string;
  unit?: LengthUnit;
  sew?: number;
  tiny?: number;
  mergeFaces?: boolean;
  json?: boolean;
}

export function addHeal(program: Command): void {
  program
    .command('heal')
    .description('mend a CAD model, and report what was wrong with it')
    .argument('<cad>', 'a STEP, IGES or BREP file')
    .requiredOption('-o, --output <file>', 'where to write the result: .step, .iges or .brep')
    .addOption(unitOption())
    .addOption(sewOption())
    .addOption(tinyOption())
    .addOption(mergeFacesOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas heal wing.igs -o wing.step')
    .action(run);
}

async function run(
  input: string,
  { output, unit, sew, tiny, mergeFaces, json }: Flags,
): Promise<void> {
  const { readBytes, replaceFiles } = await import('../io/disk.node.js');
  const { healCad, readCad, writeCad } = await import('../cad.js');
  const format = await writableCadFormat(output);
  const bytes = await readBytes(input);

  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const read = await readCad(bytes, { ...job, name: input, unit });
    const { model, report } = await healCad(read.model, {
      ...job,
      tolerance: sew,
      tiny,
      mergeFaces,
    });
    const written = await writeCad(model, { ...job, format });
    await replaceFiles([{ path: output, chunks: [written.bytes] }], signal);
    bar.clear();
    const notes = [...read.notes, ...written.notes];
    const full = {
      ...report,
      unit: model.unit ?? null,
      names: model.faces,
      notes,
      files: [output],
    };
    printReport(json, full, describe(report, output, model.unit));
  }).finally(bar.clear);
}

/** Refuses, before the work, a path that no CAD can be written to. */
export async function writableCadFormat(output: string): Promise<CadFormat> {
  const { assertWritable } = await import('../io/disk.node.js');
  const { cadFormatOfName } = await import('../kernel/occt/cad-text.js');
  const format = cadFormatOfName(output);
  if (!format) {
    throw new CavitasError(
      'unknown-format',
      `${output}: name it .step, .iges or .brep, to say which format to write`,
    );
  }
  await assertWritable(output);
  return format;
}

function describe(report: HealReport, path: string, unit?: LengthUnit): string[] {
  const listed = (title: string, lines: string[]): string[] =>
    (lines.length > 0 ? lines : ['nothing']).map(
      (line, i) => (i === 0 ? title : '').padEnd(10) + line,
    );
  const [widest] = report.gaps.toSorted((one, other) => other.gap - one.gap);
  const measures = `area ${figure(report.area)}, volume ${figure(report.volume)}`;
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
