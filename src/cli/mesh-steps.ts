// The steps that several commands share: reading a mesh, running a job on it, and writing the result.
import { Option } from 'commander';
import type { MorphReport, RemeshOptions, RemeshReport } from '../cad.js';
import { cellCount, cellDimension, nodeCount, OPTIONS } from '../frontend.js';
import type { OptionsOf, OptionTable } from '../frontend.js';
import type { Mesh, Surrogate } from '../index.js';
import { assertWritable } from '../index.node.js';
import { describeBackend, describeWritten } from './describe.js';
import { flagsOf, outputFlag } from './flags.js';
import { openGeometry, openGeometryFlag, quiltFlag, unitFlag } from './geometry.js';
import { onInput, openMesh, solutionFlag } from './inputs.js';
import type { Invocation } from './invocation.js';
import { layoutFlags, saveMesh } from './outputs.js';
/** Reads a mesh and its solutions, writes what a job makes of them, and reports that. */
export async function rewrite(
  call: Invocation,
  input: string,
  job: (mesh: Mesh) => { mesh: Mesh; notes: string[] },
): Promise<void> {
  await assertWritable(call.flags.output, { holds: 'mesh' });
  const given = await openMesh(call, input);
  const { mesh, notes } = await onInput(call, input, () => job(given));
  const written = await saveMesh(call, mesh);
  const report = { vertices: nodeCount(mesh), cells: cellCount(mesh), notes };
  const counts = `${report.vertices} vertices, ${report.cells} cells`;
  call.print(report, [`wrote ${written.paths.join(', ')}: ${counts}`], written);
}

export async function runOnGeometry<Table extends OptionTable, Report extends object>(
  call: Invocation,
  input: string,
  table: Table,
  job: (mesh: Mesh, options: OptionsOf<Table>) => Promise<{ mesh: Mesh; report: Report }>,
  describe: (report: Report, paths: string[]) => string[],
): Promise<void> {
  const given = await openMesh(call, input);
  const geometry = (await openGeometryFlag(call))?.surrogate;
  const options = { ...call.optionsFor(table), geometry };
  const { mesh, report } = await onInput(call, input, () => job(given, options));
  const written = await saveMesh(call, mesh);
  call.print(report, describe(report, written.paths), written);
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
  const files = [input, ...paths].join(', ');
  const { mesh, report } = await onInput(call, input, () => job(given, options), files);
  const written = await saveMesh(call, mesh);
  const lines = [describeWritten(written.paths, report), `backend   ${describeBackend(report)}`];
  call.print(report, [...lines, ...describe(report)], written);
}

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
