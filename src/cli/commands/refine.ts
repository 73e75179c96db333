import { OPTIONS } from '../../frontend.js';
import { refine, type RefineReport, type Skewness } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import type { CommandDefinition } from '../definition.js';
import { describeBackend, describeShape, describeWritten } from '../describe.js';
import { flagsOf, outputFlag } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import { layoutFlags, saveMesh } from '../outputs.js';

export const REFINE: CommandDefinition = {
  usage: 'refine <mesh>',
  description: 'split every element, and put the new boundary nodes on the geometry',
  arguments: ['a mesh of linear elements, mixed or not'],
  flags: [outputFlag(), solutionFlag(), geometryFlags(), flagsOf(OPTIONS.refine), layoutFlags()],
  examples: ['refine wing.ugrid -o fine.ugrid --levels 2 --geometry wing.step'],
  async run(call, input) {
    await assertWritable(call.flags.output, { holds: 'mesh' });
    const given = await openMesh(call, input);
    const geometry = (await openGeometryFlag(call))?.surrogate;
    const options = { ...call.optionsFor(OPTIONS.refine), geometry };
    const { mesh, report } = await onInput(call, input, () => refine(given, options));
    const written = await saveMesh(call, mesh);
    call.print(report, describe(report, written.paths), written);
  },
};

function describe(report: RefineReport, paths: string[]): string[] {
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
