import type { Command } from 'commander';
import type { MetricOptions, MetricReport } from '../index.js';
import { addBoundOptions } from './adapting.js';
import { describeBackend } from './describe.js';
import { namingFiles } from './failure.js';
import {
  addGeometryFlags,
  geometryOf,
  refuseStrayGeometryFlags,
  type GeometryFlags,
} from './geometry-flags.js';
import { interruptible } from './interrupt.js';
import { addMetricFlags, recipesOf, type MetricFlags } from './metric-flags.js';
import { backendOption, jsonOption } from './options.js';
import { printReport } from './output.js';
import { addWriteFlags, writeOptions, type WriteFlags } from './write-flags.js';

interface Flags extends MetricFlags, GeometryFlags, WriteFlags, Omit<MetricOptions, 'geometry'> {
  output: string;
  json?: boolean;
}

export function addMetric(program: Command): void {
  const command = program
    .command('metric')
    .description("build a metric at a mesh's vertices, without adapting")
    .argument('<mesh>', 'the mesh')
    .requiredOption('-o, --output <file>', 'a .sol or .solb, or a mesh format that holds fields');
  addWriteFlags(addBoundOptions(addGeometryFlags(addMetricFlags(command))))
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas metric wing.su2 --solution flow.vtu --field Mach --cells 50000 -o wing.sol',
    )
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const recipes = recipesOf('metric', flags);
  refuseStrayGeometryFlags(flags);
  const { loadInput } = await import('./load-input.js');
  const { fieldWriterOf } = await import('./load-solutions.js');
  const { buildMetric } = await import('../jobs/metric/build-metric.js');
  const write = await fieldWriterOf(flags.output);
  const loaded = await loadInput(input, flags, recipes);
  const opened = await interruptible((signal) => geometryOf(flags, { signal }));
  const fileOfCode = { ...loaded.fileOfCode, 'invalid-geometry': `${input} and ${flags.geometry}` };
  const { metric, report } = await namingFiles(fileOfCode, () =>
    buildMetric(loaded.mesh, loaded.metric, { ...flags, geometry: opened?.surrogate }),
  );
  const written = await interruptible((signal) =>
    write(flags.output, { ...loaded.mesh, fields: { metric } }, { ...writeOptions(flags), signal }),
  );
  const notes = [...loaded.notes, ...(opened?.notes ?? []), ...report.notes, ...written.notes];
  printReport(
    flags.json,
    { ...report, notes, files: written.paths },
    describe(report, written.paths),
  );
}

function describe(report: MetricReport, paths: string[]): string[] {
  const { complexity, smallestSize, largestSize, largestStretch } = report;
  const rounded = (value: number): number => Number(value.toPrecision(3));
  return [
    `wrote     ${paths.join(', ')}`,
    `backend   ${describeBackend(report)}`,
    `asks for  about ${report.predictedCells} cells (complexity ${rounded(complexity)})`,
    `sizes     ${rounded(smallestSize)} to ${rounded(largestSize)}, stretched up to ${rounded(largestStretch)} to 1`,
  ];
}
