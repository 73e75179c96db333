// The threads that help a job's own.
import { addressSpace, spawn } from '#spawn';
import type { Script } from '../../core/threads/script.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { Answer, Batch } from './protocol.js';

/** Fewer cells than this for each thread do not repay starting it. */
const CELLS_PER_THREAD = 15_000;
const MOST_THREADS = 64;
/** Of a limit on virtual memory. Node ends the process if a thread's own cannot be reserved. */
const ADDRESSES_PER_THREAD = 2e9;

const SCRIPT: Script = {
  file: 'helper-thread.js',
  beside: import.meta.url,
  startBundled: () =>
    new Worker(new URL('./helper-thread.js', import.meta.url), { type: 'module' }),
};

export class Helper {
  /** Whose mesh it has, with which metric, and at which version of its arrays. */
  known: { team?: object; metric?: object; version?: number } = {};
  onAnswer?: (answer: Answer) => void;
  /** If its script could not be loaded. The others then do its share, with the same result. */
  isAbsent = false;
  private readonly thread = spawn(SCRIPT);

  constructor() {
    let hasStarted = false;
    this.thread.endpoint.addEventListener('message', (event) => {
      hasStarted = true;
      this.onAnswer?.((event as MessageEvent<Answer>).data);
    });
    void this.thread.failure.then((reason) => {
      if (hasStarted)
        this.onAnswer?.({ error: `a thread failed: ${reason}.`, code: 'file-access' });
      this.isAbsent = true;
    });
  }

  send(batch: Batch): void {
    this.thread.endpoint.postMessage(batch);
  }

  terminate(): void {
    this.thread.terminate();
  }
}

/** A page that is not cross-origin isolated may not send shared memory to a worker. */
function canShareMemory(): boolean {
  return typeof SharedArrayBuffer !== 'undefined' && globalThis.crossOriginIsolated !== false;
}

/** A job's helpers, once it has as many as its `threads` allow and so many cells repay. They end with the job. */
export function helpersOf(context: ComputeContext, cells: number = 0): Helper[] {
  const helpers = context.helpers as Helper[];
  const fitting = Math.min(cells / CELLS_PER_THREAD, addressSpace() / ADDRESSES_PER_THREAD);
  const threads = Math.min(context.mostThreads, MOST_THREADS, Math.floor(fitting));
  try {
    while (helpers.length < threads - 1 && canShareMemory()) helpers.push(new Helper());
  } catch {
    // Where no thread may be started, the job's own does all the work.
  }
  return helpers.filter(({ isAbsent }) => !isAbsent);
}
