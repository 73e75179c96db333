import type { Command } from 'commander';
import type { VelocityOptions } from '../cad.js';
import { unitOption } from './cad-options.js';
import { figure } from './describe-healing.js';
import { namingFiles } from './failure.js';
import { interruptible } from './interrupt.js';
import { DESIGN, loadDesign, setOption, type Settings } from './load-design.js';
import { backendOption, collect, jsonOption, parsePositive } from './options.js';
import { printReport } from './output.js';
import { addWriteFlags, writeOptions, type WriteFlags } from './write-flags.js';

interface Flags
  extends WriteFlags, Pick<VelocityOptions, 'by' | 'step' | 'carry' | 'unit' | 'backend'> {
  output: string;
  set?: Settings;
  json?: boolean;
}

export function addVelocities(program: Command): void {
  const command = program
    .command('velocities')
    .description("write the derivatives of a mesh's boundary nodes by a design's parameters")
    .argument(...DESIGN)
    .argument('<mesh>', 'a mesh of the design')
    .requiredOption('-o, --output <file>', 'a .sol or .solb, or a mesh format that holds fields')
    .addOption(setOption())
    .option('--by <name>', 'only by this parameter; may be repeated', collect)
    .option('--step <share>', 'of each parameter, for differences (default: 1e-4)', parsePositive)
    .option('--carry', 'also slide nodes along the boundary, and carry the inside')
    .addOption(unitOption());
  addWriteFlags(command)
    .addOption(backendOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas velocities bracket.mjs bracket.msh -o velocities.vtu',
    )
    .action(run);
}

async function run(path: string, input: string, flags: Flags): Promise<void> {
  const { fieldWriterOf } = await import('./load-solutions.js');
  const { readMeshFile } = await import('../io/files.node.js');
  const { designVelocities } = await import('../design/index.js');
  const write = await fieldWriterOf(flags.output);
  const loaded = await loadDesign(path, flags.set);
  const read = await readMeshFile(input);
  await interruptible(async (signal) => {
    const { fields, report } = await namingFiles(
      { 'invalid-mesh': input, unsupported: input },
      () => designVelocities(read.mesh, { ...flags, ...loaded, signal, name: path }),
    );
    const written = await write(
      flags.output,
      { ...read.mesh, fields },
      { ...writeOptions(flags), signal },
    );
    const notes = [read, report, written].flatMap((step) => step.notes);
    printReport(flags.json, { ...report, notes, files: written.paths }, [
      `wrote     ${written.paths.join(', ')}`,
      `nodes     ${report.analyticNodes} in closed form, ${report.differencedNodes} by differences`,
      ...Object.entries(report.largestSpeeds).map(
        ([name, speed]) => `field     ${name}: up to ${figure(speed)}`,
      ),
    ]);
  });
}
