import { InvalidArgumentError, Option, type Command } from 'commander';
import { CavitasError, type Farfield, type GenerateOptions, type Surrogate } from '../index.js';
import { addAdaptingOptions, writeAndReport } from './adapting.js';
import { attributesOption, modelForAttributes } from './attributes.js';
import { mergeFacesOption, quiltOption, sewOption, tinyOption, unitOption } from './cad-options.js';
import { namingFiles } from './failure.js';
import { featureAngleOption } from './geometry-flags.js';
import { interruptible } from './interrupt.js';
import type { ShapeFlags } from './load-shapes.js';
import { addWallFlags, recipesOf, type MetricFlags } from './metric-flags.js';
import {
  collect,
  freezeOption,
  orderOption,
  parseCount,
  parsePositive,
  sizeOption,
} from './options.js';
import { assertHoldsOrder } from './output-order.js';
import { progressBar } from './progress-bar.js';

/** The flags that are not named here go to `generate` as they are. */
interface Flags
  extends ShapeFlags, MetricFlags, Omit<GenerateOptions, 'metric' | 'keep' | 'embed' | 'farfield'> {
  output: string;
  farfield?: Farfield['shape'];
  farfieldBounds?: number[];
  farfieldSize?: number;
  json?: boolean;
}

export function addMesh(program: Command): void {
  const command = program
    .command('mesh')
    .description('mesh a CAD model, a closed surface or closed curves')
    .argument(
      '[geometry]',
      'a STEP, IGES or BREP file, a saved surrogate, or a mesh such as an STL',
    )
    .requiredOption('-o, --output <file>', 'where to write the mesh')
    .option('--surface', 'only triangles, on every face of every body')
    .addOption(
      new Option('--farfield [shape]', 'mesh around the bodies')
        .choices(['box', 'sphere'])
        .preset('box'),
    )
    .addOption(
      new Option('--farfield-bounds <corners>', 'a far field box of your own: x0,y0,z0,x1,y1,z1')
        .argParser(parseBounds)
        .implies({ farfield: 'box' })
        .conflicts('farfieldSize'),
    )
    .option('--farfield-size <diagonals>', 'its radius or half side (default: 10)', parsePositive)
    .option('--keep <mesh>', 'cells or a surface to hold node for node')
    .option(
      '--embed <file>',
      'curves or surfaces that the cells conform to; may be repeated',
      collect,
    )
    .addOption(freezeOption())
    .addOption(attributesOption())
    .option(
      '--gap-layers <count>',
      'at least this many elements across thin walls and gaps',
      parseCount,
    )
    .option('--anisotropic', 'stretch elements along the lesser curvature, and along gaps')
    .option('--metric <file>', 'a module that exports a metric function (.mjs)')
    .addOption(sizeOption().conflicts('metric'))
    .addOption(orderOption());
  addWallFlags(command);
  for (const option of [
    unitOption,
    quiltOption,
    sewOption,
    tinyOption,
    mergeFacesOption,
    featureAngleOption,
  ]) {
    command.addOption(option());
  }
  addAdaptingOptions(command)
    .addHelpText(
      'after',
      '\nExample:\n  cavitas mesh part.step -o part.msh --gap-layers 2' +
        '\n  cavitas mesh wing.stl -o flow.su2 --farfield sphere --anisotropic',
    )
    .action(run);
}

function parseBounds(text: string): number[] {
  const bounds = text.split(',').map((word) => (word.trim() ? Number(word) : NaN));
  if (bounds.length > 1 && bounds.every(Number.isFinite)) return bounds;
  throw new InvalidArgumentError("It must be a box's two corners, as numbers parted by commas.");
}

function farfieldOf(flags: Flags): Farfield | undefined {
  const { farfield: shape, farfieldSize: size, farfieldBounds: bounds } = flags;
  if (shape) return { shape, size, bounds };
  if (size !== undefined)
    throw new CavitasError('invalid-option', '--farfield-size applies to --farfield');
  return undefined;
}

async function run(input: string | undefined, flags: Flags): Promise<void> {
  const farfield = farfieldOf(flags);
  if (input === undefined && !(flags.keep && farfield))
    throw new CavitasError('invalid-option', 'mesh needs a geometry, or --keep with --farfield');
  const recipes = recipesOf(null, flags);
  const { assertMeshWritable } = await import('../io/files.node.js');
  const { loadMetric } = await import('./load-metric.js');
  const { loadShapes } = await import('./load-shapes.js');
  const { showingFault } = await import('./show-fault.js');
  const { generate } = await import('../jobs/generate/generate.js');
  await assertMeshWritable(flags.output);
  assertHoldsOrder(flags.output, flags.order);
  const loaded = await loadMetric(flags);
  // With a far field, the size holds on the bodies alone.
  const walls = recipes.map((recipe) => (farfield ? { ...recipe, size: undefined } : recipe));
  const metric = [loaded.metric ?? [], walls].flat() as GenerateOptions['metric'];

  const blamed = [input, flags.keep, ...(flags.embed ?? [])].filter(Boolean).join(' and ');
  const fileOfCode = {
    'invalid-geometry': blamed,
    'invalid-mesh': blamed,
    unsupported: blamed,
    'invalid-metric': flags.metric ?? blamed,
    'too-large': blamed,
  };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const job = { signal, onProgress: bar.update };
    const { geometry, model, keep, embed, notes } = await loadShapes(input, flags, job).finally(
      bar.clear,
    );
    const options = { ...flags, ...job, metric, farfield, keep, embed };
    const make = async (): ReturnType<typeof generate> =>
      flags.attributes === undefined
        ? generate(geometry, options)
        : (await import('../design/index.js')).meshCad(modelForAttributes(model), {
            ...options,
            geometry: geometry as Surrogate,
          });
    const result = await showingFault(flags.output, () => namingFiles(fileOfCode, make)).finally(
      bar.clear,
    );
    await writeAndReport(result, flags, [...loaded.notes, ...notes], signal);
  });
}
