import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import {
  asPath,
  assertMeshWritable,
  writeMeshFile,
  type WriteFileOptions,
} from '../../io/files.node.js';
import { writePartsFile } from '../../io/parts.node.js';
import type { Mesh } from '../../mesh/mesh.js';
import { adaptTo } from './route.js';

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
  await assertMeshWritable(path);
  const writing = { ...layout, signal: options?.signal };
  const { result, report } = await adaptTo(mesh, options, {
    whole: (whole) => writeMeshFile(path, whole, writing),
    divided: (divided) => writePartsFile(path, divided, writing),
  });
  return { report: { ...report, notes: [...report.notes, ...result.notes] }, paths: result.paths };
}
