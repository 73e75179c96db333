import { nearestDouble } from './decimal.js';
import { asUtf8 } from './encoding.js';

/** For a scanner's `comment`, where there are none. */
export const NO_BYTE = -1;

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_CASE_BIT = 32;
const LOWER_D = 100;
const LOWER_E = 101;
/** The no-break space, which pasting from a page leaves: this byte, after 0xc2 in UTF-8. */
const NO_BREAK = 0xa0;
const NO_BREAK_LEAD = 0xc2;

/** Ten times this fits 32 bits, in which digits add up quickest. */
const FULL_HEAD = 1e8;
const MOST_TAIL_DIGITS = 15;
/** Longer than any number or keyword. */
const LONGEST_TOKEN = 1100;

/** Fortran writes D or Q for E, and no letter at all before an exponent of three digits. */
const NUMBER = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[edq]([+-]?\d+)|([+-]\d{3}))?$/i;
const NOT_FINITE = /^(?:[+-]?nan|([+-]?)inf(?:inity)?)$/i;

/** Reads tokens that white space parts, and passes over comments. Numbers make no strings. */
export class TextScanner {
  readonly bytes: Uint8Array;
  at = 0;
  /** The byte that starts a comment. */
  comment = HASH;
  /** A byte that also ends a token, as in a table with commas. The caller steps over it. */
  separator = SPACE;
  /** Where the last token starts. */
  private start = 0;
  private readonly decoder = new TextDecoder();
  private readonly lastReal = new Float64Array(1);

  /** `refuse` is told what a token should have been, and must throw. */
  constructor(
    bytes: Uint8Array,
    private readonly refuse: (wanted: string) => never,
  ) {
    this.bytes = asUtf8(bytes);
  }

