import { CavitasError } from '../../core/error.js';
import { checkOptions } from '../../core/options.js';
import { runPartTask, type JobKind } from '../../engine/parts/executor.js';
import { runRefineTask } from '../../jobs/refine/parts/messages.js';
import { PartThread } from '../worker/threads.js';
import { connect, describeFailure, QUEUES, type Ticket } from './connect.node.js';
import { CLUSTER_WORKER_OPTIONS, type ClusterWorkerOptions } from './options.js';
import { checkedKey, FolderStore, nonce, RedisStore } from './stores.node.js';
import { validatePartInput } from './validate.js';
import { validateRefineTask } from './validate-refine.js';

/** The part of a worker that has been silent this long goes to another. */
const LOCK_MILLISECONDS = 10_000;
/** A part that has killed this many workers is given up. */
const MOST_STALLS = 3;

/**
 * Adapts or refines the parts that coordinators put on a Redis server, until it is stopped. `stop` lets the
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
  const waiting: (() => void)[] = [];
  let busy = 0;
  const { signal } = new AbortController();

  const take = async (
    kind: JobKind,
    { job, key, isInFolder, backend }: Ticket,
  ): Promise<string> => {
    const name = `${checkedKey(key)} of job ${checkedKey(job)}`;
    if (isInFolder && folder === undefined) {
      const message =
        'the job keeps its parts in a folder, but this worker was started with no --folder.';
      throw new CavitasError('invalid-option', message);
    }
    const store = isInFolder ? new FolderStore(folder!, job) : new RedisStore(redis, job);
    // Each queue may hand out a part for every thread.
    while (busy === concurrency) await new Promise<void>((wake) => waiting.push(wake));
    busy++;
    const thread = idle.pop() ?? new PartThread();
    // Each attempt has its own keys, so that the results of two are never mixed.
    const stem = `${key}-${nonce()}`;
    try {
      onLog?.(`started ${name}`);
      if (kind === 'refine') {
        await runRefineTask(store, key, stem, (task) => {
          validateRefineTask(task);
          return thread.refine(task, signal);
        });
      } else {
        await runPartTask(store, key, stem, (input) => {
          validatePartInput(input);
          return thread.adapt(input, { functions: [], backend, signal });
        });
      }
    } finally {
      idle.push(thread);
      busy--;
      waiting.shift()?.();
    }
    onLog?.(`finished ${name}`);
    return stem;
  };
  const fail = (error: unknown): never => {
    const text = describeFailure(error);
    onLog?.(`failed: ${text}`);
    const isUnrecoverable =
      error instanceof CavitasError && ['bad-file', 'invalid-metric'].includes(error.code);
    throw isUnrecoverable ? new bullmq.UnrecoverableError(text) : new Error(text);
  };
  const workers = (Object.keys(QUEUES) as JobKind[]).map((kind) =>
    new bullmq.Worker<Ticket, string>(QUEUES[kind], ({ data }) => take(kind, data).catch(fail), {
      connection: redis,
      concurrency,
      lockDuration: LOCK_MILLISECONDS,
      stalledInterval: LOCK_MILLISECONDS / 4,
      maxStalledCount: MOST_STALLS,
    }).on('error', (error) => onLog?.(`Redis at ${address}: ${error.message}`)),
  );
  await Promise.all(workers.map((worker) => worker.waitUntilReady()));
  onLog?.(`waiting for parts on ${address}`);
  return {
    async stop() {
      await Promise.all(workers.map((worker) => worker.close(redis.status !== 'ready')));
      idle.forEach((thread) => thread.stop());
      redis.disconnect();
    },
  };
}
