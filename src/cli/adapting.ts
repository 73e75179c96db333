// What the commands share that end in an adapted mesh.
import { Option, type Command } from 'commander';
import type { AdaptReport, GenerateReport, Mesh } from '../index.js';
import { describeBackend, describeConformity, describeCurving, describeShape } from './describe.js';
import {
  backendOption,
  jsonOption,
  numberParser,
  parseCount,
  parsePositive,
  parseTolerance,
} from './options.js';
import { printReport } from './output.js';
import { addWriteFlags, writeOptions, type WriteFlags } from './write-flags.js';

export function addBoundOptions(command: Command): Command {
  return command
    .option('--hmin <length>', 'the smallest size in any direction', parsePositive)
    .option('--hmax <length>', 'the largest size in any direction', parsePositive)
    .option(
      '--gradation <ratio>',
      'the most that sizes may grow from one edge to the next',
      numberParser('a number above 1', (ratio) => ratio > 1),
    );
}

export function addAdaptingOptions(command: Command): Command {
  return addWriteFlags(addBoundOptions(command))
    .option(
      '--tolerance <sag>',
      "a chord's sag as a fraction of the radius of curvature, or off (default: 0.01)",
      parseTolerance,
    )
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
    .addOption(jsonOption());
}

/** `earlier` are the notes from reading the inputs. */
export async function writeAndReport(
  { mesh, report }: { mesh: Mesh; report: AdaptReport },
  flags: WriteFlags & { output: string; solution?: string[]; json?: boolean },
  earlier: string[],
  signal: AbortSignal,
): Promise<void> {
  const { writeMeshFile } = await import('../io/files.node.js');
  const written = await writeMeshFile(flags.output, mesh, { ...writeOptions(flags), signal });
  const notes = [...earlier, ...report.notes, ...written.notes];
  printAdapted({ ...report, notes }, written.paths, flags.json);
}

export function printAdapted(report: AdaptReport, paths: string[], json?: boolean): void {
  printReport(json, { ...report, files: paths }, describeAdapting(report, paths));
}

export function describeAdapting(
  report: AdaptReport & Partial<GenerateReport>,
  paths: string[],
): string[] {
  const { splits, collapses, swaps, moves } = report.operations;
  const files =
    paths.length > 3 ? `${paths[0]} and ${paths.length - 1} more files` : paths.join(', ');
  return [
    `wrote     ${files}: ${report.vertices} vertices, ${report.cells} cells`,
    `status    ${report.status} after ${report.passes} passes, in ${report.seconds.toFixed(1)} s`,
    ...(report.rounds
      ? [`parts     ${report.rounds.map(({ parts }) => parts).join(', then ')}`]
      : []),
    `backend   ${describeBackend(report)}`,
    `work      ${splits} splits, ${collapses} collapses, ${swaps} swaps, ${moves} moves`,
    ...(report.regions ?? []).map(
      ({ tag, name, cells, measure }) =>
        `region    ${tag}${name ? ` "${name}"` : ''}: ${cells} cells, measuring ${+measure.toPrecision(7)}`,
    ),
    ...describeShape(report.shape),
    ...describeConformity(report.conformity),
    ...(report.curving ? describeCurving(report.curving) : []),
  ];
}
