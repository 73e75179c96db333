import { Option } from 'commander';
import { OPTIONS } from '../../frontend.js';
import { mend } from '../../index.js';
import { flagOf, optionsFrom, parserOf } from '../flags.js';
import { solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { rewrite } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';

export const CONVERT: CommandDefinition = {
  usage: 'convert <input> <output>',
  description: "mend a mesh, and write it in the format that the output's extension names",
  arguments: ['the mesh to read', 'where to write it'],
  flags: [
    new Option('--no-mend', 'write the mesh as it was read').conflicts([
      'simplices',
      'extrude',
      'periodic',
    ]),
    flagOf(OPTIONS.mend, 'periodic'),
    flagOf(OPTIONS.mend, 'simplices'),
    new Option('--extrude [thickness]', flagOf(OPTIONS.mend, 'extrude').description).argParser(
      parserOf(OPTIONS.mend.extrude.type),
    ),
    solutionFlag(),
    layoutFlags(),
  ],
  examples: [
    'convert wing.mesh wing.meshb',
    'convert wing.su2 wing.vtk.gz --encoding text',
    'convert wing.su2 wing.meshb --simplices',
    'convert aerofoil.su2 aerofoil/case.foam --extrude 0.1',
  ],
  run: (call, input) =>
    rewrite(call, input, (mesh) =>
      call.flags.mend ? mend(mesh, optionsFrom(OPTIONS.mend, call.flags)) : { mesh, notes: [] },
    ),
};
