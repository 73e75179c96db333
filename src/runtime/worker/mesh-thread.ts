// The script of the thread behind `cavitas/worker`.
import * as library from '../../index.js';
import { adaptCycle } from '../../jobs/loop/adapt-cycle.js';
import { serve } from './serve.js';
import { threads } from './threads.js';

export type OnThreads<Options> = Omit<Options, 'executor'> & {
  /** How many further workers take the `parts`. Default: none, so they are taken in turn. */
  workers?: number;
};

function executorFor(workers: number | undefined): library.Executor | undefined {
  return workers === undefined ? undefined : threads(workers);
}

function adapt(
  mesh: library.Mesh,
  { workers, ...options }: OnThreads<library.AdaptOptions>,
): ReturnType<typeof library.adapt> {
  return library.adapt(mesh, { ...options, executor: executorFor(workers) });
}

function refine(
  mesh: library.Mesh,
  { workers, ...options }: OnThreads<library.RefineOptions> = {},
): ReturnType<typeof library.refine> {
  return library.refine(mesh, { ...options, executor: executorFor(workers) });
}

export type MeshJobs = Omit<
  typeof library,
  'CavitasError' | 'adapt' | 'refine' | 'box' | 'loop'
> & {
  adapt: typeof adapt;
  adaptCycle: typeof adaptCycle;
  refine: typeof refine;
};

serve({ ...library, adapt, adaptCycle, refine } as MeshJobs, [
  'adapt',
  'adaptCycle',
  'adaptToLevelSet',
  'generate',
]);
