import type { Endpoint } from 'comlink';
import type { Spawned } from './script.js';

export function adopt(worker: Worker): Spawned {
  const failure = new Promise<string>((resolve) =>
    worker.addEventListener('error', (event) =>
      resolve(event.message || 'its script could not be loaded'),
    ),
  );
  return { endpoint: worker, failure, terminate: () => worker.terminate() };
}

export function coreCount(): number {
  return navigator.hardwareConcurrency;
}

export function addressSpace(): number {
  return Infinity;
}

export function parentEndpoint(): Endpoint {
  return globalThis as unknown as Endpoint;
}

/** The thread's own address is not the page's. */
export function absoluteUrl(url: string | URL): string {
  return new URL(url, globalThis.document?.baseURI ?? location.href).href;
}
