// The commands that add nodes to every element, and put those of the boundary on the geometry.
import { OPTIONS, type OptionsOf, type OptionTable } from '../../frontend.js';
import { curve, refine } from '../../index.js';
import type { CurveReport, Mesh, RefineReport, Skewness } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeBackend, describeCurving, describeShape, describeWritten } from '../describe.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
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

async function runOnGeometry<Table extends OptionTable, Report extends object>(
  call: Invocation,
  input: string,
  table: Table,
  job: (mesh: Mesh, options: OptionsOf<Table>) => Promise<{ mesh: Mesh; report: Report }>,
  describe: (report: Report, paths: string[]) => string[],
): Promise<void> {
  const given = await openMesh(call, input);
  const geometry = (await openGeometryFlag(call))?.surrogate;
  const options = { ...call.optionsFor(table), geometry };
  const { mesh, report } = await onInput(call, input, () => job(given, options));
  const written = await saveMesh(call, mesh);
  call.print(report, describe(report, written.paths), written);
}
