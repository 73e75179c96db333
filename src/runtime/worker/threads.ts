import { COUNT } from '../../core/schema.js';
import type { Executor } from '../../engine/options.js';
import { localExecutor, type ExecutorFactory, type JobSpec } from '../../engine/parts/executor.js';
import type { PartInput, PartResult } from '../../engine/parts/messages.js';
import { moduleOf } from './metric-module.js';
import { Thread } from './thread.js';

const MOST_THREADS = 256;

/** A thread that adapts parts. It starts with the first. */
export class PartThread {
  private readonly thread = new Thread({
    file: 'part-thread.js',
    beside: import.meta.url,
    startBundled: () =>
      new Worker(new URL('./part-thread.js', import.meta.url), { type: 'module' }),
  });

  adapt(
    input: PartInput,
    { functions, ...options }: Omit<JobSpec, 'identity'>,
  ): Promise<PartResult> {
    const metric = functions.map((one) => moduleOf(one) ?? one);
    const sent = { ...options, metric };
    return this.thread.run('adaptPart', [input], sent) as Promise<PartResult>;
  }

  stop(): void {
    this.thread.stop();
  }
}

/**
 * Adapts parts on this many threads, each with its own device. They start with the first part.
 *
 * @example
 * await adapt(mesh, { metric: 0.002, parts: 8, executor: threads(4) });
 */
export function threads(count: number): Executor {
  COUNT(count, 'workers');
  const factory: ExecutorFactory = {
    isRemote: false,
    leastParts: 1,
    async open({ functions, backend, signal }) {
      const pool = Array.from({ length: Math.min(count, MOST_THREADS) }, () => new PartThread());
      const workers = pool.map(
        (thread) => (input: PartInput) => thread.adapt(input, { functions, backend, signal }),
      );
      return localExecutor(workers, () => pool.forEach((thread) => thread.stop()));
    },
  };
  return factory as ExecutorFactory & Executor;
}
