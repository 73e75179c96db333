import { CavitasError, type ErrorCode } from '../core/error.js';
import { quoted } from '../core/words.js';
import { decodeLine } from './encoding.js';
import { TextScanner } from './text-scanner.js';

/** How a binary file stores its numbers. */
export interface BinaryNumbers {
  isLittle: boolean;
  integerBytes: 4 | 8;
  realBytes: 4 | 8;
}

/** Throws an error that names the file and the line or byte of `at`. */
export type FailAt = (at: number, cause: string, code?: ErrorCode) => never;

/** The numbers of a file that is text, binary or both by turns, and the place reached in it. */
export class NumberReader {
  readonly scanner: TextScanner;
  readonly notes: string[] = [];
  /** What is being read, for messages. */
  section = 'the header';

  /** Whether places are bytes, and not lines. */
  hasBinary: boolean;
  readonly bytes: Uint8Array;
  protected readonly view: DataView;
  /** Where the last binary number starts. */
  protected start = 0;
  /** Where the binary numbers must end. */
  protected end: number;

  constructor(
    bytes: Uint8Array,
    readonly name: string,
    /** Null while the numbers are text. */
    public binary: BinaryNumbers | null = null,
  ) {
    this.hasBinary = binary !== null;
    // Binary numbers can look like UTF-16, so the scanner must not see them first.
    this.scanner = new TextScanner(binary ? new Uint8Array(0) : bytes, (wanted) =>
      this.refuse(wanted),
    );
    this.bytes = binary ? bytes : this.scanner.bytes;
    this.end = this.bytes.length;
    this.view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  get bytesLeft(): number {
    return this.bytes.length - this.scanner.at;
  }

  fail(cause: string, code: ErrorCode = 'bad-file'): never {
    throw new CavitasError(code, `${this.name}, ${this.place()}: ${cause}`);
  }

  readonly failAt: FailAt = (at, cause, code) => {
    this.scanner.seek(at);
    return this.fail(cause, code);
  };

  /** An integer of the file's own width. */
  integer(): number {
    const { binary } = this;
    return binary
      ? this.binaryInteger(binary.integerBytes, binary.isLittle)
      : this.scanner.integer();
  }

  /** An integer that has 32 bits, whatever the width of the others. */
  word(): number {
    if (this.binary) return this.view.getInt32(this.take(4), this.binary.isLittle);
    return this.fitting(this.scanner.integer());
  }

  fitting(value: number): number {
    return (value | 0) === value ? value | 0 : this.fail(`${value} does not fit in 32 bits`);
  }

  real(): number {
    const { binary, view } = this;
    if (!binary) return this.scanner.real();
    const { isLittle, realBytes } = binary;
    const at = this.take(realBytes);
    return realBytes === 4 ? view.getFloat32(at, isLittle) : view.getFloat64(at, isLittle);
  }

  coordinate(): number {
    const value = this.real();
    return Number.isFinite(value) ? value : this.fail(`a coordinate is ${value}`);
  }

  /** What is left of the line, trimmed. */
  restOfLine(): string {
    return decodeLine(this.scanner.restOfLine(), this.notes);
  }

  raw(length: number): Uint8Array {
    const at = this.take(length);
    return this.bytes.subarray(at, at + length);
  }

  /** Refuses a count of rows, each of at least so many numbers, before anything is allocated. */
  checkCount(count: number, rows: string, numbers: number): number {
    const room = Math.floor((this.bytesLeft + 1) / (numbers * (this.binary ? 4 : 2)));
    return this.checkRoom(count, rows, room);
  }

  /** Says what the last token should have been. */
  refuse(wanted: string): never {
    const token = this.scanner.token();
    if (this.bytesLeft <= 0 && !token) this.fail(`the file is cut off inside ${this.section}`);
    const advice = /^[^,.]*\d,\d[^,.]*$/.test(token) ? ': write decimals with a point' : '';
    const found = token ? quoted(token) : 'nothing';
    return this.fail(`expected ${wanted} in ${this.section}, but found ${found}${advice}`);
  }

  protected place(): string {
    if (!this.hasBinary) return `line ${this.scanner.line()}`;
    return `byte ${this.binary ? this.start : this.scanner.at}`;
  }

  /** Refuses a count of rows that is negative, or more than there is `room` for. */
  protected checkRoom(count: number, rows: string, room: number): number {
    if (count < 0) this.fail(`the count of ${rows} is ${count}`);
    if (count <= room) return count;
    return this.fail(
      `the count of ${rows} is ${count}, but there is room for at most ${room}: the file is cut off, or the count is wrong`,
    );
  }

  protected binaryInteger(bytes: 4 | 8, isLittle: boolean): number {
    const { view } = this;
    const at = this.take(bytes);
    if (bytes === 4) return view.getInt32(at, isLittle);
    const high = view.getInt32(isLittle ? at + 4 : at, isLittle);
    return high * 2 ** 32 + view.getUint32(isLittle ? at : at + 4, isLittle);
  }

  private take(length: number): number {
    const { scanner } = this;
    this.start = scanner.at;
    scanner.at += length;
    if (scanner.at > this.end) this.fail(`the file is cut off inside ${this.section}`);
    return this.start;
  }
}
