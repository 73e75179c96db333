// Reads a command's mesh, with its solutions.
import type { Option } from 'commander';
import { namingFiles } from '../frontend.js';
import type { Mesh } from '../index.js';
import { readMeshFile, readSolutionFiles } from '../index.node.js';
import { listFlag, solutionsOf } from './flags.js';
import type { Invocation } from './invocation.js';

export function solutionFlag(): Option {
  return listFlag('--solution <file>', 'a file of fields to add to the mesh');
}

export async function openMesh(call: Invocation, path: string): Promise<Mesh> {
  const { mesh } = call.noted(await readMeshFile(path));
  const paths = solutionsOf(call.flags);
  return paths.length > 0 ? call.noted(await readSolutionFiles(mesh, paths)).mesh : mesh;
}

/** Runs a job on a mesh from a file, and names the file that its error is about. */
export function onInput<Result>(
  { flags }: Invocation,
  input: string,
  job: () => Result | Promise<Result>,
  geometry: string = [input, flags.geometry ?? []].flat().join(' and '),
): Promise<Result> {
  const metric = flags.metric ?? (solutionsOf(flags).join(', ') || input);
  const fileOfCode = {
    'invalid-mesh': input,
    unsupported: input,
    'invalid-geometry': geometry,
    'invalid-metric': metric,
    'too-large': metric,
  };
  return namingFiles(fileOfCode, job, flags.output);
}
