import { CavitasError } from '../../core/error.js';
import type { Executor } from '../../engine/options.js';
import { localWorkshop, type JobSpec, type Runner } from '../../engine/parts/executor.js';
import type { Consignment, Delivery } from '../../engine/parts/messages.js';
import { moduleOf } from './metric-module.js';
import { Thread } from './thread.js';

const MOST_THREADS = 256;

/** A thread that adapts parts. It starts with the first. */
export class PartThread {
  private readonly thread = new Thread({
    file: 'part-thread.js',
    startBundled: () =>
      new Worker(new URL('./part-thread.js', import.meta.url), { type: 'module' }),
  });

  adapt(
    consignment: Consignment,
    { functions, ...options }: Omit<JobSpec, 'identity'>,
  ): Promise<Delivery> {
    const metric = functions.map((one) => moduleOf(one) ?? one);
    const sent = { ...options, metric };
    return this.thread.run('adaptPart', [consignment], sent) as Promise<Delivery>;
  }

  stop(): void {
    this.thread.stop();
  }
}

/** Worker threads in Node, and Web Workers in a browser. Each opens its own device. */
export function threads(count: number): Runner & Executor {
  if (!(Number.isInteger(count) && count > 0))
    throw new CavitasError(
      'invalid-option',
      `workers must be a whole number above 0, not ${count}.`,
    );
  const runner: Runner = {
    isRemote: false,
    leastParts: 1,
    async open({ functions, backend, signal }) {
      const pool = Array.from({ length: Math.min(count, MOST_THREADS) }, () => new PartThread());
      const hands = pool.map(
        (thread) => (consignment: Consignment) =>
          thread.adapt(consignment, { functions, backend, signal }),
      );
      return localWorkshop(hands, () => pool.forEach((thread) => thread.stop()));
    },
  };
  return runner as Runner & Executor;
}
