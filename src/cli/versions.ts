// What the commands share that take a mesh from one version of a model to the next.
import { Option } from 'commander';
import type { MorphReport, RemeshOptions, RemeshReport } from '../cad.js';
import { cellDimension, OPTIONS } from '../frontend.js';
import type { Mesh, Surrogate } from '../index.js';
import { assertWritable } from '../index.node.js';
import { describeBackend, describeWritten } from './describe.js';
import { flagsOf, outputFlag } from './flags.js';
import { openGeometry, quiltFlag, unitFlag } from './geometry.js';
import { onInput, openMesh, solutionFlag } from './inputs.js';
import type { Invocation } from './invocation.js';
import { layoutFlags, saveMesh } from './outputs.js';

export function versionFlags(areRequired: boolean): Option[] {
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
export async function runOnVersions<Report extends RemeshReport | MorphReport>(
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
  const { mesh, report } = await onInput(
    call,
    input,
    () => job(given, options),
    [input, ...paths].join(', '),
  );
  const written = await saveMesh(call, mesh);
  const lines = [describeWritten(written.paths, report), `backend   ${describeBackend(report)}`];
  call.print(report, [...lines, ...describe(report)], written);
}
