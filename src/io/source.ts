import { CavitasError } from '../core/error.js';
import { concatenate } from '../mesh/blocks.js';

/**
 * The contents of a file: bytes, a Blob or a File, or a web or Node stream.
 *
 * @example
 * const source: ByteSource = await (await fetch('wing.meshb')).blob();
 */
export type ByteSource =
  Uint8Array | ArrayBuffer | Blob | ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

export async function bytesOf(source: ByteSource, name: string): Promise<Uint8Array> {
  try {
    if (ArrayBuffer.isView(source) || isArrayBuffer(source)) return asBytes(source);
    if (isA<Blob>(source, 'arrayBuffer')) return new Uint8Array(await source.arrayBuffer());
    const chunks: Uint8Array[] = [];
    if (isA<ReadableStream<Uint8Array>>(source, 'getReader')) {
      // Safari's streams cannot be iterated.
      const reader = source.getReader();
      for (let step = await reader.read(); !step.done; step = await reader.read()) {
        chunks.push(asBytes(step.value));
      }
    } else if (isA<AsyncIterable<Uint8Array>>(source, Symbol.asyncIterator)) {
      for await (const chunk of source) chunks.push(asBytes(chunk));
    } else {
      throw notBytes(source);
    }
    return chunks.length ? concatenate(chunks) : new Uint8Array(0);
  } catch (cause) {
    if (cause instanceof CavitasError) throw cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new CavitasError('file-access', `${name}: reading failed: ${reason}`, { cause });
  }
}

function isA<T>(value: unknown, method: keyof T): value is T {
  return typeof (value as T | null)?.[method] === 'function';
}

function isArrayBuffer(value: unknown): value is ArrayBuffer {
  return Object.prototype.toString.call(value) === '[object ArrayBuffer]';
}

/** Never a Node Buffer, so that readers see one kind of array. */
function asBytes(value: unknown): Uint8Array {
  if (isArrayBuffer(value)) return new Uint8Array(value);
  if (!ArrayBuffer.isView(value)) throw notBytes(value);
  return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
}

function notBytes(value: unknown): CavitasError {
  const advice =
    typeof value === 'string'
      ? "; encode text with TextEncoder, and read a path with 'cavitas/node'"
      : '';
  const wanted = 'a Uint8Array, an ArrayBuffer, a Blob or a stream of bytes';
  return new CavitasError('invalid-option', `the source must be ${wanted}${advice}`);
}
