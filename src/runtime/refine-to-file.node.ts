import { ComputeContext } from '../gpu/compute-context.js';
import type { WrittenFiles } from '../io/disk.node.js';
import { asPath, existingFolderOf } from '../io/paths.node.js';
import { takesParts, writeMeshFile, writePartsFile } from '../io/write-files.node.js';
import type { WriteFileOptions } from '../io/write-files.node.js';
import { assertWritable } from '../jobs/files/outputs.node.js';
import { REFINE_OPTIONS, type RefineOptions, type RefineReport } from '../jobs/refine/options.js';
import type { PartsOutput } from '../jobs/refine/parts/refine-in-parts.js';
import type { Mesh } from '../mesh/mesh.js';
import { FolderStore, nonce } from './cluster/stores.node.js';

/**
 * Refines a mesh and writes the result. A large one is made in parts, and goes to a `.meshb` file, or
 * to a `.pvtu` and its parts, without ever being in memory whole. Meanwhile they wait in a folder beside it.
 *
 * @example
 * const { report, paths } = await refineToFile('huge.meshb', mesh, { levels: 3, executor });
 */
export async function refineToFile(
  target: string | URL,
  mesh: Mesh,
  options: RefineOptions = {},
  layout: Omit<WriteFileOptions, 'signal' | 'format'> = {},
): Promise<{ report: RefineReport; paths: string[] }> {
  const path = asPath(target);
  await assertWritable(path, { holds: 'mesh' });
  const { refineMesh } = await import('../jobs/refine/refine-mesh.js');
  const writing = { ...layout, signal: options?.signal };
  // Not in the system's folder for temporary files, which may itself be in memory.
  const store = new FolderStore(existingFolderOf(path), nonce());
  let written: WrittenFiles | undefined;
  const output: PartsOutput = {
    isStreamed: takesParts(path, writing),
    openStore: () => store.create(),
    write: async (divided) => void (written = await writePartsFile(path, divided, writing)),
  };
  const { mesh: whole, report } = await ComputeContext.using(REFINE_OPTIONS, options, (context) =>
    refineMesh(context, mesh, options, output),
  ).finally(() => store.clear());
  written ??= await writeMeshFile(path, whole!, writing);
  const notes = [...report.notes, ...written.notes];
  return { report: { ...report, notes }, paths: written.paths };
}
