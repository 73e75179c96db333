/**
 * `cavitas/worker`: the jobs of `cavitas` under the same names, run in turn on another thread.
 *
 * @example
 * import { adapt, readMesh } from 'cavitas/worker';
 * const { mesh } = await readMesh(file);
 * const { mesh: adapted } = await adapt(mesh, { metric: 0.05, signal, onProgress });
 */
export { CavitasError } from './core/error.js';
export { box } from './mesh/box.js';
export * from './runtime/worker/mesh-jobs.js';
export type { MetricModule } from './runtime/worker/metric-module.js';
export type { WorkerOptions } from './runtime/worker/thread.js';
