// Reads a command's mesh, with its solutions.
import type { Option } from 'commander';
import { cellCount, namingFiles, nodeCount } from '../frontend.js';
import type { Mesh } from '../index.js';
import { assertWritable, readMeshFile, readSolutionFiles } from '../index.node.js';
import { listFlag } from './flags.js';
import type { Invocation } from './invocation.js';
import { saveMesh } from './outputs.js';

export function solutionFlag(): Option {
  return listFlag('--solution <file>', 'a file of fields to add to the mesh');
}

export async function openMesh(call: Invocation, path: string): Promise<Mesh> {
  const { mesh } = call.noted(await readMeshFile(path));
  const { solution } = call.flags;
  return solution ? call.noted(await readSolutionFiles(mesh, solution)).mesh : mesh;
}

/** Runs a job on a mesh from a file, and names the file that its error is about. */
export function onInput<Result>(
  { flags }: Invocation,
  input: string,
  job: () => Result | Promise<Result>,
  geometry: string = [input, flags.geometry ?? []].flat().join(' and '),
): Promise<Result> {
  const metric = flags.metric ?? flags.solution?.join(', ') ?? input;
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'invalid-geometry': geometry,
    'invalid-metric': metric,
    'too-large': metric,
  };
  return namingFiles(fileOfCode, job, flags.output);
}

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
  call.print(
    report,
    [`wrote ${written.paths.join(', ')}: ${report.vertices} vertices, ${report.cells} cells`],
    written,
  );
}
