import { Option, type Command } from 'commander';
import type { AdaptOptions } from '../adapt/options.js';
import type { AdaptReport } from '../adapt/report.js';
import { CavitasError } from '../mesh/error.js';
import { describeBackend, describeConformity } from './describe.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import {
  backendOption,
  jsonOption,
  metricOption,
  numberParser,
  parseCount,
  parsePositive,
  parseTags,
  parseTolerance,
  sizeOption,
} from './options.js';
import { printReport } from './output.js';
import { progressBar } from './progress-bar.js';

/** The flags that are not named here go to `adapt` as they are. */
interface Flags extends Omit<AdaptOptions, 'metric'> {
  output: string;
  metric?: string;
  size?: number;
  json?: boolean;
}

export function addAdapt(program: Command): void {
  program
    .command('adapt')
    .description('adapt a mesh to a metric')
    .argument('<mesh>', 'the mesh to adapt')
    .requiredOption('-o, --output <file>', 'where to write the result')
    .addOption(metricOption())
    .addOption(sizeOption())
    .option(
      '--tolerance <sag>',
      "a chord's sag as a fraction of the radius of curvature, or off (default: 0.01)",
      parseTolerance,
    )
    .option('--hmin <length>', 'the smallest size in any direction', parsePositive)
    .option('--hmax <length>', 'the largest size in any direction', parsePositive)
    .option(
      '--gradation <ratio>',
      'the most that sizes may grow from one edge to the next',
      numberParser('a number above 1', (ratio) => ratio > 1),
    )
    .option(
      '--feature-angle <degrees>',
      'a sharper turn of the boundary is a ridge or a corner (default: 40)',
      numberParser('above 0 and at most 180', (angle) => angle > 0 && angle <= 180),
    )
    .option('--freeze <tags>', 'boundary tags to leave as they are, such as 1,4', parseTags)
    .option(
      '--max-elements <count>',
      'refuse a metric that asks for more cells (default: what memory holds)',
      parseCount,
    )
    .addOption(
      new Option('--effort <level>', 'best takes longer, for better lengths and shapes')
        .choices(['normal', 'best'])
        .default('normal'),
    )
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas adapt wing.meshb -o next.meshb --metric wing.solb')
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { output, json, metric: metricPath, size, ...options } = flags;
  if (metricPath === undefined && size === undefined) {
    throw new CavitasError('invalid-option', 'adapt needs --metric or --size');
  }
  const { assertMeshWritable, readMeshFile, writeMeshFile } = await import('../io/files.node.js');
  const { loadMetric } = await import('./load-metric.js');
  await assertMeshWritable(output);
  const read = await readMeshFile(input);
  const loaded = await loadMetric(flags);
  const metric = loaded.metric as AdaptOptions['metric'];

  const { adapt } = await import('../adapt/adapt.js');
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'invalid-metric': metricPath ?? input,
    'too-large': metricPath ?? input,
  };
  const bar = progressBar();
  await interruptible(async (signal) => {
    const { mesh, report } = await namingFiles(fileOfCode, () =>
      adapt(read.mesh, { ...options, metric, signal, onProgress: bar.update }),
    ).finally(bar.clear);
    const written = await writeMeshFile(output, mesh, { signal });
    const notes = [...read.notes, ...loaded.notes, ...report.notes, ...written.notes];
    printReport(json, { ...report, notes, files: written.paths }, describe(report, written.paths));
  });
}

function describe(report: AdaptReport, paths: string[]): string[] {
  const { splits, collapses, swaps, moves } = report.operations;
  return [
    `wrote     ${paths.join(', ')}: ${report.vertices} vertices, ${report.cells} cells`,
    `status    ${report.status} after ${report.passes} passes, in ${report.seconds.toFixed(1)} s`,
    `backend   ${describeBackend(report)}`,
    `work      ${splits} splits, ${collapses} collapses, ${swaps} swaps, ${moves} moves`,
    ...describeConformity(report.conformity),
  ];
}
