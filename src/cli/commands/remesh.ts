import type { RemeshReport } from '../../cad.js';
import { describeConformity } from '../describe.js';
import type { CommandDefinition } from '../invocation.js';
import { runOnVersions, versionFlags } from '../mesh-steps.js';

export const REMESH: CommandDefinition = {
  usage: 'remesh <mesh>',
  description: 'mesh anew only where the CAD has changed, to the old sizes',
  arguments: ['a mesh of the old model'],
  flags: [versionFlags(true)],
  examples: ['remesh part.msh --from part.step --to drilled.step -o drilled.msh'],
  run: async (call, input) =>
    runOnVersions(call, input, (await import('../../cad.js')).remesh, describeRemeshing),
};

function describeRemeshing(report: RemeshReport): string[] {
  const { cells, keptCells, removedCells, conformity, newTags } = report;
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
