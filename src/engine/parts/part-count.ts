import { CavitasError } from '../../core/error.js';
import { cellCount, isCurved, type Mesh } from '../../mesh/mesh.js';
import type { ResolvedMetric } from '../../metric/resolve.js';
import type { EngineOptions } from '../options.js';
import type { Problem } from '../problem.js';
import type { ExecutorFactory } from './executor.js';

/** One binding of a default device holds this many, and one thread takes minutes over them. */
const MOST_UNDIVIDED = 4e6;
const CELLS_PER_PART = 1e6;

/** Refuses options that ask for parts of a mesh which cannot be divided. */
export function refuseIfIndivisible(mesh: Mesh, { parts = 1, executor }: EngineOptions): void {
  const obstacle = isCurved(mesh)
    ? 'curved elements'
    : mesh.periodic?.length && 'periodic boundaries';
  if (obstacle && (parts > 1 || (executor as ExecutorFactory | undefined)?.isRemote))
    throw new CavitasError('unsupported', `a mesh with ${obstacle} cannot be adapted in parts.`);
}

/** How many parts to adapt in; or 0 to adapt the mesh whole, on this thread. */
export function partCountFor(
  { mesh, options }: Problem,
  { predictedCells }: ResolvedMetric,
): number {
  const { isRemote = false, leastParts = 1 } = (options.executor ?? {}) as Partial<ExecutorFactory>;
  const cells = Math.max(predictedCells, cellCount(mesh));
  const wanted = cells > MOST_UNDIVIDED || isRemote ? cells / CELLS_PER_PART : 1;
  // A power of two, which most counts of workers share out evenly.
  const fitting = Math.min(2 ** 13, 2 ** Math.ceil(Math.log2(Math.max(wanted, leastParts))));
  const parts = options.parts ?? (mesh.periodic?.length ? 1 : fitting);
  return parts > 1 || isRemote ? parts : 0;
}
