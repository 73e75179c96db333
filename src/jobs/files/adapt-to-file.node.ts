import type { AdaptReport } from '../../engine/measure/report.js';
import { ADAPT_OPTIONS, type AdaptOptions } from '../../engine/options.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import type { WrittenFiles } from '../../io/disk.node.js';
import { asPath } from '../../io/paths.node.js';
import { writeMeshFile, writePartsFile, type WriteFileOptions } from '../../io/write-files.node.js';
import type { Mesh } from '../../mesh/mesh.js';
import { adaptMesh } from '../adapt/adapt.js';
import { assertWritable } from './outputs.node.js';

/**
 * Adapts a mesh and writes the result. One that is adapted in parts goes to a `.meshb` file, or to a
 * `.pvtu` and its parts, without ever being in memory whole.
 *
 * @example
 * const { report, paths } = await adaptToFile('huge.meshb', mesh, { metric: 0.001, executor });
 */
export async function adaptToFile(
  target: string | URL,
  mesh: Mesh,
  options: AdaptOptions,
  layout: Omit<WriteFileOptions, 'signal' | 'format'> = {},
): Promise<{ report: AdaptReport; paths: string[] }> {
  const path = asPath(target);
  await assertWritable(path, { holds: 'mesh' });
  const writing = { ...layout, signal: options?.signal };
  let written: WrittenFiles | undefined;
  const { mesh: whole, report } = await ComputeContext.using(ADAPT_OPTIONS, options, (context) =>
    adaptMesh(context, mesh, options, async (result) => {
      written = await ('elements' in result
        ? writeMeshFile(path, result, writing)
        : writePartsFile(path, result, writing));
    }),
  );
  written ??= await writeMeshFile(path, whole!, writing);
  const notes = [...report.notes, ...written.notes];
  return { report: { ...report, notes }, paths: written.paths };
}
