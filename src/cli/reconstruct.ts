import { Option, type Command } from 'commander';
import type { ReconstructOptions, ReconstructReport } from '../cad.js';
import { counted } from '../core/words.js';
import { SECTION_CHOICES } from '../shapes/reconstruct/options.js';
import { figure } from './describe-healing.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { isoOption } from './level-set.js';
import { collect, jsonOption, numberParser } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';
import { assertOutput, inputUnitOption, writeModel } from './write-model.js';

/** The flags that are not named here go to `reconstruct` as they are. */
interface Flags extends ReconstructOptions {
  output: string;
  solution?: string[];
  json?: boolean;
}

export function addReconstruct(program: Command): void {
  program
    .command('reconstruct')
    .description('rebuild the beams of a density field as CAD')
    .argument('<mesh>', 'a mesh of three dimensions, such as topology optimisation leaves')
    .requiredOption('--field <name>', 'the density')
    .requiredOption('-o, --output <file>', 'where to write the result: .step, .iges or .brep')
    .option('--solution <file>', 'fields to add to the mesh; may be repeated', collect)
    .addOption(isoOption())
    .option('--below', 'the solid is where the field is below the level')
    .option(
      '--smooth <passes>',
      'over the surface (default: 5)',
      numberParser('a whole number', Number.isInteger),
    )
    .addOption(
      new Option('--sections <kind>', 'what to fit to each beam')
        .choices(SECTION_CHOICES)
        .default('auto'),
    )
    .addOption(inputUnitOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas reconstruct optimised.vtu --field density -o frame.step',
    )
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { output, solution } = flags;
  await assertOutput(output, false);
  const { loadInput } = await import('./load-input.js');
  const { reconstruct } = await import('../shapes/reconstruct/index.js');
  const { mesh, notes, fileOfCode } = await loadInput(input, { solution }, []);
  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const { model, report } = await namingFiles({ ...fileOfCode, 'invalid-geometry': input }, () =>
      reconstruct(mesh, { ...flags, ...job }),
    );
    const written = await writeModel(output, model, job);
    bar.clear();
    const full = {
      ...report,
      notes: [...notes, ...report.notes, ...written.notes],
      files: written.paths,
    };
    printReport(flags.json, full, describe(report, output));
  }).finally(bar.clear);
}

function describe(
  { beams, joints, solids, volume, distance }: ReconstructReport,
  path: string,
): string[] {
  const short = (value: number): number => +value.toPrecision(4);
  return [
    `wrote     ${path}: ${counted(solids, 'solid')} of ${counted(beams.length, 'beam')} and ${counted(joints.length, 'joint')}`,
    `volume    ${figure(volume.model)}, which is ${((100 * volume.model) / volume.input).toFixed(1)}% of the input's`,
    `distance  ${short(distance.rms)} in the root mean square, and ${short(distance.largest)} at most`,
    ...beams.map(({ template, length, sections }, k) => {
      const sizes = Object.keys(sections[0].parameters).map((name) => {
        const values = sections.map(({ parameters }) => short(parameters[name]));
        return `${name} ${[...new Set([Math.min(...values), Math.max(...values)])].join(' to ')}`;
      });
      return `beam      ${k + 1}: ${template}, ${sizes.join(', ')}; length ${short(length)}`;
    }),
  ];
}
