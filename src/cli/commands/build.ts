import { counted, evaluateDesign, OPTIONS } from '../../frontend.js';
import { assertWritable } from '../../index.node.js';
import { DESIGN_INPUT, loadDesign, setFlag } from '../design-module.js';
import { flagsOf, outputFlag } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';
import { CAD_OUTPUT, saveCad } from '../outputs.js';

export const BUILD: CommandDefinition = {
  usage: 'build <design>',
  description: 'write the CAD of a parametric design',
  arguments: [DESIGN_INPUT],
  flags: [outputFlag(CAD_OUTPUT), setFlag(), flagsOf(OPTIONS.buildCad)],
  examples: ['build bracket.mjs --set radius=4 -o bracket.step'],
  async run(call, path) {
    const { output } = call.flags;
    await assertWritable(output, { holds: 'cad' });
    const { design, parameters } = await loadDesign(path, call.flags);
    const { buildCad } = await import('../../cad.js');
    const solid = await evaluateDesign(design, parameters, path);
    const model = await buildCad(solid, { ...call.optionsFor(OPTIONS.buildCad), name: path });
    const faces = model.faces.length;
    const written = await saveCad(call, model);
    call.print({ parameters, faces }, [`wrote     ${output}: ${counted(faces, 'face')}`], written);
  },
};
