/**
 * `cavitas/worker/cad`: the jobs of `cavitas/cad`, on a thread of their own. It is an entry apart,
 * so that a bundler copies OpenCascade only for an app that asks for it.
 *
 * @example
 * const { model } = await readCad(file, { signal, onProgress });
 * const { surrogate } = await buildSurrogate((await healCad(model)).model);
 */
import { CAD_SCRIPT } from './runtime/worker/cad-script.js';
import type { CadJobs } from './runtime/worker/cad-thread.js';
import { remoteJobs } from './runtime/worker/remote.js';
import { Thread } from './runtime/worker/thread.js';

const thread = new Thread(CAD_SCRIPT);
const remote = remoteJobs<CadJobs>(thread);

export const adaptOnCad = remote('adaptOnCad', 2);
export const buildCad = remote('buildCad', 1);
export const buildSurrogate = remote('buildSurrogate', 1);
export const designVelocities = remote('designVelocities', 1);
export const diffCad = remote('diffCad', 2);
export const findFeatures = remote('findFeatures', 1);
export const healCad = remote('healCad', 1);
export const loft = remote('loft', 1);
export const meshCad = remote('meshCad', 1);
export const morph = remote('morph', 1);
export const pack = remote('pack', 0);
export const readCad = remote('readCad', 1);
export const readContours = remote('readContours', 1);
export const reconstruct = remote('reconstruct', 1);
export const remesh = remote('remesh', 1);
export const selectCad = remote('selectCad', 2);
export const withAttributes = remote('withAttributes', 2);
export const writeCad = remote('writeCad', 1);

/**
 * Cancels every CAD job and frees OpenCascade's memory. The next job loads it again.
 *
 * @example
 * const { surrogate } = await buildSurrogate(model).finally(stopWorker);
 */
export function stopWorker(): void {
  thread.stop();
}
