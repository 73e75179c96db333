import { Option } from 'commander';
import { mend } from '../../index.js';
import { solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { rewrite } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';
export const CONVERT: CommandDefinition = {
  usage: 'convert <input> <output>',
  description: "mend a mesh, and write it in the format that the output's extension names",
  arguments: ['the mesh to read', 'where to write it'],
  flags: [new Option('--no-mend', 'write the mesh as it was read'), solutionFlag(), layoutFlags()],
  examples: ['convert wing.mesh wing.meshb', 'convert wing.su2 wing.vtk.gz --encoding text'],
  run: (call, input) =>
    rewrite(call, input, call.flags.mend ? mend : (mesh) => ({ mesh, notes: [] })),
};
