import { quoted } from '../../core/words.js';
import { isBinaryMedit } from '../format.js';
import { NumberReader, type BinaryNumbers } from '../number-reader.js';
import { TextScanner } from '../text-scanner.js';
import { END, KEYWORDS, meditWidths, type Keyword } from './keywords.js';

/** The sections and numbers of a Medit file, text or binary, and the place reached in it. */
export abstract class MeditDecoder extends NumberReader {
  /** What the rows of the current section are, and which is being read; -1 outside them. */
  rowName = '';
  row = -1;

  /** The next section, or null if the file stops without `End`. */
  abstract next(): Keyword | null;
  /** Passes over the section that `next` gave. */
  abstract skip(keyword: Keyword): void;
  /** The numbers in a row, if the section is `count` lines that all have more than is `usual`. */
  abstract widerRows(count: number, usual: number): number | undefined;
  /** As the scanner's: they stop before what `integer` or `real` must read, or refuse. */
  abstract plainIndices(out: Uint32Array, from: number, to: number, most: number): number;
  abstract plainReals(out: Float64Array, from: number, to: number): number;
  /** How many such rows the rest of the file could hold. */
  protected abstract roomFor(integers: number, reals: number): number;

  /** Refuses a count before anything is allocated for it. */
  checkRows(count: number, integers: number, reals: number): number {
    return this.checkRoom(count, this.section, Math.floor(this.roomFor(integers, reals)));
  }

  protected override place(): string {
    return super.place() + (this.row >= 0 ? `, ${this.rowName} ${this.row + 1}` : '');
  }
}

export function openDecoder(bytes: Uint8Array, name: string): MeditDecoder {
  return isBinaryMedit(bytes) ? new BinaryDecoder(bytes, name) : new TokenDecoder(bytes, name);
}

const KEYWORD_OF_NAME = new Map(KEYWORDS.map((keyword) => [keyword.name.toLowerCase(), keyword]));
const KEYWORD_OF_CODE = new Map(KEYWORDS.map((keyword) => [keyword.code, keyword]));

class TokenDecoder extends MeditDecoder {
  /** Numbers may come before the first keyword, and inside a section that is passed over. */
  private isSkipping = true;

  next(): Keyword | null {
    const { scanner } = this;
    this.row = -1;
    while (scanner.hasToken()) {
      scanner.skipToken();
      if (scanner.startsLikeNumber()) {
        if (this.isSkipping) continue;
        this.fail(
          `expected a keyword, but found ${quoted(scanner.token())}: ${this.section} holds more numbers than its count and the dimension allow`,
        );
      }
      const token = scanner.token();
      const keyword = KEYWORD_OF_NAME.get(token.toLowerCase());
      if (!keyword && token === 'MFEM') this.fail("this is MFEM's .mesh format, not Medit's");
      if (!keyword && this.isSkipping && !/^[A-Z]\w{3,}$/.test(token)) continue;
      this.section = keyword?.name ?? quoted(token);
      this.isSkipping = false;
      return keyword ?? { role: 'skipped', name: this.section, code: null };
    }
    return null;
  }

  skip({ role }: Keyword): void {
    const { scanner } = this;
    this.isSkipping = true;
    if (role !== 'prose') return;
    // A line of prose may hold any keyword.
    for (let lines = this.integer(); lines > 0 && scanner.hasToken(); lines--) scanner.skipLine();
  }

  // These two skip the base's test for binary numbers, which slows a large file.
  override integer(): number {
    return this.scanner.integer();
  }

  override real(): number {
    return this.scanner.real();
  }

  /** Its users check the range, and say more of a fault. */
  override word(): number {
    return this.scanner.integer();
  }

  plainIndices(out: Uint32Array, from: number, to: number, most: number): number {
    return this.scanner.plainIndices(out, from, to, most);
  }

  plainReals(out: Float64Array, from: number, to: number): number {
    return this.scanner.plainReals(out, from, to);
  }

