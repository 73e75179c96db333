import { CavitasError } from '../../core/error.js';
import { checkOptions } from '../../core/options.js';
import { runPartTask } from '../../engine/parts/executor.js';
import { PartThread } from '../worker/threads.js';
import { connect, describeFailure, QUEUE, type Ticket } from './connect.node.js';
import { CLUSTER_WORKER_OPTIONS, type ClusterWorkerOptions } from './options.js';
import { checkedKey, FolderStore, nonce, RedisStore } from './stores.node.js';
import { validatePartInput } from './validate.js';

/** The part of a worker that has been silent this long goes to another. */
const LOCK_MILLISECONDS = 10_000;
/** A part that has killed this many workers is given up. */
const MOST_STALLS = 3;

/**
 * Adapts the parts that coordinators put on a Redis server, until it is stopped. `stop` lets the
 * parts at hand finish.
 *
 * @example
 * const { stop } = await startWorker(process.env.REDIS_URL);
 * process.on('SIGTERM', stop);
 */
export async function startWorker(
  url: string,
  options: ClusterWorkerOptions = {},
): Promise<{ stop(): Promise<void> }> {
  const notes = checkOptions(CLUSTER_WORKER_OPTIONS, options);
  const { folder, workers: concurrency = 1, onLog } = options;
  for (const note of notes) onLog?.(note);
  const { bullmq, redis, address } = await connect(url);
  // On threads, so that this one stays free to renew its locks.
  const idle: PartThread[] = [];
  const { signal } = new AbortController();

  const take = async ({ job, key, isInFolder, backend }: Ticket): Promise<string> => {
    const name = `${checkedKey(key)} of job ${checkedKey(job)}`;
    if (isInFolder && folder === undefined) {
      const message =
        'the job keeps its parts in a folder, but this worker was started with no --folder.';
      throw new CavitasError('invalid-option', message);
    }
    const store = isInFolder ? new FolderStore(folder!, job) : new RedisStore(redis, job);
    const thread = idle.pop() ?? new PartThread();
    onLog?.(`started ${name}`);
    // Each attempt has its own keys, so that the results of two are never mixed.
    const stem = await runPartTask(store, key, `${key}-${nonce()}`, (input) => {
      validatePartInput(input);
      return thread.adapt(input, { functions: [], backend, signal });
    }).finally(() => idle.push(thread));
    onLog?.(`finished ${name}`);
    return stem;
  };
  const worker = new bullmq.Worker<Ticket, string>(
    QUEUE,
    ({ data }) =>
      take(data).catch((error: unknown) => {
        const text = describeFailure(error);
        onLog?.(`failed: ${text}`);
        const isUnrecoverable =
          error instanceof CavitasError && ['bad-file', 'invalid-metric'].includes(error.code);
        throw isUnrecoverable ? new bullmq.UnrecoverableError(text) : new Error(text);
      }),
    {
      connection: redis,
      concurrency,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: LOCK_MILLISECONDS / 4,
      maxStalledCount: MOST_STALLS,
    },
  );
  worker.on('error', (error) => onLog?.(`Redis at ${address}: ${error.message}`));
  await worker.waitUntilReady();
  onLog?.(`waiting for parts on ${address}`);
  return {
    async stop() {
      await worker.close(redis.status !== 'ready');
      idle.forEach((thread) => thread.stop());
      redis.disconnect();
    },
  };
}
