import { CavitasError, type ErrorCode } from '../../core/error.js';
import type { JobContext } from '../../core/job-context.js';
import type { ExecutorFactory, JobExecutor, JobSpec } from './executor.js';

/** After these the same job may well succeed. */
const PASSING_FAULTS: ErrorCode[] = [
  'aborted',
  'cluster-error',
  'file-access',
  'no-adapter',
  'device-lost',
];

/** Opens an executor for some work. However that ends, the parts at hand are stopped and it is closed. */
export async function withExecutor<Result>(
  context: JobContext,
  factory: ExecutorFactory,
  spec: Omit<JobSpec, 'signal'>,
  work: (executor: JobExecutor) => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  const stop = new AbortController();
  const relay = (): void => stop.abort(signal?.reason);
  signal?.addEventListener('abort', relay);
  context.throwIfAborted();
  const executor = await factory.open({ ...spec, signal: stop.signal });
  let mayResume = false;
  try {
    return await work(executor);
  } catch (error) {
    mayResume = error instanceof CavitasError && PASSING_FAULTS.includes(error.code);
    throw error;
  } finally {
    signal?.removeEventListener('abort', relay);
    stop.abort();
    await executor.close(mayResume);
  }
}
