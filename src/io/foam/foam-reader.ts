import { counted, quoted } from '../../core/words.js';
import { decodeLine } from '../encoding.js';
import { GrowingList } from '../growing-list.js';
import { NumberReader, type BinaryNumbers } from '../number-reader.js';
import { NO_BYTE } from '../text-scanner.js';

const code = (character: string): number => character.charCodeAt(0);
const [SPACE, QUOTE, HASH, DOLLAR, STAR, SLASH, BACKSLASH, ZERO] = Array.from(' "#$*/\\0', code);
const [OPEN, CLOSE, OPEN_BRACE, CLOSE_BRACE] = Array.from('(){}', code);
const IS_PUNCTUATION = new Uint8Array(256).map((_, byte) =>
  Number('(){}[];'.includes(String.fromCharCode(byte))),
);
/** A list of one repeated value takes no room in its file, so nothing else bounds its count. */
const MOST_REPEATS = 2 ** 24;
const LARGEST_LABEL = 2 ** 31 - 1;

/** The tokens and lists of one OpenFOAM file. In a binary file, only lists of numbers are binary. */
export class FoamReader extends NumberReader {
  /** How lists are stored, or null if they are text. */
  private layout: BinaryNumbers | null = null;

  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name);
    this.scanner.comment = NO_BYTE;
    this.scanner.separator = CLOSE;
  }

  useBinaryLists(layout: BinaryNumbers | null): void {
    this.layout = layout;
    this.hasBinary = layout !== null;
  }

  /** For an included file, which has the format of the one that includes it. */
  useListsOf(other: FoamReader): void {
    this.useBinaryLists(other.layout);
  }

  /** Moves past blanks and comments, and gives the next character, or '' at the end. */
  peek(): string {
    const byte = this.nextByte();
    return byte < 0 ? '' : String.fromCharCode(byte);
  }

  /** Takes a mark of punctuation, if it is next. */
  takes(mark: string): boolean {
    const isNext = this.nextByte() === mark.charCodeAt(0);
    if (isNext) this.scanner.at++;
    return isNext;
  }

  expect(mark: string): void {
    if (!this.takes(mark)) this.refuse(`"${mark}"`);
  }

  /** A word, a number, a mark, or a string or verbatim block with its delimiters. */
  token(): string {
    if (this.nextByte() < 0) this.refuse('more');
    const from = this.scanner.at;
    this.scanner.at = this.endOfToken(from);
    return decodeLine(this.bytes.subarray(from, this.scanner.at), this.notes);
  }

  nextToken(): string {
    if (this.nextByte() < 0) return '';
    const from = this.scanner.at;
    const token = this.token();
    this.scanner.seek(from);
    return token;
  }

  /** Unlike `nextToken`, this takes any bytes for text. */
  startsWith(word: string): boolean {
    this.nextByte();
    return [...word].every((letter, k) => this.bytes[this.scanner.at + k] === code(letter));
  }

  override refuse(wanted: string): never {
    const found = this.nextToken();
    if (!found) this.fail(`the file is cut off inside ${this.section}`);
    const advice = /^-?\d+,\d/.test(found) ? ': write decimals with a point' : '';
    return this.fail(`expected ${wanted} in ${this.section}, but found ${quoted(found)}${advice}`);
  }

  /** A count or an index, in text. */
  label(): number {
    this.nextByte();
    const { bytes, scanner } = this;
    let { at } = scanner;
    let value = 0;
    for (; (bytes[at] - ZERO) >>> 0 < 10 && at < bytes.length; at++)
      value = 10 * value + bytes[at] - ZERO;
    const isWhole = bytes[at] <= SPACE || IS_PUNCTUATION[bytes[at]] || bytes[at] === SLASH;
    if (at === scanner.at || !(isWhole || at === bytes.length)) this.refuse('a whole number');
    scanner.at = at;
    return value;
  }

  /** The count before a list, which a text list may lack. */
  count(): number | undefined {
    return this.peek() === '(' ? undefined : this.label();
  }

  /** Reads the entries of a text list, from its opening bracket. */
  eachEntry(count: number | undefined, readEntry: () => void): void {
    if (count !== undefined) this.checkCount(count, 'entries', 1);
    this.expect('(');
    let read = 0;
    for (; this.nextByte() !== CLOSE; read++) readEntry();
    if (count !== undefined && read !== count)
      this.fail(`${this.section} should have ${counted(count, 'entry')}, but has ${read}`);
    this.scanner.at++;
  }

  /** A list of rows of `width` numbers. */
  reals(width: number): Float64Array {
    const count = this.count();
    const row = new Float64Array(width);
    if (count !== undefined && this.peek() === '{') {
      this.repeated(count, () => this.row(row));
      return new Float64Array(width * count).map((_, at) => row[at % width]);
    }
    if (count !== undefined && this.layout) {
      this.checkRoom(count, 'entries', Math.floor(this.bytesLeft / width / this.layout.realBytes));
      return this.binaryList(new Float64Array(width * count), () => this.real());
    }
    const list = new GrowingList(Float64Array);
    this.eachEntry(count, () => {
      this.row(row);
      for (let k = 0; k < width; k++) list.push(row[k]);
    });
    return list.toArray();
  }

  /** A list of labels. Old releases pad the list of neighbours with -1. */
  labels(): Int32Array {
    const count = this.count();
    if (count !== undefined && this.peek() === '{') {
      const label = this.repeated(count, () => this.signedLabel());
      return new Int32Array(count).fill(label);
    }
    if (count !== undefined && this.layout) {
      this.checkRoom(count, 'entries', Math.floor(this.bytesLeft / this.layout.integerBytes));
      return this.binaryList(new Int32Array(count), () => this.fitting(this.integer()));
    }
    const list = new GrowingList(Int32Array);
    this.eachEntry(count, () => list.push(this.signedLabel()));
    return list.toArray();
  }

  /** Adds a short list of labels to a longer one. */
  addLabels(list: GrowingList<Int32Array>): void {
    if (this.layout) this.labels().forEach((label) => list.push(label));
    else this.eachEntry(this.count(), () => list.push(this.signedLabel()));
  }

  private signedLabel(): number {
    const sign = this.takes('-') ? -1 : 1;
    const value = this.label();
    return value <= LARGEST_LABEL ? sign * value : this.fail(`${value} does not fit in 32 bits`);
  }

  private row(out: Float64Array): void {
    const { scanner } = this;
    const isBracketed = out.length > 1 || this.nextByte() === OPEN;
    if (isBracketed) this.expect('(');
    for (let k = 0; (k = scanner.plainReals(out, k, out.length)) < out.length; k++) {
      out[k] = numberOf(this.nextToken()) ?? this.refuse('a number');
      this.token();
    }
    if (isBracketed) this.expect(')');
  }

  private repeated<Value>(count: number, readValue: () => Value): Value {
    if (count > MOST_REPEATS)
      this.fail(`a list repeats one value ${count} times, past the limit of ${MOST_REPEATS}`);
    this.expect('{');
    const value = readValue();
    this.expect('}');
    return value;
  }

  private binaryList<List extends Int32Array | Float64Array>(list: List, next: () => number): List {
    // An empty list is written with no brackets.
    if (list.length === 0 && this.peek() !== '(') return list;
    this.expect('(');
    this.binary = this.layout;
    for (let at = 0; at < list.length; at++) list[at] = next();
    this.binary = null;
    if (this.bytesLeft <= 0) this.refuse('")"');
    if (this.bytes[this.scanner.at] !== CLOSE)
      this.fail(`${this.section} does not end where its count and the header's "arch" say`);
    this.scanner.at++;
    return list;
  }

  private nextByte(): number {
    const { bytes, scanner } = this;
    let { at } = scanner;
    for (;;) {
      while (at < bytes.length && bytes[at] <= SPACE) at++;
      scanner.seek(at);
      if (at >= bytes.length) return -1;
      if (!this.startsComment(at)) return bytes[at];
      if (bytes[at + 1] === SLASH) scanner.skipLine();
      else scanner.at = this.after(at + 2, STAR, SLASH, 'comment');
      at = scanner.at;
    }
  }

  private startsComment(at: number): boolean {
    const { bytes } = this;
    return bytes[at] === SLASH && (bytes[at + 1] === SLASH || bytes[at + 1] === STAR);
  }

  private after(from: number, first: number, second: number, what: string): number {
    const { bytes } = this;
    for (let at = from; at < bytes.length; at++)
      if (bytes[at] === first && bytes[at + 1] === second) return at + 2;
    return this.fail(`a ${what} starts here and does not end`);
  }

  private endOfToken(from: number): number {
    const { bytes } = this;
    const first = bytes[from];
    if (IS_PUNCTUATION[first]) return from + 1;
    const isBraced = bytes[from + 1] === OPEN_BRACE;
    if (first === HASH && isBraced) return this.after(from + 2, HASH, CLOSE_BRACE, 'block of code');
    let at = from + 1;
    if (first === QUOTE || (first === DOLLAR && isBraced)) {
      const last = first === QUOTE ? QUOTE : CLOSE_BRACE;
      while (at < bytes.length && bytes[at] !== last) at += bytes[at] === BACKSLASH ? 2 : 1;
      return at < bytes.length ? at + 1 : this.fail('a string starts here and does not end');
    }
    // A word may hold brackets, as `grad(p)` does, but a count ends at its list's.
    const isWord = (first - ZERO) >>> 0 > 9;
    for (let depth = 0; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === OPEN && isWord) depth++;
      else if (byte === CLOSE && depth > 0) depth--;
      else if (byte <= SPACE || byte === QUOTE || IS_PUNCTUATION[byte] || this.startsComment(at))
        break;
    }
    return at;
  }
}

/** The number that a token spells, if any. */
export function numberOf(token: string): number | undefined {
  if (/^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(token)) return Number(token);
  if (/^[-+]?inf(inity)?$/i.test(token)) return token[0] === '-' ? -Infinity : Infinity;
  return /^[-+]?nan$/i.test(token) ? NaN : undefined;
}
