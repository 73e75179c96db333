import { figure, OPTIONS } from '../../frontend.js';
import { buildMetric, type MetricReport } from '../../index.js';
import { assertWritable } from '../../index.node.js';
import { describeBackend } from '../describe.js';
import { flagsOf, optionsFrom, outputFlag } from '../flags.js';
import { geometryFlags, openGeometryFlag } from '../geometry.js';
import { onInput, openMesh } from '../inputs.js';
import type { CommandDefinition } from '../invocation.js';
import { findAdjoint, loadMetric, metricFlags, recipesOf } from '../metric-flags.js';
import { FIELDS_OUTPUT, kindForFields, layoutFlags, saveFields } from '../outputs.js';

export const METRIC: CommandDefinition = {
  usage: 'metric <mesh>',
  description: "build a metric at a mesh's vertices, without adapting",
  arguments: ['the mesh'],
  flags: [
    outputFlag(FIELDS_OUTPUT),
    metricFlags(),
    geometryFlags(),
    flagsOf(OPTIONS.buildMetric),
    layoutFlags(),
  ],
  examples: ['metric wing.su2 --solution flow.vtu --field Mach --cells 50000 -o wing.sol'],
  makesFields: true,
  findInputs: findAdjoint,
  async run(call, input) {
    const { flags } = call;
    const recipes = recipesOf('metric', flags);
    await assertWritable(flags.output, { holds: kindForFields(flags.output) });
    const mesh = await openMesh(call, input);
    const given = await loadMetric(call, recipes, mesh);
    const geometry = (await openGeometryFlag(call))?.surrogate;
    const options = { ...optionsFrom(OPTIONS.buildMetric, flags), geometry };
    const { metric, report } = await onInput(call, input, () => buildMetric(mesh, given, options));
    const written = await saveFields(call, { ...mesh, fields: { metric } });
    call.print(report, describe(report, written.paths), written);
  },
};

function describe(report: MetricReport, paths: string[]): string[] {
  const { complexity, smallestSize, largestSize, largestStretch } = report;
  return [
    `wrote     ${paths.join(', ')}`,
    `backend   ${describeBackend(report)}`,
    `asks for  about ${report.predictedCells} cells (complexity ${figure(complexity)})`,
    `sizes     ${figure(smallestSize)} to ${figure(largestSize)}, stretched up to ${figure(largestStretch)} to 1`,
  ];
}
