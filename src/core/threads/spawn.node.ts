// What `#spawn` is in Node.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { pathToFileURL } from 'node:url';
import { parentPort, Worker, type MessagePort } from 'node:worker_threads';
import type { Endpoint } from 'comlink';
import type { Script, Spawned } from './script.js';

export function spawn({ file, beside }: Script): Spawned {
  // The parent's flags, such as --input-type, may not apply to a file.
  const worker = new Worker(new URL(file, beside), { execArgv: [] });
  const failure = new Promise<string>((resolve) => {
    worker.on('error', (error) => resolve(error.message));
    worker.on('exit', (status) => resolve(`it exited with status ${status}`));
  });
  return {
    endpoint: endpointOf(worker),
    failure,
    setBusy: (isBusy) => void (isBusy ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

export function coreCount(): number {
  return availableParallelism();
}

let addressLimit: number | undefined;

/** The bytes of virtual memory that `ulimit -v` allows, as batch systems set it. Only Linux tells. */
export function addressSpace(): number {
  try {
    addressLimit ??= Number(
      /Max address space +(\d+)/.exec(readFileSync('/proc/self/limits', 'utf8'))?.[1] ?? Infinity,
    );
  } catch {
    addressLimit = Infinity;
  }
  return addressLimit;
}

export function parentEndpoint(): Endpoint {
  return endpointOf(parentPort!);
}

/** A scheme has two letters or more, where a drive has one. All else is a path. */
export function absoluteUrl(url: string | URL): string {
  const text = String(url);
  return /^[a-z][\w+.-]+:/i.test(text) ? text : pathToFileURL(text).href;
}

function endpointOf(port: Worker | MessagePort): Endpoint {
  const events = new EventTarget();
  port.on('message', (data) => events.dispatchEvent(new MessageEvent('message', { data })));
  return {
    postMessage: (message, buffers) => port.postMessage(message, buffers as ArrayBuffer[]),
    addEventListener: events.addEventListener.bind(events),
    removeEventListener: events.removeEventListener.bind(events),
  };
}
