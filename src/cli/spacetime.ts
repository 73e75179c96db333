import type { Command } from 'commander';
import type { ExtrudeOptions } from '../index.js';
import { collect, jsonOption, numberParser, parseCount } from './options.js';
import { rewrite, type RewriteFlags } from './rewrite.js';
import { addWriteFlags } from './write-flags.js';

const parseTime = numberParser('a number', () => true);

function withFiles(command: Command, example: string): Command {
  command
    .requiredOption('-o, --output <file>', 'where to write the result')
    .option('--solution <file>', 'fields to carry along; may be repeated', collect)
    .addOption(jsonOption())
    .addHelpText('after', `\nExample:\n  cavitas ${example}`);
  addWriteFlags(command);
  return command;
}

export function addExtrude(program: Command): void {
  const command = program
    .command('extrude')
    .description('make a space-time mesh, with time as its last coordinate')
    .argument('<mesh>', 'triangles in a plane, or tetrahedra')
    .option('--from <time>', 'when it starts (default: 0)', parseTime)
    .option('--to <time>', 'when it ends (default: 1)', parseTime)
    .option('--steps <count>', 'equal slabs of cells (default: 1)', parseCount);
  withFiles(command, 'extrude room.mesh -o flow.mesh --to 0.5 --steps 4').action(
    async (input: string, flags: RewriteFlags & ExtrudeOptions) => {
      const { extrude } = await import('../jobs/spacetime/extrude.js');
      await rewrite(input, flags, (mesh) => extrude(mesh, flags));
    },
  );
}

export function addSlice(program: Command): void {
  const command = program
    .command('slice')
    .description('cut a space-time mesh at one time')
    .argument('<mesh>', 'pentatopes or tetrahedra, whose last coordinate is time')
    .requiredOption('--time <time>', 'where to cut', parseTime);
  withFiles(command, 'slice flow.mesh --solution flow.sol --time 0.25 -o now.vtu').action(
    async (input: string, flags: RewriteFlags & { time: number }) => {
      const { slice } = await import('../jobs/spacetime/slice.js');
      await rewrite(input, flags, (mesh) => slice(mesh, flags.time));
    },
  );
}
