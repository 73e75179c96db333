import { existsSync } from 'node:fs';
import { Option } from 'commander';
import type { MorphOptions, MorphReport } from '../../cad.js';
import { OPTIONS } from '../../frontend.js';
import type { Field, Mesh } from '../../index.js';
import { readSolutionFiles } from '../../index.node.js';
import { precise } from '../describe.js';
import { refuseFile } from '../failure.js';
import { flagOf, optionsFrom, refuseUsage } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';
import { runOnVersions, versionFlags } from '../mesh-steps.js';
export const MORPH: CommandDefinition = {
  usage: 'morph <mesh>',
  description: 'move a mesh to a new version of its CAD, or by a field, and keep its connectivity',
  arguments: ['the mesh to move'],
  flags: [
    new Option(
      '--displacement <field>',
      'in place of CAD: a vector field of the mesh, or a file that holds one, by which the boundary moves',
    ).conflicts(['from', 'to', 'unit', 'quilt']),
    flagOf(OPTIONS.morph, 'scale').conflicts(['from', 'to']),
    versionFlags(false),
  ],
  examples: [
    'morph wing.su2 --from wing.step --to thicker.step -o next.su2',
    'morph velocities.vtu --displacement radius --scale 0.05 -o next.vtu',
  ],
  async run(call, input) {
    const { flags } = call;
    const wanted = flags.displacement as string | undefined;
    if (wanted === undefined && !(flags.from && flags.to))
      refuseUsage('morph needs --from and --to, or --displacement');
    const { morph } = await import('../../cad.js');
    const { scale } = optionsFrom(OPTIONS.morph, flags);
    const job = async (mesh: Mesh, options: MorphOptions): ReturnType<typeof morph> => {
      const displacement = wanted && (await displacementOf(mesh, wanted));
      return morph(mesh, { ...options, scale, displacement });
    };
    await runOnVersions(call, input, job, describeMorphing);
  },
};

async function displacementOf(mesh: Mesh, wanted: string): Promise<Field | string> {
  if (Object.hasOwn(mesh.fields ?? {}, wanted) || !existsSync(wanted)) return wanted;
  const { fields = {} } = (await readSolutionFiles({ ...mesh, fields: undefined }, [wanted])).mesh;
  const vectors = Object.values(fields).filter(
    ({ at, kind }) => at === 'nodes' && kind === 'vector',
  );
  if (vectors.length === 1) return vectors[0];
  return refuseFile(
    wanted,
    `it holds ${vectors.length} vector fields at the nodes. To choose one, give the file as --solution and the field's name as --displacement`,
  );
}

function describeMorphing({ largestMove, shapeKept, replacedCells }: MorphReport): string[] {
  const { mean, least } = shapeKept;
  return [
    `moved     by up to ${precise(largestMove)}, with the connectivity ${replacedCells > 0 ? 'changed' : 'kept'}`,
    `shapes    cells keep ${mean.toFixed(3)} of theirs on average, and ${least.toFixed(3)} at worst`,
  ];
}
