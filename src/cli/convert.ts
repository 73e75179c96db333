import type { Command } from 'commander';
import { collect, jsonOption } from './options.js';
import { rewrite, type RewriteFlags } from './rewrite.js';
import { addWriteFlags } from './write-flags.js';

export function addConvert(program: Command): void {
  const command = program
    .command('convert')
    .description('mend a mesh, and write it in the format of an extension')
    .argument('<input>', 'the mesh to read')
    .argument('<output>', 'where to write it')
    .option('--no-mend', 'write the mesh as it was read')
    .option('--solution <file>', 'fields to add to the mesh; may be repeated', collect)
    .addOption(jsonOption())
    .addHelpText(
      'after',
      '\nExample:\n  cavitas convert wing.mesh wing.meshb\n  cavitas convert wing.su2 wing.vtk.gz --encoding text',
    )
    .action(run);
  addWriteFlags(command);
}

async function run(
  input: string,
  output: string,
  flags: Omit<RewriteFlags, 'output'> & { mend: boolean },
): Promise<void> {
  const { mend } = await import('../mesh/mend/mend.js');
  await rewrite(input, { ...flags, output }, flags.mend ? mend : (mesh) => ({ mesh, notes: [] }));
}
