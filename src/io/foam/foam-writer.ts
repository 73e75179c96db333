import { NumberWriter } from '../number-writer.js';

const [LINE_FEED, SPACE, OPEN, CLOSE] = Array.from('\n ()', (mark) => mark.charCodeAt(0));
const UTF8 = new TextEncoder();

export interface CaseFile {
  /** In the case. */
  path: string;
  chunks: Uint8Array[];
}

/** One OpenFOAM file, from its header on. */
export class FoamWriter extends NumberWriter {
  constructor(
    private readonly path: string,
    className: string,
    isBinary: boolean,
    note?: string,
  ) {
    super(isBinary ? { isLittle: true, integerBytes: 4, realBytes: 8 } : null);
    const cut = path.lastIndexOf('/');
    const header = {
      version: '2.0',
      format: isBinary ? 'binary' : 'ascii',
      ...(isBinary && { arch: '"LSB;label=32;scalar=64"' }),
      class: className,
      ...(note && { note: `"${note}"` }),
      location: `"${path.slice(0, cut)}"`,
      object: path.slice(cut + 1),
    };
    this.line('FoamFile\n{');
    for (const [keyword, value] of Object.entries(header))
      this.line(`    ${keyword.padEnd(12)}${value};`);
    this.line('}\n');
  }

  file(): CaseFile {
    return { path: this.path, chunks: this.sink.chunks() };
  }

  text(text: string): void {
    this.sink.raw(UTF8.encode(text));
  }

  labels(labels: ArrayLike<number>): void {
    this.list(labels.length, (at) => this.integer(labels[at], true));
  }

  /** A list of rows of `width` numbers. */
  rows(values: Float64Array, width: number): void {
    const { sink } = this;
    this.list(values.length / width, (row) => {
      const isBracketed = width > 1 && !this.binary;
      if (isBracketed) sink.ascii('(');
      for (let k = 0; k < width; k++) {
        const value = values[width * row + k];
        if (isBracketed) sink.decimalReal(value, k === width - 1 ? CLOSE : SPACE);
        else this.real(value, true);
      }
      if (isBracketed) sink.ascii('\n');
    });
  }

  /** A text list of lists, as `faces` is. */
  labelLists(offsets: Int32Array, labels: Int32Array): void {
    const { sink } = this;
    this.list(offsets.length - 1, (row) => {
      const end = offsets[row + 1];
      sink.decimalInteger(end - offsets[row], OPEN);
      for (let at = offsets[row]; at < end; at++)
        sink.decimalInteger(labels[at], at === end - 1 ? CLOSE : SPACE);
      sink.ascii('\n');
    });
  }

  private list(count: number, writeEntry: (at: number) => void): void {
    const { sink } = this;
    sink.decimalInteger(count, LINE_FEED);
    // OpenFOAM reads no brackets after an empty binary list.
    if (this.binary && count === 0) return;
    sink.ascii(this.binary ? '(' : '(\n');
    for (let at = 0; at < count; at++) writeEntry(at);
    sink.ascii(')\n');
  }
}
