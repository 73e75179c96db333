import { cellCount, namingFiles, nodeCount, OPTIONS } from '../../frontend.js';
import { transfer } from '../../index.js';
import { assertWritable, readMeshFile } from '../../index.node.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { kindForFields, layoutFlags, saveFields } from '../outputs.js';

export const TRANSFER: CommandDefinition = {
  usage: 'transfer <source> <mesh>',
  description: "put one mesh's fields on another mesh of the same domain",
  arguments: ['the mesh that has the fields, or that --solution is for', 'the mesh to put them on'],
  flags: [
    outputFlag('a solution or restart file, or a mesh format that holds fields'),
    solutionFlag(),
    flagsOf(OPTIONS.transfer),
    layoutFlags(),
  ],
  examples: [
    'transfer coarse.su2 fine.su2 --solution restart.dat -o fine.dat',
    'transfer flow.vtu other.meshb --conservative -o other.solb',
  ],
  makesFields: true,
  async run(call, from, to) {
    const { flags } = call;
    await assertWritable(flags.output, { holds: kindForFields(flags.output) });
    const source = await openMesh(call, from);
    const { mesh: bare } = call.noted(await readMeshFile(to));
    const { mesh, notes } = await namingFiles({ 'invalid-mesh': `${from} to ${to}` }, () =>
      transfer(source, bare, optionsFrom(OPTIONS.transfer, flags)),
    );
    const written = await saveFields(call, mesh);
    const fields = Object.keys(mesh.fields!);
    const report = { vertices: nodeCount(mesh), cells: cellCount(mesh), fields, notes };
    call.print(report, [`wrote ${written.paths.join(', ')}: ${fields.join(', ')}`], written);
  },
};
