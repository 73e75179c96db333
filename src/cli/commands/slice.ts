import { OPTIONS } from '../../frontend.js';
import { slice } from '../../index.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { rewrite } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';

export const SLICE: CommandDefinition = {
  usage: 'slice <mesh>',
  description: 'cut a space-time mesh at one time',
  arguments: ['a mesh of pentatopes or tetrahedra, whose last coordinate is time'],
  flags: [outputFlag(), flagsOf(OPTIONS.slice), solutionFlag(), layoutFlags()],
  examples: ['slice flow.mesh --solution flow.sol --time 0.25 -o now.vtu'],
  run: (call, input) =>
    rewrite(call, input, (mesh) => slice(mesh, optionsFrom(OPTIONS.slice, call.flags).time)),
};
