import { availableParallelism } from 'node:os';
import { cellCount, OPTIONS } from '../../frontend.js';
import type { RefineReport, Skewness } from '../../index.js';
import { assertWritable, refineToFile } from '../../index.node.js';
import { describeBackend, describeShape, describeWritten } from '../describe.js';
import { flagsOf, outputFlag } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { layoutFlags, layoutFrom } from '../outputs.js';
import { executorOf, partFlags } from '../part-flags.js';

/** More would mostly wait for the one thread that writes, and each takes its memory. */
const MOST_USUAL_WORKERS = 4;
/** An input of more cells takes so much memory that only half as many threads fit beside it in 2 GB. */
const LARGE_INPUT = 4e6;

export const REFINE: CommandDefinition = {
  usage: 'refine <mesh>',
  description: 'split every element, and put the new boundary nodes on the geometry',
  arguments: ['a mesh of linear elements, mixed or not'],
  flags: [
    outputFlag(),
    solutionFlag(),
    geometryFlags(),
    flagsOf(OPTIONS.refine, 'parts'),
    layoutFlags(),
    partFlags('refine', `one a core, up to ${MOST_USUAL_WORKERS}, or fewer for a large input`),
  ],
  examples: [
    'refine wing.ugrid -o fine.ugrid --levels 2 --geometry wing.step',
    'refine wing.meshb -o fine.meshb --levels 3 --parts 64 --workers 8',
  ],
  async run(call, input) {
    const { flags } = call;
    await assertWritable(flags.output, { holds: 'mesh' });
    const mesh = await openMesh(call, input);
    const most = MOST_USUAL_WORKERS / (cellCount(mesh) > LARGE_INPUT ? 2 : 1);
    const executor = await executorOf(flags, Math.min(availableParallelism(), most));
    const geometry = (await openGeometryFlag(call))?.surrogate;
    const options = { ...call.optionsFor(OPTIONS.refine), geometry, executor };
    const { report, paths } = await onInput(call, input, () =>
      refineToFile(flags.output, mesh, options, layoutFrom(flags)),
    );
    call.print(report, describeRefined(report, paths), { paths });
  },
};

function describeRefined(report: RefineReport, paths: string[]): string[] {
  const { projected, largestShift, skewness } = report;
  const figures = ({ mean, worst }: Skewness): string =>
    `mean ${mean.toFixed(3)}, worst ${worst.toFixed(3)}`;
  return [
    describeWritten(paths, report),
    `backend   ${describeBackend(report)}`,
    ...(report.parts ? [`parts     ${report.parts}`] : []),
    `boundary  ${projected} vertices projected, by ${largestShift.toPrecision(2)} at most`,
    ...describeShape(report.shape),
    `skewness  before: ${figures(skewness.before)}; after: ${figures(skewness.after)}`,
  ];
}
