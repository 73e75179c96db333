import type { Command } from 'commander';
import type { CadModel, LoftOptions, LoftReport } from '../cad.js';
import { counted } from '../core/words.js';
import { CavitasError, type GenerateOptions, type Mesh } from '../index.js';
import { figure } from './describe-healing.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { backendOption, jsonOption, parseCount, parseTolerance, sizeOption } from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';
import { addWriteFlags, writeOptions, type WriteFlags } from './write-flags.js';
import { assertOutput, inputUnitOption, writeModel } from './write-model.js';

interface Flags
  extends
    WriteFlags,
    Pick<LoftOptions, 'points' | 'unit'>,
    Pick<GenerateOptions, 'tolerance' | 'backend'> {
  output: string;
  size?: number;
  json?: boolean;
}

/** Chords then cut off under 0.3% of a round tube. */
const SURFACE_TOLERANCE = 0.002;
/** Of each face's size: well under that tolerance, and quick to sample. */
const ACCURACY = 1e-5;

export function addLoft(program: Command): void {
  const command = program
    .command('loft')
    .description('loft contours into a solid, with a named wall and ends')
    .argument('<contours>', 'rows of x, y, z: a blank line or a fourth column parts the contours')
    .requiredOption(
      '-o, --output <file>',
      'CAD (.step, .iges, .brep), a surface (.stl, .obj), or tetrahedra in any other format',
    )
    .option('--points <count>', 'to resample each contour at (default: 16 to 64)', parseCount)
    .addOption(inputUnitOption())
    .addOption(sizeOption())
    .option(
      '--tolerance <sag>',
      "for a mesh: a chord's sag over the radius (default: 0.002 for a surface, or 0.01)",
      parseTolerance,
    )
    .addOption(backendOption())
    .addOption(jsonOption());
  addWriteFlags(command)
    .addHelpText('after', '\nExample:\n  cavitas loft aorta.csv -o aorta.step')
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { output, points, unit } = flags;
  const isCad = await assertOutput(output, true);
  if (isCad && (flags.size ?? flags.tolerance) !== undefined)
    throw new CavitasError(
      'invalid-option',
      '--size and --tolerance apply to a mesh, and not to CAD',
    );
  const { readBytes } = await import('../io/disk.node.js');
  const { writeMeshFile } = await import('../io/files.node.js');
  const { loft, readContours } = await import('../cad.js');
  const contours = await readContours(await readBytes(input), { name: input });

  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const blame = { 'invalid-geometry': input, 'too-large': input };
    const { model, report } = await namingFiles(blame, () =>
      loft(contours, { ...job, points, unit }),
    );
    const mesh = isCad
      ? null
      : await namingFiles(blame, () => meshOf(model, report, { ...flags, ...job }));
    const { paths, notes } = mesh
      ? await writeMeshFile(output, mesh, { ...writeOptions(flags), signal })
      : await writeModel(output, model, job);
    bar.clear();
    const full = { ...report, notes: [...report.notes, ...notes], files: paths };
    printReport(flags.json, full, describe(report, paths));
  }).finally(bar.clear);
}

/** The wall has tag 1, and the ends follow in their order. */
async function meshOf(
  model: CadModel,
  { ends }: LoftReport,
  flags: Flags &
    Pick<LoftOptions, 'signal'> & {
      onProgress(progress: { stage: string; fraction: number }): void;
    },
): Promise<Mesh> {
  const { buildSurrogate } = await import('../cad.js');
  const { generate } = await import('../jobs/generate/generate.js');
  const { splitName } = await import('../io/format.js');
  const { withTagsByName } = await import('../mesh/tags-by-name.js');
  const { signal, onProgress, backend, size: metric } = flags;
  const surface = ['stl', 'obj'].includes(splitName(flags.output).extension);
  const { tolerance = surface ? SURFACE_TOLERANCE : undefined } = flags;
  const { surrogate } = await buildSurrogate(model, { signal, onProgress, accuracy: ACCURACY });
  const { mesh } = await generate(surrogate, {
    signal,
    onProgress,
    backend,
    metric,
    surface,
    tolerance,
  });
  const elements = mesh.elements.filter(({ type }) => type !== 'line' && type !== 'point');
  return withTagsByName({ ...mesh, elements }, 2, ['wall', ...ends.map(({ name }) => name)]);
}

function describe({ branches, ends, solids, area, volume }: LoftReport, paths: string[]): string[] {
  const stretches = `${branches.length} ${branches.length === 1 ? 'branch' : 'branches'}`;
  return [
    `wrote     ${paths.join(', ')}: ${counted(solids, 'solid')}, ${stretches}`,
    `size      area ${figure(area)}, volume ${figure(volume)}`,
    ...ends.map(
      ({ name, contour, area }) => `end       ${name}: contour ${contour}, area ${figure(area)}`,
    ),
  ];
}
