import { absoluteUrl, spawn } from '#spawn';
import { expose, transfer, wrap, type Remote } from 'comlink';
import { cancellation, CavitasError } from '../../core/error.js';
import type { Script, Spawned } from '../../core/threads/script.js';
import { bytesOf, type ByteSource } from '../../io/source.js';
import { buffersIn } from './buffers.js';
import { packMetric } from './metric-module.js';
import type { CallerSide, Outcome, Request, ThreadSide } from './protocol.js';

/**
 * What every job in a worker takes besides its own options.
 *
 * @example
 * await adapt(mesh, { metric: 0.1, signal: AbortSignal.timeout(60_000), transfer: true });
 */
export interface WorkerOptions {
  signal?: AbortSignal;
  /** Hands the inputs' arrays to the worker with no copy, which leaves them empty here. */
  transfer?: boolean;
}

/** A cancelled job that stops within this time leaves its thread warm for the next. */
const GRACE_MILLISECONDS = 1000;

interface Running extends Spawned {
  remote: Remote<ThreadSide>;
}

/** Runs jobs in turn on one thread, which starts on first use and again after it has ended. */
export class Thread {
  private running: Running | null = null;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private onCall?: CallerSide['call'];
  private onFailure?: (error: CavitasError) => void;
  /** One for each job that is running or waiting. */
  private readonly stops = new Set<AbortController>();

  constructor(private readonly script: Script) {}

  run(job: string, inputs: unknown[], options: WorkerOptions): Promise<unknown> {
    const { signal } = options;
    const stop = new AbortController();
    const cancel = (): void => stop.abort(cancellation(signal?.reason));
    return new Promise((resolve, reject) => {
      // The caller need not wait for the thread to notice.
      stop.signal.addEventListener('abort', () => reject(stop.signal.reason));
      if (signal?.aborted) return cancel();
      signal?.addEventListener('abort', cancel);
      this.stops.add(stop);
      this.lastTurn = this.lastTurn
        .then(() => this.takeTurn(job, inputs, options, stop))
        .then(resolve, reject)
        .finally(() => {
          signal?.removeEventListener('abort', cancel);
          this.stops.delete(stop);
        });
    });
  }

  /** Cancels every job, and frees the thread's memory. */
  stop(): void {
    for (const stop of this.stops) stop.abort(cancellation());
    this.end(cancellation());
  }

  private async takeTurn(
    job: string,
    inputs: unknown[],
    options: WorkerOptions,
    stop: AbortController,
  ): Promise<unknown> {
    const request = await requestOf(job, inputs, options);
    stop.signal.throwIfAborted();
    const { remote, setBusy } = (this.running ??= this.start());
    let deadline: ReturnType<typeof setTimeout> | undefined;
    const interrupt = (): void => {
      void remote.abort();
      deadline = setTimeout(() => this.end(cancellation()), GRACE_MILLISECONDS);
    };
    stop.signal.addEventListener('abort', interrupt);
    this.onCall = (callback, value) => {
      try {
        if (!stop.signal.aborted) Reflect.get(options, callback)(value);
      } catch (error) {
        // As on the main thread, a callback that throws fails the job.
        stop.abort(error);
      }
    };
    setBusy?.(true);
    try {
      const outcome = await new Promise<Outcome>((resolve, reject) => {
        this.onFailure = reject;
        remote
          .run(transfer(request, options.transfer ? buffersIn(request) : []))
          .then(resolve, (cause: Error) => reject(unsendable(cause)));
      });
      if ('value' in outcome) return outcome.value;
      const { error, code, ...details } = outcome;
      throw code ? new CavitasError(code, String(error), details) : error;
    } finally {
      clearTimeout(deadline);
      stop.signal.removeEventListener('abort', interrupt);
      setBusy?.(false);
      this.onCall = this.onFailure = undefined;
    }
  }

  private start(): Running {
    const spawned = spawn(this.script);
    const running = { ...spawned, remote: wrap<ThreadSide>(spawned.endpoint) };
    const call: CallerSide['call'] = (callback, value) => {
      if (this.running === running) this.onCall?.(callback, value);
    };
    expose({ call }, spawned.endpoint);
    void spawned.failure.then((reason) => {
      if (this.running !== running) return;
      this.end(new CavitasError('file-access', `the worker failed: ${reason}.`));
    });
    return running;
  }

  private end(reason: CavitasError): void {
    this.running?.terminate();
    this.running = null;
    this.onFailure?.(reason);
  }
}

function unsendable(cause: Error): CavitasError {
  const message = `the job's inputs cannot cross to a worker: ${cause.message}`;
  return new CavitasError('invalid-option', message, { cause });
}

/** A call as data that can be cloned. */
async function requestOf(job: string, inputs: unknown[], given: object): Promise<Request> {
  const request: Request = { job, inputs: [], options: {}, callbacks: [] };
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || name === 'signal' || name === 'transfer') continue;
    if (name === 'metric' || name === 'design') request.options[name] = packMetric(value);
    else if (name === 'wasmUrl') request.options.wasmUrl = absoluteUrl(value);
    // A listener's answer is not waited for, so it can stay on this side.
    else if (typeof value === 'function' && /^on[A-Z]/.test(name)) request.callbacks.push(name);
    else if (name === 'device') throw stayingHere('a GPUDevice');
    else if (typeof value === 'function') throw stayingHere(`the function "${name}"`);
    else request.options[name] = value;
  }
  for (const input of inputs) {
    // Node clones a File without its name.
    if (input instanceof Blob) request.options.name ??= (input as File).name;
    const name = String(request.options.name ?? 'input');
    request.inputs.push(isStream(input) ? await bytesOf(input, name) : packMetric(input));
  }
  return request;
}

function isStream(input: unknown): input is ByteSource {
  if (typeof input !== 'object' || input === null) return false;
  return 'getReader' in input || Symbol.asyncIterator in input;
}

function stayingHere(what: string): CavitasError {
  const message = `${what} cannot cross to a worker. To give one, import the job from 'cavitas'.`;
  return new CavitasError('invalid-option', message);
}
