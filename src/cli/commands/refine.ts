import { OPTIONS } from '../../frontend.js';
import { refine, type RefineReport, type Skewness } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeBackend, describeShape, describeWritten } from '../describe.js';
import { flagsOf, outputFlag } from '../flags.js';
import { geometryFlags } from '../geometry.js';
import { solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { runOnGeometry } from '../mesh-steps.js';
import { layoutFlags } from '../outputs.js';

export const REFINE: CommandDefinition = {
  usage: 'refine <mesh>',
  description: 'split every element, and put the new boundary nodes on the geometry',
  arguments: ['a mesh of linear elements, mixed or not'],
  flags: [outputFlag(), solutionFlag(), geometryFlags(), flagsOf(OPTIONS.refine), layoutFlags()],
  examples: ['refine wing.ugrid -o fine.ugrid --levels 2 --geometry wing.step'],
  async run(call, input) {
    await assertWritable(call.flags.output, { holds: 'mesh' });
    await runOnGeometry(call, input, OPTIONS.refine, refine, describeRefined);
  },
};

function describeRefined(report: RefineReport, paths: string[]): string[] {
  const { projected, largestShift, skewness } = report;
  const figures = ({ mean, worst }: Skewness): string =>
    `mean ${mean.toFixed(3)}, worst ${worst.toFixed(3)}`;
  return [
    describeWritten(paths, report),
    `backend   ${describeBackend(report)}`,
    `boundary  ${projected} vertices projected, by ${largestShift.toPrecision(2)} at most`,
    ...describeShape(report.shape),
    `skewness  before: ${figures(skewness.before)}; after: ${figures(skewness.after)}`,
  ];
}
