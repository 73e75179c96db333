import { figure, OPTIONS } from '../../frontend.js';
import { wallDistance } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeBackend } from '../describe.js';
import { flagsOf, outputFlag } from '../flags.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { FIELDS_OUTPUT, kindForFields, layoutFlags, saveFields } from '../outputs.js';

export const DISTANCE: CommandDefinition = {
  usage: 'distance <mesh>',
  description: 'measure the distance from each vertex to the nearest wall',
  arguments: ['the mesh'],
  flags: [outputFlag(FIELDS_OUTPUT), flagsOf(OPTIONS.wallDistance), layoutFlags()],
  examples: ['distance wing.su2 --wall wing,fuselage -o distance.solb'],
  makesFields: true,
  async run(call, input) {
    const { output } = call.flags;
    await assertWritable(output, { holds: kindForFields(output) });
    const mesh = await openMesh(call, input);
    const { distance, report } = await onInput(call, input, () =>
      wallDistance(mesh, call.optionsFor(OPTIONS.wallDistance)),
    );
    const written = await saveFields(call, { ...mesh, fields: { distance } });
    const largestDistance = distance.values.reduce((one, other) => Math.max(one, other));
    const lines = [
      `wrote     ${written.paths.join(', ')}`,
      `backend   ${describeBackend(report)}`,
      `distance  up to ${figure(largestDistance)}`,
    ];
    call.print({ ...report, largestDistance }, lines, written);
  },
};
