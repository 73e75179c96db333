import { JobContext } from '../../core/job-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { LoopOptions, LoopReport } from './options.js';

/**
 * Solves on a mesh, and then for each count of cells adapts to the solution and solves again. Every
 * mesh lies on the first one's geometry. The result is the last mesh, with its solution.
 *
 * @example
 * const { mesh, report } = await loop(first, { solve, cells: [5000, 10_000, 20_000] });
 */
export async function loop(
  first: Mesh,
  options: LoopOptions,
): Promise<{ mesh: Mesh; report: LoopReport }> {
  const { LOOP_OPTIONS } = await import('./options.js');
  const { runCycles } = await import('./run-cycles.js');
  const { adaptCycle } = await import('./adapt-cycle.js');
  return runCycles(new JobContext(LOOP_OPTIONS, options), first, options, adaptCycle);
}
