import { InvalidArgumentError, Option } from 'commander';
import type { PackOptions, PackReport, Particles } from '../../cad.js';
import { counted, fileKindOf, OPTIONS } from '../../frontend.js';
import { assertWritable } from '../../index.node.js';
import { describeAdapting } from '../describe.js';
import { flagOf, flagsOf, optionsFrom, outputFlag, refuseStray, refuseUsage } from '../flags.js';
import type { Flags } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';
import { deviationFlag, sizeFlag, toleranceFrom } from '../metric-flags.js';
import { layoutFlags, saveCad, saveMesh } from '../outputs.js';

type Amount = Pick<Particles, 'count' | 'fraction'>;

export const PACK: CommandDefinition = {
  usage: 'pack',
  description: 'pack spheres and cylinders into a box at random, and mesh them',
  flags: [
    outputFlag('a mesh, or CAD (.step, .iges, .brep)'),
    ...['spheres', 'cylinders'].map((kind) =>
      new Option(
        `--${kind} <amount>`,
        `a count of ${kind}, or their share of the volume, such as 10%`,
      ).argParser(parseAmount),
    ),
    flagOf(OPTIONS.particles, 'diameter', { isRequired: false }),
    flagOf(OPTIONS.particles, 'diameter', {
      flag: 'cylinder-diameter',
      help: 'the same, for the cylinders alone',
      isRequired: false,
    }),
    flagsOf(OPTIONS.particles, 'diameter'),
    sizeFlag(),
    flagOf(OPTIONS.pack, 'box', { help: "the box's three sides, or one number for a cube" }),
    flagsOf(OPTIONS.pack, 'parts', 'box'),
    deviationFlag(),
    layoutFlags(),
  ],
  examples: ['pack --spheres 51 --diameter 0.1667 --gap 0.04 -o sample.msh'],
  async run(call) {
    const { flags } = call;
    const kinds = kindsOf(flags);
    const { order = OPTIONS.pack.order.default } = optionsFrom(OPTIONS.pack, flags);
    const tolerance = toleranceFrom(flags, order);
    const isCad = fileKindOf(flags.output).kind === 'cad';
    await assertWritable(flags.output, { holds: isCad ? 'cad' : 'mesh', order });
    const { pack } = await import('../../cad.js');
    const options = { ...call.optionsFor(OPTIONS.pack), ...kinds, tolerance, metric: flags.size };
    const { model, mesh, report } = await pack({ ...options, mesh: !isCad });
    const written = await (mesh ? saveMesh(call, mesh) : saveCad(call, model));
    call.print(report, describe(report, written.paths), written);
  },
};

function parseAmount(text: string): Amount {
  const { count, fraction } = OPTIONS.particles;
  const value = text.endsWith('%') ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (fraction.type.holds(value)) return { fraction: value };
  if (count.type.holds(value) && !text.endsWith('%')) return { count: value };
  throw new InvalidArgumentError('It must be a count, or a share such as 10% or 0.1.');
}

function kindsOf(flags: Flags): Pick<PackOptions, 'spheres' | 'cylinders'> {
  refuseStray(flags, ['length', 'axis', 'cylinderDiameter'], ['cylinders']);
  const [spheres, cylinders] = [flags.spheres, flags.cylinders] as (Amount | undefined)[];
  const { diameter, ...shape } = optionsFrom(OPTIONS.particles, flags);
  const needed = (own: unknown = diameter): Particles['diameter'] =>
    (own ?? refuseUsage('pack needs --diameter')) as Particles['diameter'];
  return {
    spheres: spheres && { ...spheres, diameter: needed() },
    cylinders: cylinders && { ...cylinders, ...shape, diameter: needed(flags.cylinderDiameter) },
  };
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
