import { OPTIONS } from '../../frontend.js';
import { curve, type CurveReport } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import type { CommandDefinition } from '../definition.js';
import { describeBackend, describeCurving, describeShape } from '../describe.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import { onInput, openMesh } from '../inputs.js';
import { layoutFlags, saveMesh } from '../outputs.js';

export const CURVE: CommandDefinition = {
  usage: 'curve <mesh>',
  description: 'give a mesh curved elements of a higher order, all proven valid',
  arguments: ['a mesh of triangles or tetrahedra'],
  flags: [outputFlag(), geometryFlags(), flagsOf(OPTIONS.curve), layoutFlags()],
  examples: ['curve wing.meshb -o wing.msh --order 3 --geometry wing.step'],
  async run(call, input) {
    const { order } = optionsFrom(OPTIONS.curve, call.flags);
    await assertWritable(call.flags.output, { holds: 'mesh', order });
    const given = await openMesh(call, input);
    const geometry = (await openGeometryFlag(call))?.surrogate;
    const options = { ...call.optionsFor(OPTIONS.curve), geometry };
    const { mesh, report } = await onInput(call, input, () => curve(given, options));
    const written = await saveMesh(call, mesh);
    call.print(report, describe(report, written.paths), written);
  },
};

function describe(report: CurveReport, paths: string[]): string[] {
  return [
    `wrote     ${paths.join(', ')}: ${report.vertices} nodes, ${report.cells} cells`,
    `status    ${report.status}, in ${report.seconds.toFixed(1)} s`,
    `backend   ${describeBackend(report)}`,
    ...describeShape(report.shape),
    ...describeCurving(report),
  ];
}
