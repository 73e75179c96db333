// The commands that take a mesh from one version of a model to the next.
import { Option } from 'commander';
import { existsSync } from 'node:fs';
import type { MorphOptions, MorphReport, RemeshOptions, RemeshReport } from '../../cad.js';
import { cellDimension, OPTIONS } from '../../frontend.js';
import type { Field, Mesh, Surrogate } from '../../index.js';
import { assertWritable, readSolutionFiles } from '../../index.node.js';
import { describeBackend, describeConformity, describeWritten, precise } from '../describe.js';
import { refuseFile } from '../failure.js';
import { flagOf, flagsOf, optionsFrom, outputFlag, refuseUsage } from '../flags.js';
import { openGeometry, quiltFlag, unitFlag } from '../geometry.js';
import { onInput, openMesh, solutionFlag } from '../inputs.js';
import type { CommandDefinition, Invocation } from '../invocation.js';
import { layoutFlags, saveMesh } from '../outputs.js';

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

function versionFlags(areRequired: boolean): Option[] {
  const flags = [
    new Option('--from <cad>', 'the CAD file or saved surrogate that the mesh lies on'),
    new Option('--to <cad>', OPTIONS.remesh.to.help),
  ];
  return [
    outputFlag(),
    ...flags.map((flag) => flag.makeOptionMandatory(areRequired)),
    solutionFlag(),
    unitFlag(),
    quiltFlag(),
    ...flagsOf(OPTIONS.remesh),
    ...layoutFlags(),
  ];
}

/** `job` is given no `from` and `to` if the flags have none. */
async function runOnVersions<Report extends RemeshReport | MorphReport>(
  call: Invocation,
  input: string,
  job: (mesh: Mesh, options: RemeshOptions) => Promise<{ mesh: Mesh; report: Report }>,
  describe: (report: Report) => string[],
): Promise<void> {
  await assertWritable(call.flags.output, { holds: 'mesh' });
  const given = await openMesh(call, input);
  const paths = [call.flags.from ?? [], call.flags.to ?? []].flat() as string[];
  const versions: Surrogate[] = [];
  for (const path of paths) {
    const opening = { unit: versions[0]?.unit, glue: cellDimension(given) === 3 };
    versions.push((await openGeometry(call, path, opening)).surrogate);
  }
  const options = { ...call.optionsFor(OPTIONS.remesh), from: versions[0], to: versions[1] };
  const files = [input, ...paths].join(', ');
  const { mesh, report } = await onInput(call, input, () => job(given, options), files);
  const written = await saveMesh(call, mesh);
  const lines = [describeWritten(written.paths, report), `backend   ${describeBackend(report)}`];
  call.print(report, [...lines, ...describe(report)], written);
}
