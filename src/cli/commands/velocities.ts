import { namingFiles, OPTIONS } from '../../frontend.js';
import { assertWritable } from '../../index.node.js';
import { precise } from '../describe.js';
import { DESIGN_INPUT, loadDesign, setFlag } from '../design-module.js';
import { flagsOf, outputFlag } from '../flags.js';
import { openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { FIELDS_OUTPUT, kindForFields, layoutFlags, saveFields } from '../outputs.js';

export const VELOCITIES: CommandDefinition = {
  usage: 'velocities <design> <mesh>',
  description: "write the derivatives of a mesh's boundary nodes by a design's parameters",
  arguments: [DESIGN_INPUT, 'a mesh of the design'],
  flags: [outputFlag(FIELDS_OUTPUT), setFlag(), flagsOf(OPTIONS.designVelocities), layoutFlags()],
  examples: ['velocities bracket.mjs bracket.msh -o velocities.vtu'],
  makesFields: true,
  async run(call, path, input) {
    const { output } = call.flags;
    await assertWritable(output, { holds: kindForFields(output) });
    const design = await loadDesign(path, call.flags);
    const mesh = await openMesh(call, input);
    const { designVelocities } = await import('../../cad.js');
    const options = { ...call.optionsFor(OPTIONS.designVelocities), ...design, name: path };
    const files = { 'invalid-mesh': input, unsupported: input };
    const { fields, report } = await namingFiles(files, () => designVelocities(mesh, options));
    const written = await saveFields(call, { ...mesh, fields });
    const lines = [
      `wrote     ${written.paths.join(', ')}`,
      `nodes     ${report.analyticNodes} in closed form, ${report.differencedNodes} by differences`,
      ...Object.entries(report.largestSpeeds).map(
        ([name, speed]) => `field     ${name}: up to ${precise(speed)}`,
      ),
    ];
    call.print(report, lines, written);
  },
};
