// The script of the thread behind `cavitas/worker`.
import * as library from '../../index.js';
import { serve } from './serve.js';
import { threads } from './threads.js';

export interface OnThreads extends Omit<library.AdaptOptions, 'executor'> {
  /** How many further workers adapt the `parts`. Default: none, so they are adapted in turn. */
  workers?: number;
}

function adapt(
  mesh: library.Mesh,
  { workers, ...options }: OnThreads,
): ReturnType<typeof library.adapt> {
  const executor = workers === undefined ? undefined : threads(workers);
  return library.adapt(mesh, { ...options, executor });
}

export type MeshJobs = Omit<typeof library, 'CavitasError' | 'adapt' | 'box'> & {
  adapt: typeof adapt;
};

serve({ ...library, adapt } as MeshJobs, ['adapt', 'adaptToLevelSet', 'generate']);
