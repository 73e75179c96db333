import type { ErrorCode } from '../../core/error.js';
import { asUtf8 } from '../encoding.js';
import { NumberReader } from '../number-reader.js';
import { joinContinuedLines } from './continuations.js';

const PLUS = 43;
const MINUS = 45;
const SLASH = 47;
const ZERO = 48;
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
    this.original.scanner.seek(this.scanner.at);
    return this.original.fail(cause, code);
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
