import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import type { MorphReport } from '../cad.js';
import { CavitasError, type Field, type Mesh } from '../index.js';
import { figure } from './describe-healing.js';
import { numberParser } from './options.js';
import { addRevisingOptions, FROM, revise, TO, type RevisingFlags } from './revising.js';

interface Flags extends RevisingFlags {
  displacement?: string;
  scale?: number;
}

export function addMorph(program: Command): void {
  const command = program
    .command('morph')
    .description(
      'move a mesh to a new version of its CAD, or by a field, and keep its connectivity',
    )
    .argument('<mesh>', 'the mesh to move')
    .option(...FROM)
    .option(...TO)
    .addOption(
      new Option(
        '--displacement <field>',
        "in place of CAD: a vector field of the mesh, or a file of one, that has the boundary's moves",
      ).conflicts(['from', 'to', 'unit', 'quilt']),
    )
    .addOption(
      new Option('--scale <factor>', 'multiplies the displacement (default: 1)')
        .argParser(numberParser('a number', () => true))
        .conflicts(['from', 'to']),
    );
  addRevisingOptions(command)
    .addHelpText(
      'after',
      '\nExample:\n  cavitas morph wing.su2 --from wing.step --to thicker.step -o next.su2' +
        '\n  cavitas morph velocities.vtu --displacement radius --scale 0.05 -o next.vtu',
    )
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { from, to, displacement: wanted, scale } = flags;
  if (wanted === undefined && !(from && to))
    throw new CavitasError('invalid-option', 'morph needs --from and --to, or --displacement');
  const { morph } = await import('../design/index.js');
  const job: Parameters<typeof revise<MorphReport>>[2] = async (mesh, options) =>
    morph(mesh, {
      ...options,
      scale,
      displacement: wanted && (await displacementOf(mesh, wanted)),
    });
  await revise(input, flags, job, describe);
}

async function displacementOf(mesh: Mesh, wanted: string): Promise<Field | string> {
  if (Object.hasOwn(mesh.fields ?? {}, wanted) || !existsSync(wanted)) return wanted;
  const { withSolutions } = await import('./load-solutions.js');
  const { fields = {} } = (await withSolutions({ ...mesh, fields: undefined }, [wanted])).mesh;
  const vectors = Object.values(fields).filter(
    ({ at, kind }) => at === 'nodes' && kind === 'vector',
  );
  if (vectors.length === 1) return vectors[0];
  throw new CavitasError(
    'bad-file',
    `${wanted}: it holds ${vectors.length} vector fields at the nodes. To choose one, give the file as --solution and the field's name as --displacement`,
  );
}

function describe({ largestMove, shapeKept, replacedCells }: MorphReport): string[] {
  const { mean, least } = shapeKept;
  return [
    `moved     by up to ${figure(largestMove)}, with the connectivity ${replacedCells > 0 ? 'changed' : 'kept'}`,
    `shapes    cells keep ${mean.toFixed(3)} of theirs on average, and ${least.toFixed(3)} at worst`,
  ];
}
