import { coreCount, parentEndpoint } from '#spawn';
import { expose, transfer, wrap } from 'comlink';
import { CavitasError } from '../../core/error.js';
import { buffersIn } from './buffers.js';
import { unpackMetric } from './metric-module.js';
import type { CallerSide, Outcome, Request, ThreadSide } from './protocol.js';

export type ThreadFunction = (...args: never[]) => unknown;

/**
 * Makes this thread run the jobs of a table, one at a time, for the thread that started it. Those
 * that are named take every core, unless they are given `threads`.
 */
export function serve<Jobs extends Record<string, ThreadFunction>>(
  jobs: Jobs,
  onEveryCore: (keyof Jobs)[] = [],
): void {
  const endpoint = parentEndpoint();
  const caller = wrap<CallerSide>(endpoint);
  let stop = new AbortController();

  async function run({ job, inputs, options, callbacks }: Request): Promise<Outcome> {
    stop = new AbortController();
    options.signal = stop.signal;
    if (onEveryCore.includes(job)) options.threads ??= coreCount();
    for (const name of callbacks) options[name] = (value: unknown) => void caller.call(name, value);
    try {
      for (const name of ['metric', 'design'].filter((key) => key in options))
        options[name] = await unpackMetric(options[name]);
      const sent = await Promise.all(inputs.map(unpackMetric));
      const value = await jobs[job](...([...sent, options] as never[]));
      return transfer({ value }, buffersIn(value));
    } catch (error) {
      if (!(error instanceof CavitasError)) return { error };
      return { error: error.message, code: error.code, mesh: error.mesh, options: error.options };
    }
  }

  expose({ run, abort: () => stop.abort() } satisfies ThreadSide, endpoint);
}
