// The HDF5 library, which works on files in a file system of its own, in memory.
import type { File } from 'h5wasm';

export interface Hdf5 {
  File: typeof File;
  module: Awaited<(typeof import('h5wasm'))['ready']>;
}

/** The dataset of a node's value. The space keeps it apart from the node's children. */
export const DATA = ' data';

/** The build for browsers also runs in Node, where the one for Node would use the disk. */
export async function loadHdf5(): Promise<Hdf5> {
  const { File, ready } = await import('h5wasm');
  return { File, module: await ready };
}

let fileCount = 0;

/** Lends the path of a new file that holds `bytes`. Meanwhile, the library throws its errors. */
export function withMemoryFile<Result>(
  { module }: Hdf5,
  bytes: Uint8Array,
  use: (path: string) => Result,
): Result {
  const { FS } = module;
  const path = `/cavitas-${fileCount++}.cgns`;
  const stream = FS.open(path, 'w');
  // The last argument spares a copy.
  FS.write(stream, bytes, 0, bytes.length, 0, true);
  FS.close(stream);
  // By default it prints them, and gives whatever was in its memory for an array it cannot read.
  module.activate_throwing_error_handler();
  const { streams } = FS as unknown as { streams: (typeof stream | null)[] };
  const wereOpen = new Set(streams);
  try {
    return withStackRestored(module, () => use(path));
  } finally {
    module.deactivate_throwing_error_handler();
    // An error leaves files open, which would keep their bytes and use up the descriptors.
    for (const left of streams) if (left && !wereOpen.has(left)) FS.close(left);
    FS.truncate(path, 0);
    FS.unlink(path);
  }
}

/**
 * An error that is thrown through C functions leaves their frames on the library's stack, which some
 * thousand damaged files would fill. Only `ccall`, with a string to pass, sets the stack back.
 */
function withStackRestored<Result>(module: Hdf5['module'], run: () => Result): Result {
  let outcome!: { result: Result } | { error: unknown };
  Reflect.set(module, '_cavitas_run', () => {
    try {
      outcome = { result: run() };
    } catch (error) {
      outcome = { error };
    }
  });
  module.ccall('cavitas_run', null, ['string'], ['']);
  Reflect.deleteProperty(module, '_cavitas_run');
  if ('error' in outcome) throw outcome.error;
  return outcome.result;
}

/** The innermost cause in the library's stack of errors. */
export function causeOf(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  const causes = [...message.matchAll(/\(\): ([^\n]*)/g)];
  return (causes.at(-1)?.[1] ?? message).replace(/\p{C}/gu, '?').slice(0, 120);
}
