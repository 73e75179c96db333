import { quoted } from '../../core/words.js';
import { NumberReader, type BinaryNumbers } from '../number-reader.js';

const DOLLAR = 36;
const LINE_FEED = 10;
const RETURN = 13;

/** The sections of a Gmsh file. Even a binary one has its headings, and some counts, in text. */
export class GmshReader extends NumberReader {
  /** The major version, or 0 before `$MeshFormat`. */
  version: 0 | 2 | 4 = 0;
  private declaredBinary: BinaryNumbers | null = null;

  /** The next section's name in lower case, or null at the end. Text between sections is free. */
  nextSection(): string | null {
    const { scanner } = this;
    while (scanner.hasToken() && scanner.bytes[scanner.at] !== DOLLAR) scanner.skipLine();
    if (!scanner.hasToken()) return null;
    this.section = quoted(scanner.token()).slice(1, -1);
    scanner.skipToken();
    return this.section.slice(1).toLowerCase();
  }

  /** In a binary file, numbers are binary from the next line to the end of the section. */
  startNumbers(): void {
    if (!this.declaredBinary) return;
    const { scanner } = this;
    if (scanner.hasTokenOnLine()) this.refuse('the end of the line');
    if (scanner.bytes[scanner.at] === RETURN) scanner.at++;
    if (scanner.bytes[scanner.at] === LINE_FEED) scanner.at++;
    this.binary = this.declaredBinary;
  }

  endSection(): void {
    this.binary = null;
    this.scanner.hasToken();
    if (!this.isAtEnd()) this.refuse(`$End${this.section.slice(1)}`);
    this.scanner.skipToken();
  }

  /** Moves to the section's end, whatever it holds. */
  skipContents(): void {
    const { scanner } = this;
    const { bytes } = scanner;
    const start = scanner.at;
    for (let at = bytes.indexOf(DOLLAR, start); at >= 0; at = bytes.indexOf(DOLLAR, at + 1)) {
      // Binary data are full of stray dollar signs, and these need no closer look.
      if (bytes[at - 1] > 32 || (bytes[at + 1] | 32) !== 'e'.charCodeAt(0)) continue;
      scanner.seek(at);
      if (this.isAtEnd()) return;
    }
    this.failAt(start, `${this.section} has no end: the file is cut off`);
  }

  readMeshFormat(): void {
    const version = this.real();
    const isBinary = this.word() !== 0;
    const dataBytes = this.word();
    if (!(version >= 2 && version < 3) && version !== 4.1) {
      this.fail(`MSH version ${version} cannot be read; save as 4.1 or 2.2`, 'unsupported');
    }
    this.version = version < 3 ? 2 : 4;
    this.declaredBinary = null;
    if (!isBinary) return;
    if (dataBytes !== 4 && dataBytes !== 8) {
      this.fail(`the data size is ${dataBytes}; it must be 4 or 8`);
    }
    // The size is that of a real in version 2, and of a count or a node's number in version 4.
    const binary: BinaryNumbers =
      this.version === 2
        ? { isLittle: true, integerBytes: 4, realBytes: dataBytes }
        : { isLittle: true, integerBytes: dataBytes, realBytes: 8 };
    this.declaredBinary = binary;
    this.hasBinary = true;
    this.startNumbers();
    const one = this.word();
    if (one !== 1 && one !== 1 << 24) this.fail('the mark of the byte order is damaged');
    binary.isLittle = one === 1;
  }

  /** A name that takes the rest of the line, with or without quotes. */
  quotedName(): string {
    const line = this.restOfLine();
    return /^["\u201c](.*)["\u201d]/s.exec(line)?.[1] ?? line;
  }

  /** Reads a count of rows that have at least so many numbers each. */
  count(rows: string, numbers: number): number {
    return this.checkCount(this.integer(), rows, numbers);
  }

  /** A count, and then so many tags. */
  tagList(rows: string): number[] {
    return Array.from({ length: this.count(rows, 1) }, () => this.word());
  }

  skipReals(count: number): void {
    for (let k = 0; k < count; k++) this.real();
  }

  dimension(): number {
    const dimension = this.word();
    if (dimension >= 0 && dimension <= 3) return dimension;
    return this.fail(`a dimension in ${this.section} is ${dimension}; it must be 0 to 3`);
  }

  private isAtEnd(): boolean {
    return this.scanner.token().toLowerCase() === `$end${this.section.slice(1).toLowerCase()}`;
  }
}
