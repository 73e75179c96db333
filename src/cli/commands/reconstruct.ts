import type { ReconstructReport } from '../../cad.js';
import { counted, OPTIONS } from '../../frontend.js';
import { assertWritable } from '../../index.node.js';
import { precise } from '../describe.js';
import { aliasOf, flagOf, flagsOf, outputFlag } from '../flags.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { levelFor } from '../metric-flags.js';
import { CAD_OUTPUT, saveCad } from '../outputs.js';

export const RECONSTRUCT: CommandDefinition = {
  usage: 'reconstruct <mesh>',
  description: 'rebuild the beams of a density field as CAD',
  arguments: ['a mesh of three dimensions, such as topology optimisation leaves'],
  flags: [
    outputFlag(CAD_OUTPUT),
    solutionFlag(),
    flagsOf(OPTIONS.reconstruct),
    aliasOf(flagOf(OPTIONS.reconstruct, 'iso'), 'level'),
  ],
  examples: ['reconstruct optimised.vtu --field density -o frame.step'],
  async run(call, input) {
    const { output } = call.flags;
    const iso = levelFor(call.flags, 'levelSet');
    await assertWritable(output, { holds: 'cad' });
    const mesh = await openMesh(call, input);
    const { reconstruct } = await import('../../cad.js');
    const options = { ...call.optionsFor(OPTIONS.reconstruct), iso };
    const { model, report } = await onInput(call, input, () => reconstruct(mesh, options));
    call.print(report, describe(report, output), await saveCad(call, model));
  },
};

function describe(
  { beams, joints, solids, volume, distance }: ReconstructReport,
  path: string,
): string[] {
  const short = (value: number): number => +value.toPrecision(4);
  return [
    `wrote     ${path}: ${counted(solids, 'solid')} of ${counted(beams.length, 'beam')} and ${counted(joints.length, 'joint')}`,
    `volume    ${precise(volume.model)}, which is ${((100 * volume.model) / volume.input).toFixed(1)}% of the input's`,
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
