import type { Command } from 'commander';
import type { RefineOptions, RefineReport, Skewness } from '../index.js';
import { describeBackend, describeShape } from './describe.js';
import { addGeometryFlags, type GeometryFlags } from './geometry-flags.js';
import { runOnGeometry } from './on-geometry.js';
import { backendOption, collect, jsonOption, parseCount } from './options.js';
import type { RewriteFlags } from './rewrite.js';
import { addWriteFlags } from './write-flags.js';

export function addRefine(program: Command): void {
  const command = program
    .command('refine')
    .description('split every element, and put the new boundary nodes on the geometry')
    .argument('<mesh>', 'a mesh of linear elements, mixed or not')
    .requiredOption('-o, --output <file>', 'where to write the result')
    .option('--levels <count>', 'how many times to halve every edge (default: 1)', parseCount)
    .option('--solution <file>', 'fields to carry along; may be repeated', collect);
  addWriteFlags(addGeometryFlags(command))
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas refine wing.ugrid -o fine.ugrid --levels 2 --geometry wing.step',
    )
    .action(
      async (
        input: string,
        flags: RewriteFlags & GeometryFlags & Omit<RefineOptions, 'geometry'>,
      ) => {
        const { refine } = await import('../jobs/refine/index.js');
        await runOnGeometry(
          input,
          flags,
          (mesh, job) => refine(mesh, { ...flags, ...job }),
          describe,
        );
      },
    );
}

function describe(report: RefineReport, paths: string[]): string[] {
  const { vertices, cells, seconds, projected, largestShift, skewness } = report;
  const figures = ({ mean, worst }: Skewness): string =>
    `mean ${mean.toFixed(3)}, worst ${worst.toFixed(3)}`;
  return [
    `wrote     ${paths.join(', ')}: ${vertices} vertices, ${cells} cells, in ${seconds.toFixed(1)} s`,
    `backend   ${describeBackend(report)}`,
    `boundary  ${projected} vertices projected, by ${largestShift.toPrecision(2)} at most`,
    ...describeShape(report.shape),
    `skewness  before: ${figures(skewness.before)}; after: ${figures(skewness.after)}`,
  ];
}
