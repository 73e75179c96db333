// 80 bytes of any text, a count, and for each triangle 12 floats and two spare bytes.
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import type { Groups } from '../surface/groups.js';
import { unitNormal, type StlFacets } from './facets.js';

const COUNT_AT = 80;
export const HEADER_BYTES = 84;
const FACET_BYTES = 50;
const NORMAL_BYTES = 12;

/** How long the file is if it is binary and its count is right. */
export function binaryLength(bytes: Uint8Array): number {
  if (bytes.length < HEADER_BYTES) return HEADER_BYTES;
  const count = new DataView(bytes.buffer, bytes.byteOffset).getUint32(COUNT_AT, true);
  return HEADER_BYTES + FACET_BYTES * count;
}

export function readBinary(bytes: Uint8Array, name: string, groups: Groups): StlFacets {
  const fail = (at: number, cause: string): never => {
    throw new CavitasError('bad-file', `${name}, byte ${at}: ${cause}`);
  };
  if (bytes.length < HEADER_BYTES) fail(bytes.length, 'the file is cut off inside the header');
  const notes: string[] = [];
  const room = (bytes.length - HEADER_BYTES) / FACET_BYTES;
  let count = (binaryLength(bytes) - HEADER_BYTES) / FACET_BYTES;
  if (count > room) {
    const cause = `the count of triangles is ${count}, but there is room for ${Math.floor(room)}`;
    fail(COUNT_AT, `${cause}: the file is cut off, or the count is wrong`);
  } else if (count === 0 && room > 0 && Number.isInteger(room)) {
    // A writer that streams never goes back to the header.
    count = room;
    notes.push(`the header counts no triangles; read the ${count} that follow it`);
  } else if (count < room) {
    const extra = counted(bytes.length - binaryLength(bytes), 'byte');
    notes.push(`passed over ${extra} after the last triangle`);
  }
  if (!count) fail(COUNT_AT, 'there are no triangles');

  const view = new DataView(bytes.buffer, bytes.byteOffset);
  const corners = new Float64Array(9 * count);
  for (let facet = 0; facet < count; facet++) {
    for (let k = 0; k < 9; k++) {
      const at = HEADER_BYTES + FACET_BYTES * facet + NORMAL_BYTES + 4 * k;
      const value = view.getFloat32(at, true);
      if (!Number.isFinite(value)) fail(at, `a coordinate of triangle ${facet + 1} is ${value}`);
      corners[9 * facet + k] = value;
    }
  }
  return { corners, places: new Int32Array(count).fill(groups.placeOf('')), notes };
}

export function writeBinary(
  points: Float64Array,
  corners: Uint32Array,
  notes: string[],
): Uint8Array {
  const count = corners.length / 3;
  const bytes = new Uint8Array(HEADER_BYTES + FACET_BYTES * count);
  // Not "solid", which some readers take for text.
  new TextEncoder().encodeInto('Binary STL, written by Cavitas'.padEnd(COUNT_AT), bytes);
  const view = new DataView(bytes.buffer);
  view.setUint32(COUNT_AT, count, true);
  const normal = new Float64Array(3);
  let isRounded = false;
  for (let facet = 0; facet < count; facet++) {
    const at = HEADER_BYTES + FACET_BYTES * facet;
    unitNormal(points, corners, 3 * facet, normal);
    for (let k = 0; k < 3; k++) view.setFloat32(at + 4 * k, normal[k], true);
    for (let k = 0; k < 9; k++) {
      const value = points[3 * corners[3 * facet + ((k / 3) | 0)] + (k % 3)];
      if (!Number.isFinite(Math.fround(value))) {
        throw new CavitasError('unsupported', `binary STL cannot hold the coordinate ${value}`);
      }
      isRounded ||= Math.fround(value) !== value;
      view.setFloat32(at + NORMAL_BYTES + 4 * k, value, true);
    }
  }
  if (isRounded) notes.push('binary STL rounds coordinates to 32 bits');
  return bytes;
}
