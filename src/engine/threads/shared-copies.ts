import type { NumberArray } from '../../math/int-list.js';

/** A shorter array is cloned for each thread, as a message is. */
const LEAST_SHARED_BYTES = 2 ** 16;

const copies = new WeakMap<object, NumberArray>();

/** Plain data, with its long arrays copied to shared memory, each only once. They must not change. */
export function inSharedMemory<Value>(value: Value): Value {
  if (ArrayBuffer.isView(value)) return sharedCopyOf(value as unknown as NumberArray) as Value;
  if (Array.isArray(value)) return value.map(inSharedMemory) as Value;
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, field]) => [key, inSharedMemory(field)]);
  return Object.fromEntries(entries);
}

function sharedCopyOf(array: NumberArray): NumberArray {
  // A message would take all of a view's buffer.
  if (array.byteLength < LEAST_SHARED_BYTES) return array.slice();
  if (!copies.has(array)) {
    const Type = array.constructor as new (buffer: SharedArrayBuffer) => NumberArray;
    const copy = new Type(new SharedArrayBuffer(array.byteLength));
    copy.set(array);
    copies.set(array, copy);
  }
  return copies.get(array)!;
}
