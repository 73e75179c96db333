import { setTimeout as sleep } from 'node:timers/promises';
import type { Queue } from 'bullmq';
import { cancellation, CavitasError } from '../../core/error.js';
import { checkOptions, withDefaults } from '../../core/options.js';
import type { Executor } from '../../engine/options.js';
import type { ExecutorFactory, JobExecutor, JobSpec } from '../../engine/parts/executor.js';
import { redisAddressOf, connect, failureFrom, QUEUES } from './connect.node.js';
import type { Connection, Ticket } from './connect.node.js';
import { CLUSTER_OPTIONS, type ClusterOptions } from './options.js';
import {
  checkedKey,
  FolderStore,
  jobIdOf,
  KEPT_SECONDS,
  nonce,
  RedisStore,
} from './stores.node.js';

const ATTEMPTS = 3;
const POLL_MILLISECONDS = 250;
const RUN_KEY = 'run';

/**
 * Has the parts of a mesh adapted or refined by the workers on a Redis server. A job that was stopped
 * goes on from what it had finished when it is run again.
 *
 * @example
 * await adaptToFile('huge.meshb', mesh, { metric, parts: 256, executor: cluster(url) });
 */
export function cluster(url: string, options: ClusterOptions = {}): Executor {
  checkOptions(CLUSTER_OPTIONS, options);
  const { folder, waitSeconds } = withDefaults(CLUSTER_OPTIONS, options);
  // A bad URL is refused now, and not when the job starts.
  redisAddressOf(url);
  const factory: ExecutorFactory = {
    isRemote: true,
    leastParts: 2,
    async open(spec) {
      const job = jobIdOf(spec.identity);
      const connection = await connect(url);
      return open(connection, job, spec, { folder, waitSeconds }).catch((error) => {
        connection.redis.disconnect();
        throw error;
      });
    },
  };
  return factory as ExecutorFactory & Executor;
}

async function open(
  connection: Connection,
  job: string,
  { kind, backend = 'auto', signal }: JobSpec,
  { folder, waitSeconds }: ClusterOptions & { waitSeconds: number },
): Promise<JobExecutor> {
  const { bullmq, redis, address } = connection;
  const store =
    folder === undefined ? new RedisStore(redis, job) : await new FolderStore(folder, job).create();
  // A job that starts afresh must not be given what the queue remembers of an earlier one.
  const run = (await store.get<{ name: string }>(RUN_KEY)) ?? { name: nonce() };
  await store.put(RUN_KEY, run);
  const queue = new bullmq.Queue<Ticket, string>(QUEUES[kind], { connection: redis });
  const events = new bullmq.QueueEvents(QUEUES[kind], { connection: redis });
  queue.on('error', () => {}).setMaxListeners(0);
  events.on('error', () => {}).setMaxListeners(0);
  const issued = new Set<string>();
  let running = 0;
  const failure = watch(connection, queue, waitSeconds, () => running > 0, signal);
  failure.catch(() => {});
  const guarded = <Value>(work: Promise<Value>): Promise<Value> =>
    Promise.race([work, failure]).catch((error: Error) => {
      throw error instanceof CavitasError
        ? error
        : new CavitasError('cluster-error', `Redis at ${address}: ${error.message}`);
    });
  const idOf = (key: string): string => `${job}-${run.name}-${key}`;
  const withdraw = (keys: string[]): Promise<unknown> =>
    Promise.all(keys.filter((key) => issued.delete(key)).map((key) => queue.remove(idOf(key))));

  const enqueue = async (key: string): Promise<string> => {
    const jobId = idOf(key);
    if ((await queue.getJobState(jobId)) === 'failed') await queue.remove(jobId);
    const kept = { age: KEPT_SECONDS };
    const ticket = { job, key, isInFolder: folder !== undefined, backend };
    issued.add(key);
    const added = await queue.add('part', ticket, {
      jobId,
      attempts: ATTEMPTS,
      removeOnComplete: kept,
      removeOnFail: kept,
    });
    const stem = await added.waitUntilFinished(events).catch((error: Error) => {
      throw failureFrom(error.message);
    });
    return checkedKey(stem);
  };
  return {
    put: (key, value) => guarded(store.put(key, value)),
    get: (key) => guarded(store.get(key)),
    remove: (keys) => guarded(withdraw(keys).then(() => store.remove(keys))),
    run(key) {
      running++;
      return guarded(enqueue(key)).finally(() => running--);
    },
    async close(mayResume) {
      const tidy = async (): Promise<void> => {
        await withdraw([...issued]);
        if (!mayResume) await store.clear();
        await Promise.all([events.close(), queue.close()]);
      };
      if (redis.status === 'ready') await tidy().finally(() => redis.disconnect());
      else void Promise.allSettled([events.disconnect(), redis.disconnect()]);
    },
  };
}

/** Rejects when the job is cancelled, or has had no Redis or no worker for too long. */
async function watch(
  { redis, address }: Connection,
  queue: Queue<Ticket, string>,
  waitSeconds: number,
  isWaiting: () => boolean,
  signal: AbortSignal,
): Promise<never> {
  let lastHealthy = performance.now();
  let isAsking = false;
  while (!signal.aborted) {
    if (!isAsking && redis.status === 'ready') {
      isAsking = true;
      queue
        .getWorkersCount()
        .then((workers) => (workers > 0 || !isWaiting()) && (lastHealthy = performance.now()))
        .catch(() => {})
        .finally(() => (isAsking = false));
    }
    const asked = performance.now();
    await sleep(POLL_MILLISECONDS);
    // Time in which this thread was too busy to hear an answer does not count.
    lastHealthy += Math.max(0, performance.now() - asked - 2 * POLL_MILLISECONDS);
    if (performance.now() - lastHealthy < 1000 * waitSeconds) continue;
    const cause =
      redis.status === 'ready' && !isAsking
        ? `no worker has been on ${address} for ${waitSeconds} s. Start one with "cavitas worker --redis URL"`
        : `Redis at ${address} has not answered for ${waitSeconds} s`;
    const message = `${cause}. The job goes on from its last round when it is run again.`;
    throw new CavitasError('cluster-error', message);
  }
  throw cancellation(signal.reason);
}
