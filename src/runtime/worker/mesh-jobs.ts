import type { LoopOptions, LoopReport } from '../../jobs/loop/options.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MeshJobs } from './mesh-thread.js';
import { remoteJobs } from './remote.js';
import { Thread } from './thread.js';

const thread = new Thread({
  file: 'mesh-thread.js',
  beside: import.meta.url,
  startBundled: () => new Worker(new URL('./mesh-thread.js', import.meta.url), { type: 'module' }),
});
const remote = remoteJobs<MeshJobs>(thread);

export const adapt = remote('adapt', 1);
export const adaptToLevelSet = remote('adaptToLevelSet', 1);
export const benchmarkKernels = remote('benchmarkKernels', 0);
export const buildMetric = remote('buildMetric', 2);
export const check = remote('check', 1);
export const curvatureMetric = remote('curvatureMetric', 2);
export const curve = remote('curve', 1);
export const extrude = remote('extrude', 1);
export const generate = remote('generate', 1);
export const listAdapters = remote('listAdapters', 0);
export const mend = remote('mend', 1);
export const project = remote('project', 2);
export const readFields = remote('readFields', 1);
export const readMesh = remote('readMesh', 1);
export const readSurrogate = remote('readSurrogate', 1);
export const refine = remote('refine', 1);
export const slice = remote('slice', 2);
export const surfaceOf = remote('surfaceOf', 1);
export const surrogateOfMesh = remote('surrogateOfMesh', 1);
export const surrogateToMesh = remote('surrogateToMesh', 1);
export const transfer = remote('transfer', 2);
export const wallDistance = remote('wallDistance', 1);
export const writeFields = remote('writeFields', 1);
export const writeMesh = remote('writeMesh', 1);
export const writeSurrogate = remote('writeSurrogate', 1);

/**
 * The loop, with each adaptation on the worker. The solver is called on this thread, and may use the
 * worker's other jobs.
 *
 * @example
 * const { mesh, report } = await loop(first, { solve, cells: [5000, 10_000, 20_000] });
 */
export async function loop(
  first: Mesh,
  options: Omit<LoopOptions, 'device'>,
): Promise<{ mesh: Mesh; report: LoopReport }> {
  const { JobContext } = await import('../../core/job-context.js');
  const { LOOP_OPTIONS } = await import('../../jobs/loop/options.js');
  const { runCycles } = await import('../../jobs/loop/run-cycles.js');
  const context = new JobContext(LOOP_OPTIONS, options);
  const { featureAngle, signal } = options;
  const { geometry = await surrogateOfMesh(first, { featureAngle, signal }) } = options;
  const adaptCycle = remote('adaptCycle', 1) as MeshJobs['adaptCycle'];
  return runCycles(context, first, { ...options, geometry }, adaptCycle);
}

/**
 * Cancels every job and frees the worker's memory. The next job starts a new worker.
 *
 * @example
 * useEffect(() => stopWorker, []);
 */
export function stopWorker(): void {
  thread.stop();
}
