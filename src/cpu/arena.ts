import { addressSpace } from '#spawn';
import { CavitasError } from '../core/error.js';
import type { NumberArray } from '../math/int-list.js';

/** How much larger an array is made once it is full. */
export const GROWTH = 2;

const PAGE_BYTES = 2 ** 16;
/** All that WebAssembly can address. */
const MOST_PAGES = 2 ** 16;
const LEAST_PAGES = 2 ** 11;
/** A limit on virtual memory must hold the arenas of several parts, and those not yet collected. */
const ARENAS_IN_LIMIT = 8;
/** Arrays start on cache lines of their own, and a vector load may read a little past an array's end. */
const LINE_BYTES = 64;

type ArrayType<T> = {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
};

/** How far an arena may grow. */
export function arenaBytes(): number {
  return Math.min(MOST_PAGES * PAGE_BYTES, addressSpace() / ARENAS_IN_LIMIT);
}

/** No two arenas have the same version. */
let lastVersion = 0;

/**
 * The memory of one mesh, which threads and WebAssembly all see. It is shared even with one thread,
 * since only then do its arrays stay valid as it grows. An array that is outgrown is not used again.
 */
export class Arena {
  /** Changes whenever an array has moved. */
  version = ++lastVersion;
  /** The memory's first number: how many of its other lines are taken, by any thread. */
  private readonly taken: Int32Array;

  constructor(readonly memory: WebAssembly.Memory = reserveMemory()) {
    this.taken = new Int32Array(memory.buffer, 0, 1);
  }

  /** Filled with zeros. Its pages cost nothing until they are written. */
  allocate<T extends NumberArray>(Type: ArrayType<T>, length: number): T {
    const { memory } = this;
    const lines = Math.ceil((Type.BYTES_PER_ELEMENT * length) / LINE_BYTES) + 1;
    const start = LINE_BYTES * (1 + Atomics.add(this.taken, 0, lines));
    const end = start + LINE_BYTES * lines;
    try {
      // Growing by nothing tells this thread what others have added.
      if (end > memory.buffer.byteLength)
        memory.grow(Math.max(0, Math.ceil(end / PAGE_BYTES) - memory.grow(0)));
    } catch (cause) {
      const remedy =
        addressSpace() < Infinity ? 'Raise the limit of ulimit -v or parts' : 'Raise parts';
      const message = `the mesh needs over ${Math.ceil(end / 2 ** 20)} MB at once, which WebAssembly cannot have here. ${remedy}, or ask for fewer cells.`;
      throw new CavitasError('too-large', message, { cause, options: ['parts'] });
    }
    this.invalidate();
    return new Type(memory.buffer, start, length);
  }

  /** A copy, padded with zeros to a length. */
  copyOf<T extends NumberArray>(array: T, length: number = array.length): T {
    const copy = this.allocate(array.constructor as unknown as ArrayType<T>, length);
    copy.set(array);
    return copy;
  }

  /** Tells what holds the arrays' addresses to take them anew. */
  invalidate(): void {
    this.version = ++lastVersion;
  }
}

/** Phones and 32-bit systems refuse the whole address space. */
function reserveMemory(maximum: number = Math.ceil(arenaBytes() / PAGE_BYTES)): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum, shared: true });
  } catch (cause) {
    if (maximum > LEAST_PAGES) return reserveMemory(maximum >> 1);
    const message =
      'no WebAssembly memory could be reserved for the mesh. Under a limit on virtual memory, set NODE_OPTIONS=--disable-wasm-trap-handler.';
    throw new CavitasError('too-large', message, { cause });
  }
}