  /** Moves to the next token, and says whether there is one. */
  hasToken(): boolean {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length) {
      const byte = bytes[at];
      if (byte <= SPACE) at++;
      else if (byte === this.comment) at = this.endOfLine(at);
      else if (byte >= NO_BREAK && this.isBreak(at)) at++;
      else break;
    }
    this.start = this.at = at;
    return at < bytes.length;
  }

  /** Like `hasToken`, but stops at the end of the line. */
  hasTokenOnLine(): boolean {
    const { bytes } = this;
    let at = this.afterToken();
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LINE_FEED || byte === RETURN || byte === this.comment) break;
      if (byte <= SPACE || (byte >= NO_BREAK && this.isBreak(at))) continue;
      this.start = this.at = at;
      return true;
    }
    this.start = this.at = at;
    return false;
  }

  /** Takes what is left of the line, with any comment, and stops before the line ends. */
  restOfLine(): Uint8Array {
    const from = this.afterToken();
    this.start = from;
    this.at = this.endOfLine(from);
    return this.bytes.subarray(from, this.at);
  }

  /** Goes to a byte, which then counts as the start of the last token. */
  seek(at: number): void {
    this.start = this.at = at;
  }

  /** Whether the token that `hasToken` found starts as a number does. */
  startsLikeNumber(): boolean {
    const byte = this.bytes[this.start];
    return (byte - ZERO) >>> 0 < 10 || byte === MINUS || byte === PLUS || byte === POINT;
  }

  /** The last token, or '' at the end of the text. */
  token(): string {
    const end = Math.min(this.endOfToken(), this.start + LONGEST_TOKEN);
    return this.decoder.decode(this.bytes.subarray(this.start, end));
  }

  skipToken(): void {
    this.at = this.endOfToken();
  }

  skipLine(): void {
    this.at = this.endOfLine(this.at);
  }

  /** The line of the last token, from 1. */
  line(): number {
    const { bytes } = this;
    let line = 1;
    for (let at = 0; at < Math.min(this.start, bytes.length - 1); at++) {
      if (bytes[at] === LINE_FEED || (bytes[at] === RETURN && bytes[at + 1] !== LINE_FEED)) line++;
    }
    return line;
  }

  integer(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] <= SPACE) at++;
    const start = at;
    let value = 0;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      value = (value * 10 + digit) | 0;
    }
    if (at === bytes.length || at - start > 9 || bytes[at] > SPACE) return this.unusualInteger();
    this.start = start;
    this.at = at + 1;
    return value;
  }

  /** Signed, very long, after a comment, or written as 1.0e+00. */
  private unusualInteger(): number {
    const value = this.real('a whole number');
    return Number.isInteger(value) ? value : this.refuse('a whole number');
  }

  /**
   * Fills `out` from `from` up to `to` with numbers from 1 to `most`, less one. Stops before any token
   * that is not plainly such a number, and returns the place in `out` that it has reached.
   */
  plainIndices(out: Uint32Array, from: number, to: number, most: number): number {
    const { bytes } = this;
    const end = bytes.length;
    let { at, start } = this;
    let place = from;
    for (; place < to; place++) {
      let next = at;
      while (next < end && bytes[next] <= SPACE) next++;
      const first = next;
      let value = 0;
      for (; next < end; next++) {
        const digit = bytes[next] - ZERO;
        if (digit >>> 0 > 9) break;
        value = (value * 10 + digit) | 0;
      }
      if (next >= end || next - first > 9 || bytes[next] > SPACE || value < 1 || value > most)
        break;
      out[place] = value - 1;
      start = first;
      at = next + 1;
    }
    this.start = start;
    this.at = at;
    return place;
  }

  real(wanted = 'a number'): number {
    if (!this.hasToken()) this.refuse(wanted);
    return this.plainReals(this.lastReal, 0, 1) ? this.lastReal[0] : this.unusualReal(wanted);
  }

  /** Like `plainIndices`, for finite numbers. Those that are returned one by one are each allocated. */
  plainReals(out: Float64Array, from: number, to: number): number {
    const { bytes } = this;
    const end = bytes.length;
    for (let place = from; place < to; place++) {
      let { at } = this;
      while (at < end && bytes[at] <= SPACE) at++;
      if (at >= end) return place;
      const start = at;
      const isNegative = bytes[at] === MINUS;
      if (isNegative || bytes[at] === PLUS) at++;

      const firstDigit = at;
      let point = -1;
      let head = 0;
      let tail = 0;
      let tailDigits = 0;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >>> 0 > 9) {
          if (digit !== POINT - ZERO || point >= 0) break;
          point = at;
        } else if (head < FULL_HEAD) {
          head = (head * 10 + digit) | 0;
        } else {
          tail = tail * 10 + digit;
          tailDigits++;
        }
      }
      if (at - firstDigit <= (point < 0 ? 0 : 1) || tailDigits > MOST_TAIL_DIGITS) return place;
      let exponent = point < 0 ? 0 : point + 1 - at;

      const letter = at < end ? bytes[at] | LOWER_CASE_BIT : 0;
      if (letter === LOWER_E || letter === LOWER_D) {
        const sign = bytes[++at] === MINUS ? -1 : 1;
        if (sign < 0 || bytes[at] === PLUS) at++;
        const firstOfPower = at;
        let power = 0;
        while (at < end && (bytes[at] - ZERO) >>> 0 < 10) power = power * 10 + bytes[at++] - ZERO;
        if (at === firstOfPower) return place;
        exponent += sign * power;
      }
      if (at < end && bytes[at] > SPACE && bytes[at] !== this.separator) return place;
      const value = nearestDouble(head, tail, tailDigits, exponent);
      if (Number.isNaN(value)) return place;
      out[place] = isNegative ? -value : value;
      this.start = start;
      this.at = at;
    }
    return to;
  }

  private unusualReal(wanted: string): number {
    this.skipToken();
    if (this.at - this.start > LONGEST_TOKEN) this.refuse(wanted);
    const token = this.token().replaceAll('\u2212', '-');
    const parts = NUMBER.exec(token);
    if (parts) return Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`);
    const special = NOT_FINITE.exec(token) ?? this.refuse(wanted);
    return special[1] === undefined ? NaN : Number(`${special[1]}Infinity`);
  }

  private isBreak(at: number): boolean {
    const byte = this.bytes[at];
    if (byte === NO_BREAK_LEAD) return this.bytes[at + 1] === NO_BREAK;
    return byte <= SPACE || byte === this.comment || byte === this.separator || byte === NO_BREAK;
  }

  /** `integer` also takes the blank after its token, which may be the end of the line. */
  private afterToken(): number {
    const { at } = this;
    return at > this.start && this.bytes[at - 1] <= SPACE ? at - 1 : at;
  }

  /** A quoted string is one token, whatever words it holds. */
  private endOfToken(): number {
    const { bytes } = this;
    let at = this.start;
    if (bytes[at] === QUOTE) {
      do at++;
      while (at < bytes.length && bytes[at] !== QUOTE && bytes[at] >= SPACE);
    }
    while (at < bytes.length && !this.isBreak(at)) at++;
    return at;
  }

  private endOfLine(from: number): number {
    const { bytes } = this;
    let at = from;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    return at;
  }
}
