import { CavitasError, type ErrorCode } from '../../core/error.js';
import { quoted } from '../../core/words.js';
import { TextScanner } from '../text-scanner.js';
import { END, KEYWORDS, type Keyword } from './keywords.js';

/** The sections and numbers of a Medit file, text or binary, and the place reached in it. */
export abstract class MeditDecoder {
  /** What the rows of the current section are, and which is being read; -1 outside them. */
  rowName = '';
  row = -1;
  protected section = '';

  constructor(readonly name: string) {}

  /** The next section, or null if the file stops without `End`. */
  abstract next(): Keyword | null;
  /** Passes over the section that `next` gave. */
  abstract skip(keyword: Keyword): void;
  abstract integer(): number;
  /** An integer that has 32 bits in every version. */
  abstract word(): number;
  abstract real(): number;
  /** The numbers in a row, if the section is `count` lines that all have more than is `usual`. */
  abstract widerRows(count: number, usual: number): number | undefined;
  protected abstract position(): string;
  /** How many such rows the rest of the file could hold. */
  protected abstract roomFor(integers: number, reals: number): number;

  fail(cause: string, code: ErrorCode = 'bad-file'): never {
    const row = this.row >= 0 ? `, ${this.rowName} ${this.row + 1}` : '';
    throw new CavitasError(code, `${this.name}, ${this.position()}${row}: ${cause}`);
  }

  /** Refuses a count before anything is allocated for it. */
  checkCount(count: number, integers: number, reals: number): number {
    if (count < 0) this.fail(`the count of ${this.section} is ${count}`);
    const room = Math.floor(this.roomFor(integers, reals));
    if (count <= room) return count;
    return this.fail(
      `the count of ${this.section} is ${count}, but there is room for at most ${room}: the file is cut off, or the count is wrong`,
    );
  }
}

export function openDecoder(bytes: Uint8Array, name: string): MeditDecoder {
  const isBinary = ['1,0,0,0', '0,0,0,1'].includes(bytes.subarray(0, 4).join());
  return isBinary ? new BinaryDecoder(bytes, name) : new TokenDecoder(bytes, name);
}

const KEYWORD_OF_NAME = new Map(KEYWORDS.map((keyword) => [keyword.name.toLowerCase(), keyword]));
const KEYWORD_OF_CODE = new Map(KEYWORDS.map((keyword) => [keyword.code, keyword]));

class TokenDecoder extends MeditDecoder {
  private readonly scanner: TextScanner;
  /** Numbers may come before the first keyword, and inside a section that is passed over. */
  private isSkipping = true;

  constructor(bytes: Uint8Array, name: string) {
    super(name);
    this.scanner = new TextScanner(bytes, (wanted) => this.refuse(wanted));
  }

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

  integer(): number {
    return this.scanner.integer();
  }

  word(): number {
    return this.scanner.integer();
  }

  real(): number {
    return this.scanner.real();
  }

  widerRows(count: number, usual: number): number | undefined {
    const ahead = new TextScanner(this.scanner.bytes, (wanted) => this.refuse(wanted));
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

  protected position(): string {
    return `line ${this.scanner.line()}`;
  }

  protected roomFor(integers: number, reals: number): number {
    return (this.scanner.bytes.length - this.scanner.at + 1) / (2 * (integers + reals));
  }

  private refuse(wanted: string): never {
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
  private readonly view: DataView;
  private readonly isLittle: boolean;
  private readonly offsetBytes: number;
  private readonly integerBytes: number;
  private realBytes: number;
  private at = 4;
  /** Where the last number starts. */
  private start = 0;
  /** Where the current section ends, and the next starts. */
  private end: number;

  constructor(bytes: Uint8Array, name: string) {
    super(name);
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    this.isLittle = bytes[0] === 1;
    this.end = bytes.length;
    this.section = 'the header';
    const version = this.word();
    if (version < 1 || version > 4) this.fail(`the version is ${version}; it must be 1 to 4`);
    this.realBytes = version === 1 ? 4 : 8;
    this.offsetBytes = version < 3 ? 4 : 8;
    this.integerBytes = version < 4 ? 4 : 8;
    this.end = this.at;
  }

  next(): Keyword | null {
    this.row = -1;
    this.start = this.at = this.end;
    this.end = this.view.byteLength;
    if (this.at === this.end) return null;
    this.section = "a section's header";
    const code = this.word();
    if (code === END.code) return END;
    const keyword = KEYWORD_OF_CODE.get(code) ?? { role: 'skipped', name: `keyword ${code}`, code };
    // An offset of zero marks the last section.
    const end = this.sized(this.offsetBytes) || this.end;
    this.section = keyword.name;
    if (end > this.end)
      this.fail(`the file is cut off: ${keyword.name} runs to byte ${end}, of ${this.end}`);
    if (end < this.at) this.fail(`${keyword.name} ends at byte ${end}, before it starts`);
    this.end = end;
    if (code === FLOATING_POINT_PRECISION) {
      const bits = this.integer();
      if (bits !== 32 && bits !== 64)
        this.fail(`the precision is ${bits} bits; it must be 32 or 64`);
      this.realBytes = bits / 8;
      return { role: 'version', name: 'FloatingPointPrecision', code };
    }
    return keyword;
  }

  skip(): void {}

  widerRows(): undefined {}

  integer(): number {
    return this.sized(this.integerBytes);
  }

  word(): number {
    return this.sized(4);
  }

  real(): number {
    const at = this.take(this.realBytes);
    const { view, isLittle } = this;
    return this.realBytes === 4 ? view.getFloat32(at, isLittle) : view.getFloat64(at, isLittle);
  }

  protected position(): string {
    return `byte ${this.start}`;
  }

  protected roomFor(integers: number, reals: number): number {
    return (this.end - this.at) / (integers * this.integerBytes + reals * this.realBytes);
  }

  private sized(bytes: number): number {
    const at = this.take(bytes);
    const { view, isLittle } = this;
    if (bytes === 4) return view.getInt32(at, isLittle);
    const high = view.getInt32(isLittle ? at + 4 : at, isLittle);
    return high * 2 ** 32 + view.getUint32(isLittle ? at : at + 4, isLittle);
  }

  private take(bytes: number): number {
    this.start = this.at;
    this.at += bytes;
    if (this.at > this.end) this.fail(`the file is cut off inside ${this.section}`);
    return this.start;
  }
}
