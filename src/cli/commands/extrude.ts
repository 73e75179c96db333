import { OPTIONS } from '../../frontend.js';
import { extrude } from '../../index.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { rewrite } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';

export const EXTRUDE: CommandDefinition = {
  usage: 'extrude <mesh>',
  description: 'make a space-time mesh, with time as its last coordinate',
  arguments: ['a mesh of triangles in a plane, or of tetrahedra'],
  flags: [outputFlag(), flagsOf(OPTIONS.extrude), solutionFlag(), layoutFlags()],
  examples: ['extrude room.mesh -o flow.mesh --to 0.5 --steps 4'],
  run: (call, input) =>
    rewrite(call, input, (mesh) => extrude(mesh, optionsFrom(OPTIONS.extrude, call.flags))),
};
