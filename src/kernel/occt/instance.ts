import type { OpenCascadeInstance } from 'opencascade.js/dist/opencascade.full.js';

/** OpenCascade's classes, and the parts of Emscripten's runtime that its typings leave out. */
export type Occt = OpenCascadeInstance & {
  HEAPU8: Uint8Array;
  HEAPU16: Uint16Array;
  HEAPU32: Uint32Array;
  HEAPF64: Float64Array;
  _malloc(bytes: number): number;
  _free(address: number): void;
  stackSave(): number;
  stackRestore(top: number): void;
};

/** What a platform must find: Emscripten's start-up function, and the compiled wasm. */
export interface OcctBuild {
  start: (module: object) => Promise<unknown>;
  wasm: WebAssembly.Module;
}

/** The typings describe an enumeration as a whole, and its values as empty objects. */
export function enumValue(value: object): never {
  return value as never;
}

export function addressOf(object: object): number {
  return (object as { $$: { ptr: number } }).$$.ptr >>> 0;
}

/** Reads a `TCollection_AsciiString`, which has no bound accessor: an address, then a length. */
export function asciiText(oc: Occt, string: object): string {
  const [start, length] = oc.HEAPU32.subarray(addressOf(string) / 4);
  return new TextDecoder().decode(oc.HEAPU8.slice(start, start + length));
}

/** Reads a `TCollection_ExtendedString`, laid out likewise. */
export function extendedText(oc: Occt, string: object): string {
  const [start, length] = oc.HEAPU32.subarray(addressOf(string) / 4);
  return new TextDecoder('utf-16le').decode(oc.HEAPU8.slice(start, start + 2 * length));
}

/** Reads one of OpenCascade's lists, which count from 1. */
export function readFromOne<Item>(count: number, itemAt: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, i) => itemAt(i + 1));
}
