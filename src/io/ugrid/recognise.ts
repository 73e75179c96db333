import { CavitasError } from '../../core/error.js';
import { asUtf8 } from '../encoding.js';
import { NumberReader } from '../number-reader.js';
import { bodyBytes, flavourOfName, FLAVOURS, HEADER_COUNTS, totalsOf } from './layout.js';
import type { Flavour } from './layout.js';

/** The encoding of a file, or null for text. The name decides, unless the bytes plainly differ. */
export function recogniseFlavour(bytes: Uint8Array, name: string, notes: string[]): Flavour | null {
  const named = flavourOfName(name);
  const fitting = FLAVOURS.filter((flavour) => fittingRecords(bytes, flavour));
  if (named && fitting.includes(named)) return named;
  const isText = !fitting.length && looksLikeText(bytes);
  const found = isText ? null : (fitting[0] ?? named);
  if (found === undefined) {
    const cause = 'the file is binary, and its counts fit its size in no encoding';
    const advice = 'it is cut off, or needs a name such as .b8.ugrid or .lb8.ugrid';
    throw new CavitasError('bad-file', `${name}, byte 0: ${cause}; ${advice}`);
  }
  if (named && found !== named) {
    const encoding = found ? `.${found.suffix}.ugrid` : 'text';
    notes.push(`read as ${encoding}, which the file is despite its name`);
  }
  return found;
}

/** Any binary header has a count below 2^24, and so a zero byte. */
function looksLikeText(bytes: Uint8Array): boolean {
  return !asUtf8(bytes.subarray(0, 64)).includes(0);
}

/** The lengths of the records, if the header's counts make the file end with one. Otherwise null. */
export function fittingRecords(bytes: Uint8Array, flavour: Flavour): number[] | null {
  const { integerBytes, realBytes, hasRecords } = flavour;
  const marks = hasRecords ? 8 : 0;
  const headerBytes = HEADER_COUNTS * integerBytes;
  if (bytes.length < headerBytes + marks) return null;
  const reader = new NumberReader(bytes, '', flavour);
  const mark = hasRecords && reader.word();
  const header = Array.from({ length: HEADER_COUNTS }, () => reader.integer());
  if (header.some((count) => count < 0) || (hasRecords && reader.word() !== mark)) return null;
  const { faces, cells } = totalsOf(header);
  const lengths = [
    headerBytes,
    bodyBytes(header, flavour),
    // Optional: the count of boundary-layer tetrahedra and the volume ids, two flags for each face,
    // and the first spacing and the thickness of the boundary layer at each node.
    ...[...(cells ? [1, cells] : []), faces, faces].map((count) => count * integerBytes),
    header[0] * realBytes,
    header[0] * realBytes,
  ];
  let end = 0;
  const last = lengths.findIndex((length) => (end += length + marks) === bytes.length);
  if (last < 1) return null;
  // Short reals and more records can fill the same size, so the first element must be there too.
  reader.raw(marks / 2 + 3 * header[0] * realBytes);
  const node = faces + cells ? reader.integer() : header[0];
  return node >= 1 && node <= header[0] ? lengths.slice(0, last + 1) : null;
}
