import type { ErrorCode } from '../../core/error.js';
import { asUtf8 } from '../encoding.js';
import { NumberReader } from '../number-reader.js';

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const SLASH = 47;
const ZERO = 48;
const BACKSLASH = 92;
const LOWER_CASE_BIT = 32;

/** The statements of an OBJ file: a keyword, and what follows it on its line. */
export class Statements extends NumberReader {
  /** With its continued lines apart, as a person counts them. */
  private readonly original: NumberReader;

  constructor(bytes: Uint8Array, name: string) {
    const text = asUtf8(bytes);
    super(joinContinuedLines(text), name);
    this.original = new NumberReader(text, name);
  }

  override fail(cause: string, code?: ErrorCode): never {
    return this.original.failAt(this.scanner.at, cause, code);
  }

  /** In lower case. The common ones make no new string. */
  keyword(): string {
    const { scanner } = this;
    const { bytes, at } = scanner;
    scanner.skipToken();
    const first = String.fromCharCode(bytes[at] | LOWER_CASE_BIT);
    if (scanner.at === at + 1 && first >= 'a' && first <= 'z') return first;
    if (scanner.at === at + 2 && first === 'v') {
      const second = String.fromCharCode(bytes[at + 1] | LOWER_CASE_BIT);
      if (second === 'n' || second === 't') return second === 'n' ? 'vn' : 'vt';
    }
    return scanner.token().toLowerCase();
  }

  /** The first number of `v`, `v/vt`, `v//vn` or `v/vt/vn`. */
  index(): number {
    const { scanner } = this;
    const { bytes } = scanner;
    let { at } = scanner;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    let value = 0;
    for (; bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) value = 10 * value + bytes[at] - ZERO;
    scanner.skipToken();
    if (!value || (at < scanner.at && bytes[at] !== SLASH))
      this.refuse('the number of a vertex, from 1,');
    return sign * value;
  }

  /** The rest of the line up to any comment. A `#` within a word is part of it. */
  label(): string {
    return this.restOfLine()
      .replace(/(^|\s)#.*/s, '')
      .trim();
  }
}

const isLineEnd = (byte: number): boolean => byte === LINE_FEED || byte === RETURN;

/** The text with blanks for each backslash that ends a line, and for that line's end. */
function joinContinuedLines(text: Uint8Array): Uint8Array {
  let joined = text;
  for (let at = text.indexOf(BACKSLASH); at >= 0; at = text.indexOf(BACKSLASH, at + 1)) {
    let end = at + 1;
    while (text[end] <= SPACE && !isLineEnd(text[end])) end++;
    if (!isLineEnd(text[end]) || isInComment(text, at)) continue;
    if (joined === text) joined = text.slice();
    joined.fill(SPACE, at, end + (text[end] === RETURN && text[end + 1] === LINE_FEED ? 2 : 1));
  }
  return joined;
}

/** A comment that ends in a Windows folder must not swallow the next line. */
function isInComment(text: Uint8Array, from: number): boolean {
  let at = from;
  while (at >= 0 && text[at] !== HASH && !isLineEnd(text[at])) at--;
  return text[at] === HASH;
}
