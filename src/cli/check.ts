import type { Command } from 'commander';
import type { BackendOptions, CheckReport } from '../index.js';
import {
  describeBackend,
  describeConformity,
  describeHistogram,
  describeJacobians,
} from './describe.js';
import { EXIT_BAD_INPUT, namingFiles } from './failure.js';
import { backendOption, jsonOption, metricOption, sizeOption } from './options.js';
import { printError, printReport } from './output.js';

interface Flags extends Pick<BackendOptions, 'backend'> {
  metric?: string;
  size?: number;
  json?: boolean;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('report whether a mesh is valid, and its edge lengths and qualities')
    .argument('<mesh>', 'the mesh to check')
    .addOption(metricOption())
    .addOption(sizeOption())
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText('after', '\nExample:\n  cavitas check next.meshb --metric layer.mjs')
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  const { readMeshFile } = await import('../io/files.node.js');
  const { loadMetric } = await import('./load-metric.js');
  const read = await readMeshFile(input);
  const { metric, notes: metricNotes } = await loadMetric(flags, read.mesh);

  const { check } = await import('../jobs/check/check.js');
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'too-large': input,
    'invalid-metric': flags.metric ?? input,
  };
  const report = await namingFiles(fileOfCode, () =>
    check(read.mesh, { metric, backend: flags.backend }),
  );
  const notes = [...read.notes, ...metricNotes, ...report.notes];
  printReport(flags.json, { ...report, notes }, describe(input, report, metric !== undefined));
  if (report.valid) return;
  printError(`cavitas: ${input}: ${report.faults[0]}`);
  process.exitCode = EXIT_BAD_INPUT;
}

function describe(input: string, report: CheckReport, hasMetric: boolean): string[] {
  const { valid, vertices, cells, faults, conformity, jacobians } = report;
  const verdict = !valid
    ? 'invalid'
    : report.notes.length
      ? 'valid, with the notes below'
      : 'valid';
  const lines = [
    `mesh      ${input}: ${vertices} vertices, ${cells} cells`,
    `status    ${verdict}`,
    ...faults.map((fault) => `fault     ${fault}`),
  ];
  if (conformity || jacobians) lines.push(`backend   ${describeBackend(report)}`);
  if (jacobians) lines.push(describeJacobians(jacobians));
  const ofJacobians = jacobians ? describeHistogram('Scaled Jacobian', jacobians.histogram) : [];
  if (!conformity) return [...lines, ...ofJacobians];
  const scale = hasMetric ? 'in the metric' : 'over the mean edge';
  return [
    ...lines,
    ...describeConformity(conformity),
    ...describeHistogram(`Edge length ${scale}`, conformity.lengths),
    ...describeHistogram('Cell quality (mean ratio)', conformity.qualities),
    ...ofJacobians,
  ];
}