  widerRows(count: number, usual: number): number | undefined {
    const ahead = new TextScanner(this.bytes, (wanted) => this.refuse(wanted));
    ahead.seek(this.scanner.at);
    let width: number | undefined;
    let lines = 0;
    for (; ahead.hasToken() && ahead.startsLikeNumber(); lines++) {
      let numbers = 0;
      for (; ahead.hasTokenOnLine(); ahead.skipToken()) numbers++;
      if (numbers <= usual || numbers !== (width ??= numbers)) return;
    }
    return lines === count ? width : undefined;
  }

  protected roomFor(integers: number, reals: number): number {
    return (this.bytesLeft + 1) / (2 * (integers + reals));
  }

  override refuse(wanted: string): never {
    const token = this.scanner.token();
    if (!token) this.fail(`the file is cut off inside ${this.section}`);
    let advice = '';
    if (KEYWORD_OF_NAME.has(token.toLowerCase())) {
      advice = `: ${this.section} holds fewer numbers than its count and the dimension call for`;
    } else if (/\d[,;]/.test(token)) {
      advice = ': write decimals with a point, and part numbers with spaces';
    }
    return this.fail(`expected ${wanted}, but found ${quoted(token)}${advice}`);
  }
}

const FLOATING_POINT_PRECISION = 155;

class BinaryDecoder extends MeditDecoder {
  declare binary: BinaryNumbers;
  private readonly offsetBytes: 4 | 8;

  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name, { isLittle: bytes[0] === 1, integerBytes: 4, realBytes: 8 });
    this.word();
    const version = this.word();
    if (version < 1 || version > 4) this.fail(`the version is ${version}; it must be 1 to 4`);
    const { real, offset, integer } = meditWidths(version);
    this.binary.realBytes = real;
    this.binary.integerBytes = integer;
    this.offsetBytes = offset;
    // From here on it is where the current section ends, and the next starts.
    this.end = this.scanner.at;
  }

  next(): Keyword | null {
    this.row = -1;
    this.start = this.scanner.at = this.end;
    this.end = this.bytes.length;
    if (!this.bytesLeft) return null;
    this.section = "a section's header";
    const code = this.word();
    if (code === END.code) return END;
    const keyword = KEYWORD_OF_CODE.get(code) ?? { role: 'skipped', name: `keyword ${code}`, code };
    // An offset of zero marks the last section.
    const end = this.binaryInteger(this.offsetBytes, this.binary.isLittle) || this.end;
    this.section = keyword.name;
    if (end > this.end)
      this.fail(`the file is cut off: ${keyword.name} runs to byte ${end}, of ${this.end}`);
    if (end < this.scanner.at) this.fail(`${keyword.name} ends at byte ${end}, before it starts`);
    this.end = end;
    if (code === FLOATING_POINT_PRECISION) {
      const bits = this.integer();
      if (bits !== 32 && bits !== 64)
        this.fail(`the precision is ${bits} bits; it must be 32 or 64`);
      this.binary.realBytes = bits === 32 ? 4 : 8;
      return { role: 'version', name: 'FloatingPointPrecision', code };
    }
    return keyword;
  }

  skip(): void {}

  widerRows(): undefined {}

  plainIndices(out: Uint32Array, from: number, to: number, most: number): number {
    const { scanner, view, binary, end } = this;
    if (binary.integerBytes !== 4) return from;
    let { at } = scanner;
    let place = from;
    for (; place < to && at + 4 <= end; place++, at += 4) {
      const value = view.getInt32(at, binary.isLittle);
      if (value < 1 || value > most) break;
      out[place] = value - 1;
    }
    scanner.at = at;
    return place;
  }

  plainReals(out: Float64Array, from: number, to: number): number {
    const { scanner, view, binary, end } = this;
    if (binary.realBytes !== 8) return from;
    let { at } = scanner;
    let place = from;
    for (; place < to && at + 8 <= end; place++, at += 8) {
      const value = view.getFloat64(at, binary.isLittle);
      if (!Number.isFinite(value)) break;
      out[place] = value;
    }
    scanner.at = at;
    return place;
  }

  protected roomFor(integers: number, reals: number): number {
    const { integerBytes, realBytes } = this.binary;
    return (this.end - this.scanner.at) / (integers * integerBytes + reals * realBytes);
  }
}
