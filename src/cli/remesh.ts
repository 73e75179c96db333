import type { Command } from 'commander';
import type { RemeshReport } from '../cad.js';
import { describeConformity } from './describe.js';
import { addRevisingOptions, FROM, revise, TO, type RevisingFlags } from './revising.js';

export function addRemesh(program: Command): void {
  const command = program
    .command('remesh')
    .description('mesh anew only where the CAD has changed, to the old sizes')
    .argument('<mesh>', 'a mesh of the old model')
    .requiredOption(...FROM)
    .requiredOption(...TO);
  addRevisingOptions(command)
    .addHelpText(
      'after',
      '\nExample:\n  cavitas remesh part.msh --from part.step --to drilled.step -o drilled.msh',
    )
    .action(async (input: string, flags: RevisingFlags) =>
      revise(input, flags, (await import('../design/index.js')).remesh, describe),
    );
}

function describe({ cells, keptCells, removedCells, conformity, newTags }: RemeshReport): string[] {
  const share = (100 * keptCells) / (keptCells + removedCells);
  return [
    `kept      ${keptCells} cells, ${share.toFixed(1)}%; ${removedCells} gave way to ${cells - keptCells} new ones`,
    ...(conformity ? describeConformity(conformity) : []),
    ...newTags.map(
      ({ dimension, number, tag, name }) =>
        `new tag   ${tag}${name ? ` "${name}"` : ''}, on ${dimension === 2 ? 'face' : 'edge'} ${number}`,
    ),
  ];
}
