import { absoluteUrl } from '#spawn';
import { CavitasError } from '../../core/error.js';
import { bytesOf, type ByteSource } from '../../io/source.js';
import { packMetric } from './metric-module.js';
import type { Request } from './protocol.js';

/** A call as data that can be cloned. */
export async function requestOf(job: string, inputs: unknown[], given: object): Promise<Request> {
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
