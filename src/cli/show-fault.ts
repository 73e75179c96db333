import { basename, dirname, join } from 'node:path';
import { CavitasError } from '../index.js';
import { writeMeshFile } from '../index.node.js';

/** Runs a job. If it fails at a place of a surface, the elements there are written beside the output. */
export async function showingFault<Result>(
  output: string,
  job: () => Promise<Result>,
): Promise<Result> {
  try {
    return await job();
  } catch (error) {
    if (!(error instanceof CavitasError) || !error.mesh) throw error;
    const path = faultPathOf(output);
    await writeMeshFile(path, error.mesh);
    throw new CavitasError(error.code, `${error.message}\nThe place is shown in ${path}.`, {
      cause: error,
    });
  }
}

export function faultPathOf(output: string): string {
  return join(dirname(output), `${basename(output).replace(/(\.[^.]*)?(\.gz)?$/i, '')}.fault.vtk`);
}
