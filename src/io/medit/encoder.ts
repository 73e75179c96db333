import { CavitasError } from '../../core/error.js';
import { ByteSink } from '../byte-sink.js';
import type { Layout } from '../format.js';
import { NumberWriter } from '../number-writer.js';
import { DIMENSION, END, meditWidths, type Keyword } from './keywords.js';

/** A section to write: `count` rows, each of so many integers and reals. */
export interface MeditTable {
  keyword: Keyword;
  count: number;
  integers: number;
  reals: number;
  /** A solution's field types. */
  types?: number[];
  writeRows(out: RowWriter): void;
  /** The same rows at once, for the usual layout: 32-bit integers and 64-bit reals, little-endian. */
  packRows?(view: DataView, from: number, to: number): void;
}

type RowWriter = Pick<NumberWriter, 'integer' | 'real'>;

export function encodeText(dimension: number, tables: MeditTable[]): Uint8Array[] {
  const out = new NumberWriter();
  out.line(`MeshVersionFormatted 2\n\n${DIMENSION.name} ${dimension}`);
  for (const { keyword, count, types, writeRows } of tables) {
    out.line(`\n${keyword.name}\n${count}`);
    if (types) out.line(`${types.length} ${types.join(' ')}`);
    writeRows(out);
  }
  out.line(`\n${END.name}`);
  return out.sink.chunks();
}

const LARGEST_SHORT_OFFSET = 2 ** 31 - 1;
/** A small part of one of the sink's chunks, so that little of each is left unused. */
const ROWS_AT_ONCE = 1024;

/** From a section's code to its end. */
function sectionBytes({ count, integers, reals, types }: MeditTable, version: number): number {
  const { real, offset, integer } = meditWidths(version);
  const header = 4 + offset + integer + (types ? 4 * (1 + types.length) : 0);
  return header + count * (integers * integer + reals * real);
}

function chooseVersion(tables: MeditTable[], asked: number | undefined): number {
  if (asked !== undefined && ![1, 2, 3, 4].includes(asked)) {
    throw new CavitasError('invalid-option', `version is ${asked}; it must be 1, 2, 3 or 4`);
  }
  const version = asked ?? 2;
  const headerBytes = 20;
  const size = tables.reduce((sum, table) => sum + sectionBytes(table, version), headerBytes);
  if (version > 2 || size <= LARGEST_SHORT_OFFSET) return version;
  if (asked === undefined) return tables.some(({ count }) => count > LARGEST_SHORT_OFFSET) ? 4 : 3;
  throw new CavitasError('too-large', `version ${asked} holds at most 2 GB; use version 3 or 4`);
}

/** Writes a binary file section by section. A section's rows may come in several stretches. */
export class BinaryEncoder {
  private readonly version: number;
  private readonly isLittle: boolean;
  private sink = new ByteSink();
  private taken = 0;
  private isRounded = false;

  constructor(dimension: number, tables: MeditTable[], { version, byteOrder = 'little' }: Layout) {
    this.version = chooseVersion(tables, version);
    this.isLittle = byteOrder === 'little';
    // The 1 shows the byte order.
    this.words(1, this.version);
    this.open(DIMENSION, 8 + meditWidths(this.version).offset);
    this.words(dimension);
  }

  begin(table: MeditTable): void {
    this.open(table.keyword, sectionBytes(table, this.version));
    this.sink.binaryInteger(table.count, meditWidths(this.version).integer, this.isLittle);
    if (table.types) this.words(table.types.length, ...table.types);
  }

  rows({ count, integers, reals, writeRows, packRows }: MeditTable): void {
    const { sink, isLittle } = this;
    const widths = meditWidths(this.version);
    if (packRows && isLittle && widths.integer === 4 && widths.real === 8) {
      for (let from = 0; from < count; from += ROWS_AT_ONCE) {
        const to = Math.min(count, from + ROWS_AT_ONCE);
        packRows(sink.take((to - from) * (4 * integers + 8 * reals)), from, to);
      }
      return;
    }
    writeRows({
      integer: (value) => sink.binaryInteger(value, widths.integer, isLittle),
      real: (value) => {
        this.isRounded ||= widths.real === 4 && !Object.is(Math.fround(value), value);
        sink.binaryReal(value, widths.real, isLittle);
      },
    });
  }

  end(notes: string[]): void {
    this.open(END, null);
    if (this.isRounded) notes.push('version 1 rounds real numbers to 32 bits');
  }

  /** What has been written since the last call. */
  take(): Uint8Array[] {
    const { sink } = this;
    this.taken += sink.length;
    this.sink = new ByteSink();
    return sink.chunks();
  }

  private words(...values: number[]): void {
    for (const value of values) this.sink.binaryInteger(value, 4, this.isLittle);
  }

  private open({ name, code }: Keyword, bytes: number | null): void {
    if (code === null) {
      const cause = `binary Medit files hold no ${name.toLowerCase()}; write text`;
      throw new CavitasError('unsupported', cause);
    }
    const next = bytes === null ? 0 : this.taken + this.sink.length + bytes;
    this.words(code);
    this.sink.binaryInteger(next, meditWidths(this.version).offset, this.isLittle);
  }
}
