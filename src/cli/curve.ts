import type { Command } from 'commander';
import type { CurveOptions, CurveReport } from '../index.js';
import { describeBackend, describeCurving, describeShape } from './describe.js';
import { addGeometryFlags, type GeometryFlags } from './geometry-flags.js';
import { runOnGeometry } from './on-geometry.js';
import { backendOption, jsonOption, orderOption } from './options.js';
import { assertHoldsOrder } from './output-order.js';
import { addWriteFlags, type WriteFlags } from './write-flags.js';

interface Flags extends GeometryFlags, WriteFlags, Omit<CurveOptions, 'geometry'> {
  output: string;
  json?: boolean;
}

export function addCurve(program: Command): void {
  const command = program
    .command('curve')
    .description('give a mesh curved elements of a higher order, all proven valid')
    .argument('<mesh>', 'a mesh of triangles or tetrahedra')
    .requiredOption('-o, --output <file>', 'where to write the result')
    .addOption(orderOption().makeOptionMandatory());
  addWriteFlags(addGeometryFlags(command))
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas curve wing.meshb -o wing.msh --order 3 --geometry wing.step',
    )
    .action(run);
}

async function run(input: string, flags: Flags): Promise<void> {
  assertHoldsOrder(flags.output, flags.order);
  const { curve } = await import('../jobs/curve/index.js');
  await runOnGeometry(input, flags, (mesh, job) => curve(mesh, { ...flags, ...job }), describe);
}

function describe(report: CurveReport, paths: string[]): string[] {
  return [
    `wrote     ${paths.join(', ')}: ${report.vertices} nodes, ${report.cells} cells`,
    `status    ${report.status}, in ${report.seconds.toFixed(1)} s`,
    `backend   ${describeBackend(report)}`,
    ...describeShape(report.shape),
    ...describeCurving(report),
  ];
}
