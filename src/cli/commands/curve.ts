import { OPTIONS } from '../../frontend.js';
import { curve, type CurveReport } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeBackend, describeCurving, describeShape } from '../describe.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { geometryFlags } from '../geometry.js';
import type { CommandDefinition } from '../invocation.js';
import { runOnGeometry } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';

export const CURVE: CommandDefinition = {
  usage: 'curve <mesh>',
  description: 'give a mesh curved elements of a higher order, all proven valid',
  arguments: ['a mesh of triangles or tetrahedra'],
  flags: [outputFlag(), geometryFlags(), flagsOf(OPTIONS.curve), layoutFlags()],
  examples: ['curve wing.meshb -o wing.msh --order 3 --geometry wing.step'],
  async run(call, input) {
    const { order } = optionsFrom(OPTIONS.curve, call.flags);
    await assertWritable(call.flags.output, { holds: 'mesh', order });
    await runOnGeometry(call, input, OPTIONS.curve, curve, describeCurved);
  },
};

function describeCurved(report: CurveReport, paths: string[]): string[] {
  return [
    `wrote     ${paths.join(', ')}: ${report.vertices} nodes, ${report.cells} cells`,
    `status    ${report.status}, in ${report.seconds.toFixed(1)} s`,
    `backend   ${describeBackend(report)}`,
    ...describeShape(report.shape),
    ...describeCurving(report),
  ];
}
