import type { Endpoint } from 'comlink';

/** Where a thread's script is. */
export interface Script {
  /** Its file, and the address of a module beside it. */
  file: string;
  beside: string;
  /** Bundlers find a worker only where its address is written out inside `new Worker`. */
  startBundled(): Worker;
}

/** A running thread, on any platform. */
export interface Spawned {
  endpoint: Endpoint;
  /** Resolves with the reason, if the thread cannot start or dies. */
  failure: Promise<string>;
  /** An idle thread does not keep Node alive. */
  setBusy?(isBusy: boolean): void;
  terminate(): void;
}
