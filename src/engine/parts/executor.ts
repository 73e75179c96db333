import { cancellation, CavitasError } from '../../core/error.js';
import type { BackendOptions } from '../../gpu/device.js';
import type { MetricFunction } from '../../metric/metric.js';
import type { JobSettings, PartInput, PartResult, PartTask } from './messages.js';
import type { Piece } from './piece.js';

/** Holds plain data under keys of lower-case letters, digits and hyphens. */
export interface Store {
  put(key: string, value: object): Promise<void>;
  get<Value extends object>(key: string): Promise<Value | undefined>;
  remove(keys: string[]): Promise<void>;
}

/** Where one job's parts are kept and worked on. */
export interface JobExecutor extends Store {
  /** Carries out the task under a key, and returns the stem of its results' keys. */
  run(key: string): Promise<string>;
  /** Clears all of the job away, unless it may be taken up again. */
  close(mayResume: boolean): Promise<void>;
}

/** Carries out the task under a key of a store, and returns the stem of its results' keys. */
export type TaskRunner = (store: Store, key: string) => Promise<string>;

/** The jobs that go in parts. */
export type JobKind = 'adapt' | 'refine';

export interface JobSpec extends BackendOptions {
  kind: JobKind;
  /** Where an executor of this machine keeps the parts, if not in memory. */
  store?: Store;
  /** All that the result depends on, so that a job that is run again can be known. */
  identity: object;
  functions: MetricFunction[];
  /** How many threads may share a part, if the parts are adapted in turn. */
  threads?: number;
  /** Also aborted when another part has failed. */
  signal: AbortSignal;
}

/** All that differs between working on parts in turn, on threads and on a cluster. */
export interface ExecutorFactory {
  /** Whether finished cells stay out of the coordinator's memory. */
  isRemote: boolean;
  /** How many parts it likes to have at least. */
  leastParts: number;
  open(job: JobSpec): Promise<JobExecutor>;
}

/** The stored name, which checkpoints of earlier releases have too. */
export const SETTINGS_KEY = 'brief';

export function resultKey(stem: string, what: keyof PartResult): string {
  return `${stem}-${what}`;
}

export async function mustGet<Value extends object>(store: Store, key: string): Promise<Value> {
  const value = await store.get<Value>(key);
  if (value) return value;
  const message = `"${key}" is missing from where the job keeps its parts.`;
  throw new CavitasError('cluster-error', message);
}

/** Fetches a task with all that it needs, and stores what `adapt` makes of it. */
export async function runPartTask(
  store: Store,
  key: string,
  stem: string,
  adapt: (partInput: PartInput) => Promise<PartResult>,
): Promise<string> {
  const [settings, task] = await Promise.all([
    mustGet<JobSettings>(store, SETTINGS_KEY),
    mustGet<PartTask>(store, key),
  ]);
  const pieces = await Promise.all(task.pieces.map((piece) => mustGet<Piece>(store, piece)));
  const result = await adapt({ settings, task, pieces });
  for (const what of ['finished', 'border', 'rest', 'summary'] as const) {
    if (result[what]) await store.put(resultKey(stem, what), result[what]);
  }
  return stem;
}

function memoryStore(): Store {
  const values = new Map<string, object>();
  return {
    put: async (key, value) => void values.set(key, value),
    get: async <Value>(key: string) => values.get(key) as Value | undefined,
    remove: async (keys) => keys.forEach((key) => values.delete(key)),
  };
}

/** An executor in this process. Each of `workers` has one task at a time. */
export function localExecutor(
  workers: TaskRunner[],
  close: () => void,
  store: Store = memoryStore(),
): JobExecutor {
  const idle = [...workers];
  const waiting: (() => void)[] = [];
  let isClosed = false;
  return {
    put: (key, value) => store.put(key, value),
    get: (key) => store.get(key),
    remove: (keys) => store.remove(keys),
    async run(key) {
      while (idle.length === 0) await new Promise<void>((wake) => waiting.push(wake));
      const worker = idle.pop()!;
      try {
        if (isClosed) throw cancellation();
        return await worker(store, key);
      } finally {
        idle.push(worker);
        waiting.shift()?.();
      }
    },
    async close() {
      isClosed = true;
      close();
    },
  };
}
