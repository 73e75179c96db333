import { decodeLine } from '../encoding.js';
import { NumberReader } from '../number-reader.js';
import { NumberWriter } from '../number-writer.js';
import { headingOf, type Column, type RestartTable } from './columns.js';

/** The first of five integers. Then come the counts of columns and of rows, and two spare. */
const MAGIC = 535532;
/** With the zero that ends it. */
const NAME_BYTES = 33;

/** Null if the file is not a binary restart file. SU2 writes in its machine's own byte order. */
export function readBinaryRestart(
  bytes: Uint8Array,
  name: string,
): { table: RestartTable; notes: string[] } | null {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isLittle = [true, false].find(
    (order) => bytes.length >= 4 && view.getInt32(0, order) === MAGIC,
  );
  if (isLittle === undefined) return null;

  const reader = new NumberReader(bytes, name, { isLittle, integerBytes: 4, realBytes: 8 });
  reader.word();
  const width = reader.checkCount(reader.word(), 'columns', NAME_BYTES / 4);
  if (!width) reader.fail('there are no columns');
  const rows = reader.checkCount(reader.word(), 'points', 2 * width);
  reader.raw(8);
  const names = Array.from({ length: width }, () => {
    const padded = reader.raw(NAME_BYTES);
    const length = padded.includes(0) ? padded.indexOf(0) : NAME_BYTES;
    return decodeLine(padded.subarray(0, length), reader.notes).replace(/^"(.*)"$/, '$1');
  });
  reader.section = 'the values';
  const values = new Float64Array(rows * width);
  for (let at = 0; at < values.length; at++) values[at] = reader.real();
  if (reader.bytesLeft) reader.notes.push(`passed over ${reader.bytesLeft} bytes after the values`);
  return { table: { names, values }, notes: reader.notes };
}

export function writeBinaryRestart(
  columns: Column[],
  rows: number,
  isLittle: boolean,
  notes: string[],
): Uint8Array[] {
  const out = new NumberWriter({ isLittle, integerBytes: 4, realBytes: 8 });
  out.integers(MAGIC, columns.length, rows, 0, 0);
  for (const column of columns) {
    const padded = new Uint8Array(NAME_BYTES);
    new TextEncoder().encodeInto(headingOf(column, NAME_BYTES - 1, notes), padded);
    out.sink.raw(padded);
  }
  for (let row = 0; row < rows; row++) {
    for (const { values, offset, stride } of columns) out.real(values[offset + row * stride]);
  }
  return out.sink.chunks();
}
