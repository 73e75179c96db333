import { COUNT } from '../../core/schema.js';
import type { Executor } from '../../engine/options.js';
import { localExecutor, runPartTask } from '../../engine/parts/executor.js';
import type { ExecutorFactory, JobSpec, TaskRunner } from '../../engine/parts/executor.js';
import type { PartInput, PartResult } from '../../engine/parts/messages.js';
import { runRefineTask } from '../../jobs/refine/parts/messages.js';
import type { RefineResult, RefineTask } from '../../jobs/refine/parts/messages.js';
import { moduleOf } from './metric-module.js';
import { Thread } from './thread.js';

const MOST_THREADS = 256;

/** A thread that adapts or refines parts. It starts with the first. */
export class PartThread {
  private readonly thread = new Thread({
    file: 'part-thread.js',
    beside: import.meta.url,
    startBundled: () =>
      new Worker(new URL('./part-thread.js', import.meta.url), { type: 'module' }),
  });

  adapt(
    input: PartInput,
    { functions, ...options }: Omit<JobSpec, 'kind' | 'identity' | 'store'>,
  ): Promise<PartResult> {
    const metric = functions.map((one) => moduleOf(one) ?? one);
    const sent = { ...options, metric };
    return this.thread.run('adaptPart', [input], sent) as Promise<PartResult>;
  }

  refine(task: RefineTask, signal: AbortSignal): Promise<RefineResult> {
    return this.thread.run('refinePart', [task], { signal }) as Promise<RefineResult>;
  }

  stop(): void {
    this.thread.stop();
  }
}

/**
 * Adapts or refines parts on this many threads, each with its own device. They start with the first part.
 *
 * @example
 * await adapt(mesh, { metric: 0.002, parts: 8, executor: threads(4) });
 */
export function threads(count: number): Executor {
  COUNT(count, 'workers');
  const factory: ExecutorFactory = {
    isRemote: false,
    leastParts: 1,
    async open({ kind, functions, backend, signal, store }) {
      const pool = Array.from({ length: Math.min(count, MOST_THREADS) }, () => new PartThread());
      const workers = pool.map(
        (thread): TaskRunner =>
          (own, key) =>
            kind === 'refine'
              ? runRefineTask(own, key, key, (task) => thread.refine(task, signal))
              : runPartTask(own, key, key, (input) =>
                  thread.adapt(input, { functions, backend, signal }),
                ),
      );
      return localExecutor(workers, () => pool.forEach((thread) => thread.stop()), store);
    },
  };
  return factory as ExecutorFactory & Executor;
}
