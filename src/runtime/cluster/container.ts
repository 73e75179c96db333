// Plain data with typed arrays, as bytes. Parts and checkpoints are kept in this.
import { CavitasError } from '../../core/error.js';
import { isRecord } from '../../core/schema.js';
import { crc32 } from '../../io/checksums.js';

/** Of the container and of all that it holds. */
export const VERSION = 1;
/** "CVPT" on a little-endian machine, so that any other refuses what it would misread. */
const SIGNATURE = 0x54505643;
/** The signature, the version, the header's length, and the checksum of all that follows. */
const PREFIX_WORDS = 4;

const ARRAYS = { Float64Array, Float32Array, Int32Array, Uint32Array, Uint8Array };
type ArrayKind = keyof typeof ARRAYS;
const KINDS = Object.keys(ARRAYS) as ArrayKind[];

/** The stored names of the keys that the code has renamed since version 1 was set. */
const STORED_KEYS: Record<string, string> = {
  cellIntegrals: 'ledgers',
  hostCells: 'homes',
  localBackground: 'backdrop',
  patch: 'chart',
  patchIds: 'charts',
  patchMetrics: 'chartMetrics',
};
const KEYS_IN_CODE = Object.fromEntries(Object.entries(STORED_KEYS).map((pair) => pair.reverse()));

function renamed(record: object, names: Record<string, string>): [string, unknown][] {
  return Object.entries(record).map(([key, value]) => [
    Object.hasOwn(names, key) ? names[key] : key,
    value,
  ]);
}

const padded = (bytes: number): number => 8 * Math.ceil(bytes / 8);

/** Equal data give equal bytes, whatever the order of their keys. */
export function serialise(
  value: object,
  storedKeys: Record<string, string> = STORED_KEYS,
): Uint8Array[] {
  const arrays: Uint8Array[] = [];
  let at = 0;
  const text = JSON.stringify(value, (_, held: unknown) => {
    if (typeof held === 'function') {
      const message =
        'only data go to a cluster, never a function. Sample it first, with cavitas metric (buildMetric).';
      throw new CavitasError('invalid-metric', message);
    }
    if (typeof held === 'number' && !Number.isFinite(held)) return { $number: String(held) };
    if (typeof held !== 'object' || held === null || Array.isArray(held)) return held;
    const kind = KINDS.find((name) => held instanceof ARRAYS[name]);
    if (!kind)
      return Object.fromEntries(
        renamed(held, storedKeys).sort(([one], [other]) => (one < other ? -1 : 1)),
      );
    const { buffer, byteOffset, byteLength, length } = held as Uint8Array;
    const padding = new Uint8Array(padded(byteLength) - byteLength);
    arrays.push(new Uint8Array(buffer, byteOffset, byteLength), padding);
    at += padded(byteLength);
    return { $array: kind, at: at - padded(byteLength), length };
  });
  const header = new TextEncoder().encode(text);
  const body = [header, new Uint8Array(padded(header.length) - header.length), ...arrays];
  const checksum = body.reduce((earlier, bytes) => crc32(bytes, earlier), 0);
  const prefix = Uint32Array.of(SIGNATURE, VERSION, header.length, checksum);
  return [new Uint8Array(prefix.buffer), ...body];
}

export function deserialise(given: Uint8Array, name: string): object {
  const fault = (cause: string): CavitasError => new CavitasError('bad-file', `${name}: ${cause}.`);
  const bytes = given.byteOffset % 8 === 0 ? given : new Uint8Array(given);
  const words = Math.min(PREFIX_WORDS, bytes.length >>> 2);
  const prefix = new Uint32Array(bytes.buffer, bytes.byteOffset, words);
  const [signature, version, headerLength, checksum] = prefix;
  if (signature !== SIGNATURE || !version) throw fault('this is no part of a job');
  if (version > VERSION)
    throw fault(
      `it has version ${version}, and this release reads up to ${VERSION}. Update Cavitas`,
    );
  const body = bytes.subarray(4 * PREFIX_WORDS);
  if (crc32(body, 0) !== checksum) throw fault('it is damaged: its checksum is wrong');
  const data = body.subarray(padded(headerLength));
  const revive = (
    _: string,
    held: { $number?: string; $array?: ArrayKind; at: number; length: number } | null,
  ): unknown => {
    if (held?.$number !== undefined) return Number(held.$number);
    if (!isRecord(held)) return held;
    if (held.$array === undefined) return Object.fromEntries(renamed(held, KEYS_IN_CODE));
    const { $array: kind, at, length } = held;
    if (
      !KINDS.includes(kind) ||
      !(at >= 0 && at + length * ARRAYS[kind].BYTES_PER_ELEMENT <= data.length)
    )
      throw new RangeError();
    // A copy, since a thread that is sent a view is sent all of its buffer.
    return new ARRAYS[kind](data.buffer as ArrayBuffer, data.byteOffset + at, length).slice();
  };
  try {
    return JSON.parse(new TextDecoder().decode(body.subarray(0, headerLength)), revive);
  } catch {
    throw fault('it is damaged: its header cannot be read');
  }
}
