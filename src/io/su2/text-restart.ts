import { CavitasError } from '../../core/error.js';
import { enlarged } from '../../math/int-list.js';
import { gatherRows } from '../../mesh/blocks.js';
import { NumberReader } from '../number-reader.js';
import { NumberWriter } from '../number-writer.js';
import { NO_BYTE } from '../text-scanner.js';
import { headingOf, isOfMesh, POINT_ID, type Column, type RestartTable } from './columns.js';

const LINE_FEED = 10;
const SPACE = 32;
const QUOTE = 34;
const COMMA = 44;
const MOST_TITLE_LINES = 100;
/** CSV sets no limit, but a buffer needs one. */
const LONGEST_NAME_BYTES = 1024;

/** SU2 parts columns with commas, and did with tabs before version 7. Spreadsheets use semicolons. */
export function readTextRestart(
  bytes: Uint8Array,
  name: string,
): { table: RestartTable; notes: string[] } {
  const reader = new NumberReader(bytes, name);
  const { scanner } = reader;
  // A spreadsheet's #N/A is a bad value, and not a comment.
  scanner.comment = NO_BYTE;
  const names = readHeader(reader);
  const width = names.length;
  reader.section = 'the table';
  let values = new Float64Array(width);
  let length = 0;
  while (startsRow(reader)) {
    if (length === values.length) values = enlarged(values, 2 * length);
    for (let column = 0; column < width; column++) {
      if (column && scanner.separator !== SPACE && !takesByte(reader, scanner.separator)) {
        reader.fail(`the row has ${column} of the ${width} columns in the header`);
      }
      values[length++] = readCell(reader);
    }
    while (takesByte(reader, scanner.separator));
    if (scanner.hasTokenOnLine())
      reader.fail(`the row has more than the ${width} columns in the header`);
  }
  if (!length) reader.fail('there are no rows under the header');
  const table = inPointOrder({ names, values: values.subarray(0, length) }, name);
  return { table, notes: reader.notes };
}

/** The header names the point's number or a coordinate, and what lies above it is a title. */
function readHeader(reader: NumberReader): string[] {
  const { scanner } = reader;
  for (let k = 0; k < MOST_TITLE_LINES && scanner.hasToken() && !scanner.startsLikeNumber(); k++) {
    const line = reader.restOfLine();
    const unquoted = line.replace(/"[^"]*"/g, '');
    const separator = [',', ';', '\t'].find((mark) => unquoted.includes(mark)) ?? ' ';
    const cells = line.match(new RegExp(`"[^"]*"|[^"${separator}]+`, 'g')) ?? [];
    const names = cells.map((cell) => cell.replaceAll('"', '').trim()).filter(Boolean);
    scanner.separator = Math.max(separator.charCodeAt(0), SPACE);
    if (names.some(isOfMesh)) return names;
  }
  return reader.fail('no header names "PointID" or "x": this is not an SU2 restart file');
}

/** Passes over empty rows, and the lines `KEY= value` with which old files end. */
function startsRow(reader: NumberReader): boolean {
  const { scanner } = reader;
  while (scanner.hasToken()) {
    if (scanner.startsLikeNumber()) return true;
    if (takesByte(reader, scanner.separator)) {
      while (takesByte(reader, scanner.separator));
      if (scanner.hasTokenOnLine()) reader.fail('the first column is empty');
    } else if (/^\w+=/.test(scanner.token())) scanner.skipLine();
    else return true;
  }
  return false;
}

function takesByte({ scanner }: NumberReader, byte: number): boolean {
  if (!scanner.hasTokenOnLine() || scanner.bytes[scanner.at] !== byte) return false;
  scanner.at++;
  return true;
}

function readCell(reader: NumberReader): number {
  const { scanner } = reader;
  const { separator } = scanner;
  const isQuoted = takesByte(reader, QUOTE);
  if (!scanner.hasTokenOnLine()) reader.refuse('a number');
  if (!isQuoted) return reader.real();
  scanner.separator = QUOTE;
  const value = reader.real();
  if (!takesByte(reader, QUOTE)) reader.refuse('a closing quote');
  scanner.separator = separator;
  return value;
}

/** A spreadsheet may have sorted the rows. */
function inPointOrder({ names, values }: RestartTable, name: string): RestartTable {
  const column = names.findIndex((heading) => POINT_ID.test(heading));
  if (column < 0) return { names, values };
  const width = names.length;
  const count = values.length / width;
  const rowOfPoint = new Uint32Array(count).fill(count);
  for (let row = 0; row < count; row++) {
    const point = values[row * width + column];
    if (rowOfPoint[point] !== count) {
      const cause = `PointID ${point} is repeated, or not one of 0 to ${count - 1}`;
      const advice = 'a restart file has a row for every point, and a surface file has not';
      throw new CavitasError('bad-file', `${name}, row ${row + 1}: ${cause}; ${advice}`);
    }
    rowOfPoint[point] = row;
  }
  const isInOrder = rowOfPoint.every((row, point) => row === point);
  return { names, values: isInOrder ? values : gatherRows(values, width, rowOfPoint) };
}

export function writeTextRestart(columns: Column[], rows: number, notes: string[]): Uint8Array[] {
  const out = new NumberWriter();
  const names = columns.map((column) => headingOf(column, LONGEST_NAME_BYTES, notes));
  out.line(['PointID', ...names].map((name) => `"${name}"`).join());
  for (let row = 0; row < rows; row++) {
    out.sink.decimalInteger(row, COMMA);
    for (let k = 0; k < columns.length; k++) {
      const { values, offset, stride } = columns[k];
      const after = k < columns.length - 1 ? COMMA : LINE_FEED;
      out.sink.decimalReal(values[offset + row * stride], after);
    }
  }
  return out.sink.chunks();
}
