import { CavitasError } from '../../core/error.js';
import type { BackendOptions } from '../../gpu/device.js';
import type { MetricFunction } from '../../metric/metric.js';
import type { Brief, Consignment, Delivery, Order } from './messages.js';
import type { Piece } from './piece.js';

/** Holds plain data under keys of lower-case letters, digits and hyphens. */
export interface Store {
  put(key: string, value: object): Promise<void>;
  get<Value extends object>(key: string): Promise<Value | undefined>;
  remove(keys: string[]): Promise<void>;
}

/** Where one job's parts are kept and adapted. */
export interface Workshop extends Store {
  /** Carries out the order under a key, and returns the stem of its results' keys. */
  run(key: string): Promise<string>;
  /** Clears all of the job away, unless it may be taken up again. */
  close(mayResume: boolean): Promise<void>;
}

export interface JobSpec extends BackendOptions {
  /** All that the result depends on, so that a job that is run again can be known. */
  identity: object;
  functions: MetricFunction[];
  /** Also aborted when another part has failed. */
  signal: AbortSignal;
}

/** All that differs between adapting parts in turn, on threads and on a cluster. */
export interface Runner {
  /** Whether finished cells stay out of the coordinator's memory. */
  isRemote: boolean;
  /** How many parts it likes to have at least. */
  leastParts: number;
  open(job: JobSpec): Promise<Workshop>;
}

export const BRIEF_KEY = 'brief';

export function resultKey(stem: string, what: keyof Delivery): string {
  return `${stem}-${what}`;
}

export async function mustGet<Value extends object>(store: Store, key: string): Promise<Value> {
  const value = await store.get<Value>(key);
  if (value) return value;
  throw new CavitasError(
    'cluster-error',
    `"${key}" is missing from where the job keeps its parts.`,
  );
}

/** Fetches an order with all that it needs, and stores what `adapt` makes of it. */
export async function fulfil(
  store: Store,
  key: string,
  stem: string,
  adapt: (consignment: Consignment) => Promise<Delivery>,
): Promise<string> {
  const [brief, order] = await Promise.all([
    mustGet<Brief>(store, BRIEF_KEY),
    mustGet<Order>(store, key),
  ]);
  const pieces = await Promise.all(order.pieces.map((piece) => mustGet<Piece>(store, piece)));
  const delivery = await adapt({ brief, order, pieces });
  for (const what of ['finished', 'border', 'rest', 'summary'] as const) {
    if (delivery[what]) await store.put(resultKey(stem, what), delivery[what]);
  }
  return stem;
}

/** A workshop in this process's memory. Each of `hands` adapts one part at a time. */
export function localWorkshop(
  hands: ((consignment: Consignment) => Promise<Delivery>)[],
  close: () => void,
): Workshop {
  const values = new Map<string, object>();
  const idle = [...hands];
  const waiting: (() => void)[] = [];
  const workshop: Workshop = {
    put: async (key, value) => void values.set(key, value),
    get: async <Value>(key: string) => values.get(key) as Value | undefined,
    remove: async (keys) => keys.forEach((key) => values.delete(key)),
    async run(key) {
      while (idle.length === 0) await new Promise<void>((wake) => waiting.push(wake));
      const hand = idle.pop()!;
      return fulfil(workshop, key, key, hand).finally(() => {
        idle.push(hand);
        waiting.shift()?.();
      });
    },
    close: async () => close(),
  };
  return workshop;
}
