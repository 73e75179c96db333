import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { CavitasError, type ErrorCode } from '../../core/error.js';
import type { JobKind } from '../../engine/parts/executor.js';
import { TASK_VERSION } from '../../jobs/refine/parts/messages.js';
import { VERSION } from './container.js';

/** Workers of a release that could not read a job's parts never see them. */
export const QUEUES: Record<JobKind, string> = {
  adapt: `cavitas-parts-${VERSION}`,
  refine: `cavitas-refine-${VERSION}-${TASK_VERSION}`,
};

const CONNECT_MILLISECONDS = 5000;

/** All that crosses the queue for one part. */
export interface Ticket {
  job: string;
  key: string;
  isInFolder: boolean;
  backend: 'auto' | 'gpu' | 'cpu';
}

export interface Connection {
  bullmq: typeof BullMq;
  redis: Redis;
  /** Without its password, for messages. */
  address: string;
}

/** Without its password. Throws if it is no URL of Redis. */
export function redisAddressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : null;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol))
    return `${parsed.protocol}//${parsed.host}`;
  // It is not repeated, since it may hold a password.
  const message =
    "the cluster's URL must be like redis://host:6379, or rediss://:password@host for TLS.";
  throw new CavitasError('invalid-option', message);
}

/** Fails at once if Redis does not answer. A connection that is lost later is tried again without end. */
export async function connect(url: string): Promise<Connection> {
  const address = redisAddressOf(url);
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch(
    (cause: Error) => {
      const message =
        'a cluster needs the optional packages bullmq and ioredis. Install them with npm.';
      throw new CavitasError('cluster-error', message, { cause });
    },
  );
  let wasReady = false;
  const redis = new Redis(url, {
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: CONNECT_MILLISECONDS,
    retryStrategy: (tries) => (wasReady ? Math.min(100 * tries, 2000) : null),
  });
  let reason = '';
  redis.on('error', (error: Error) => (reason ||= error.message));
  // Something that takes the connection and never answers is no Redis.
  const deadline = setTimeout(() => redis.disconnect(), 2 * CONNECT_MILLISECONDS);
  try {
    await redis.connect();
    await redis.ping();
  } catch (error) {
    redis.disconnect();
    // The cause is left out: it holds the command that failed, and so the password.
    throw new CavitasError(
      'cluster-error',
      `Redis at ${address} cannot be used: ${reason || (error as Error).message}`,
    );
  } finally {
    clearTimeout(deadline);
  }
  wasReady = true;
  return { bullmq, redis, address };
}

/** A failure as the text that BullMQ keeps, and back. */
export function describeFailure(error: unknown): string {
  return error instanceof CavitasError ? `${error.code}: ${error.message}` : String(error);
}

export function failureFrom(text: string): CavitasError {
  const [, code, message] = /^(invalid-metric|too-large|no-adapter): (.*)$/s.exec(text) ?? [];
  if (code) return new CavitasError(code as ErrorCode, `on a worker, ${message}`);
  return new CavitasError('cluster-error', `a part failed on the workers: ${text}`);
}
