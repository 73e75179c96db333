import { InvalidArgumentError, type Command } from 'commander';
import type { PackOptions, PackReport, Particles } from '../cad.js';
import { counted } from '../core/words.js';
import { CavitasError } from '../index.js';
import { addAdaptingOptions, describeAdapting } from './adapting.js';
import { interruptible } from './interrupt.js';
import { numberParser, orderOption, parseCount, parsePositive, sizeOption } from './options.js';
import { printReport } from './output.js';
import { assertHoldsOrder } from './output-order.js';
import { progressBar } from './progress-bar.js';
import { writeOptions, type WriteFlags } from './write-flags.js';
import { assertOutput, inputUnitOption, writeModel } from './write-model.js';

type Amount = Pick<Particles, 'count' | 'fraction'>;

/** The flags that are not named here go to `pack` as they are. */
interface Flags extends WriteFlags, Omit<PackOptions, 'spheres' | 'cylinders'> {
  output: string;
  spheres?: Amount;
  cylinders?: Amount;
  diameter?: Particles['diameter'];
  cylinderDiameter?: Particles['diameter'];
  length?: number;
  axis?: number[];
  size?: number;
  json?: boolean;
}

export function addPack(program: Command): void {
  const command = program
    .command('pack')
    .description('pack spheres and cylinders into a box at random, and mesh them')
    .requiredOption('-o, --output <file>', 'a mesh, or CAD (.step, .iges, .brep)')
    .option('--spheres <amount>', 'a count, or a share of the volume such as 10%', parseAmount)
    .option('--cylinders <amount>', 'likewise', parseAmount)
    .option('--diameter <length>', 'one, or the least and the greatest: 0.1,0.2', parseDiameter)
    .option('--cylinder-diameter <length>', '(default: --diameter)', parseDiameter)
    .option('--length <length>', 'of the cylinders (default: five diameters)', parsePositive)
    .option('--axis <x,y,z>', 'of the cylinders (default: at random)', (text) =>
      numbersIn(text, [3]),
    )
    .option('--box <sides>', 'one side, or x,y,z (default: 1)', parseBox)
    .option(
      '--gap <length>',
      'between particles, and to walls (default: a fifth of a diameter)',
      parsePositive,
    )
    .option('--seed <number>', '(default: 1)', numberParser('a whole number', Number.isSafeInteger))
    .option('--cut', 'let the walls cut particles')
    .option('--separate', 'make each particle a region of its own')
    .option('--gap-layers <count>', 'at least this many elements across each gap', parseCount)
    .addOption(sizeOption())
    .addOption(orderOption().default(2))
    .addOption(inputUnitOption());
  addAdaptingOptions(command)
    .addHelpText(
      'after',
      '\nExample:\n  cavitas pack --spheres 51 --diameter 0.1667 --gap 0.04 -o sample.msh',
    )
    .action(run);
}

function numbersIn(text: string, counts: number[]): number[] {
  const numbers = text.split(',').map(numberParser('numbers parted by commas', () => true));
  if (counts.includes(numbers.length)) return numbers;
  throw new InvalidArgumentError(`It must be ${counts.join(' or ')} numbers, parted by commas.`);
}

function parseDiameter(text: string): Particles['diameter'] {
  const [least, most] = numbersIn(text, [1, 2]);
  return most === undefined ? least : [least, most];
}

function parseBox(text: string): number[] {
  const [x, y = x, z = x] = numbersIn(text, [1, 3]);
  return [x, y, z];
}

function parseAmount(text: string): Amount {
  const isPercent = text.endsWith('%');
  const value = numberParser('a count, or a share such as 10% or 0.1', (given) =>
    isPercent ? given > 0 && given < 100 : given > 0 && (given < 1 || Number.isInteger(given)),
  )(text.replace(/%$/, ''));
  return isPercent || value < 1 ? { fraction: isPercent ? value / 100 : value } : { count: value };
}

function kindsOf(flags: Flags): Pick<PackOptions, 'spheres' | 'cylinders'> {
  const { spheres, cylinders, length, axis, cylinderDiameter } = flags;
  const refuse = (message: string): never => {
    throw new CavitasError('invalid-option', message);
  };
  if (!cylinders && (length ?? axis ?? cylinderDiameter) !== undefined)
    refuse('--length, --axis and --cylinder-diameter apply to --cylinders');
  const diameter = (own = flags.diameter): Particles['diameter'] =>
    own ?? refuse('pack needs --diameter');
  return {
    spheres: spheres && { ...spheres, diameter: diameter() },
    cylinders: cylinders && { ...cylinders, diameter: diameter(cylinderDiameter), length, axis },
  };
}

async function run(flags: Flags): Promise<void> {
  const { output } = flags;
  const { spheres, cylinders } = kindsOf(flags);
  const isCad = await assertOutput(output, true);
  if (!isCad) assertHoldsOrder(output, flags.order);
  const { writeMeshFile } = await import('../io/files.node.js');
  const { pack } = await import('../shapes/pack/index.js');

  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const { model, mesh, report } = await pack({
      ...flags,
      spheres,
      cylinders,
      ...job,
      metric: flags.size,
      mesh: !isCad,
    });
    const { paths, notes } = mesh
      ? await writeMeshFile(output, mesh, { ...writeOptions(flags), signal })
      : await writeModel(output, model, job);
    bar.clear();
    const full = { ...report, notes: [...(report.meshing?.notes ?? []), ...notes], files: paths };
    printReport(flags.json, full, describe(report, paths));
  }).finally(bar.clear);
}

function describe({ particles, fraction, meshing }: PackReport, paths: string[]): string[] {
  const cylinders = particles.filter(({ axis }) => axis).length;
  const percent = (share: number): string => `${(100 * share).toFixed(3)}%`;
  return [
    ...(meshing ? describeAdapting(meshing, paths) : [`wrote     ${paths.join(', ')}`]),
    `packed    ${counted(particles.length - cylinders, 'sphere')}, ${counted(cylinders, 'cylinder')}`,
    `fraction  ${percent(fraction.designed)} as designed${fraction.meshed ? `, ${percent(fraction.meshed)} as meshed` : ''}`,
  ];
}
