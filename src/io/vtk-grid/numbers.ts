// VTK's arrays of numbers, as bytes and as text. Every platform we run on is little-endian.
import { NumberWriter } from '../number-writer.js';
import type { WrittenValues } from './grid.js';

/** By the names that the XML files use, in lower case. */
const ARRAY_OF_TYPE = {
  int8: Int8Array,
  uint8: Uint8Array,
  int16: Int16Array,
  uint16: Uint16Array,
  int32: Int32Array,
  uint32: Uint32Array,
  int64: BigInt64Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
};

export type NumberType = keyof typeof ARRAY_OF_TYPE | 'bit';

export function isNumberType(name: string): name is NumberType {
  return name === 'bit' || Object.hasOwn(ARRAY_OF_TYPE, name);
}

export function isWhole(type: NumberType): boolean {
  return !type.startsWith('float');
}

export function byteLength(type: NumberType, count: number): number {
  return type === 'bit' ? Math.ceil(count / 8) : count * ARRAY_OF_TYPE[type].BYTES_PER_ELEMENT;
}

export function decodeNumbers(
  bytes: Uint8Array,
  type: NumberType,
  count: number,
  isLittle: boolean,
): Float64Array {
  if (type === 'bit') {
    return new Float64Array(count).map((_, k) => (bytes[k >>> 3] >> (7 - (k & 7))) & 1);
  }
  // The copy is aligned.
  const copy = new Uint8Array(bytes.subarray(0, byteLength(type, count)));
  if (!isLittle) reverseEach(copy, byteLength(type, 1));
  if (type === 'float64') return new Float64Array(copy.buffer);
  if (type !== 'int64' && type !== 'uint64') {
    return new Float64Array(new ARRAY_OF_TYPE[type](copy.buffer));
  }
  const words = new Int32Array(copy.buffer);
  const values = new Float64Array(copy.buffer);
  for (let k = 0; k < count; k++) {
    const high = type === 'int64' ? words[2 * k + 1] : words[2 * k + 1] >>> 0;
    values[k] = high * 2 ** 32 + (words[2 * k] >>> 0);
  }
  return values;
}

function reverseEach(bytes: Uint8Array, width: number): void {
  for (let first = 0; first < bytes.length; first += width) {
    for (let a = first, b = first + width - 1; a < b; a++, b--) {
      const byte = bytes[a];
      bytes[a] = bytes[b];
      bytes[b] = byte;
    }
  }
}

export function typeOf(values: WrittenValues): 'UInt8' | 'Int32' | 'Float64' {
  const width = values.BYTES_PER_ELEMENT;
  return width === 1 ? 'UInt8' : width === 4 ? 'Int32' : 'Float64';
}

export function encodeNumbers(
  values: WrittenValues | BigInt64Array,
  isLittle: boolean,
): Uint8Array {
  // A copy, since the caller may change the mesh while the file is on its way to the disk.
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength).slice();
  if (!isLittle) reverseEach(bytes, values.BYTES_PER_ELEMENT);
  return bytes;
}

/** `rows` is how many numbers a line has, or where each line ends. */
export function printNumbers(values: WrittenValues, rows: number | Int32Array): Uint8Array[] {
  const out = new NumberWriter();
  const isReal = typeOf(values) === 'Float64';
  for (let row = 0, at = 0; at < values.length; row++) {
    const end = typeof rows === 'number' ? at + rows : rows[row];
    for (; at < end; at++) {
      if (isReal) out.real(values[at], at === end - 1);
      else out.integer(values[at], at === end - 1);
    }
  }
  return out.sink.chunks();
}
