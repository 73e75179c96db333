import { quoted } from '../../core/words.js';
import { decodeLine } from '../encoding.js';
import { NumberReader } from '../number-reader.js';
import { NO_BYTE } from '../text-scanner.js';
import type { ReadArray } from '../vtk-grid/grid.js';
import { byteLength, decodeNumbers, isNumberType, isWhole } from '../vtk-grid/numbers.js';
import type { NumberType } from '../vtk-grid/numbers.js';

const LINE_FEED = 10;
const RETURN = 13;

/** As on 64-bit Linux. VTK writes its own `vtkIdType` in 32 bits. */
const TYPE_OF_NAME = new Map<string, NumberType>([
  ['char', 'int8'],
  ['signed_char', 'int8'],
  ['unsigned_char', 'uint8'],
  ['short', 'int16'],
  ['unsigned_short', 'uint16'],
  ['int', 'int32'],
  ['vtkidtype', 'int32'],
  ['unsigned_int', 'uint32'],
  ['long', 'int64'],
  ['unsigned_long', 'uint64'],
  ['float', 'float32'],
  ['double', 'float64'],
]);

/** The words and arrays of a legacy file. Only arrays are ever binary, and then big-endian. */
export class VtkDecoder extends NumberReader {
  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name);
    // The format has no comments, and a name may hold `#`.
    this.scanner.comment = NO_BYTE;
  }

  /** The next word in upper case, which is left to be read; '' at the end. */
  peek(): string {
    return this.scanner.hasToken() ? this.scanner.token().toUpperCase() : '';
  }

  keyword(): string {
    const word = this.peek() || this.refuse('a keyword');
    this.scanner.skipToken();
    return word;
  }

  takes(word: string): boolean {
    const { at } = this.scanner;
    if (this.peek() === word) return this.keyword() === word;
    // What looked like blanks may be the start of a binary array.
    this.scanner.seek(at);
    return false;
  }

  /** Spaces and bytes past ASCII are written as `%20` and the like. */
  arrayName(): string {
    const { scanner } = this;
    if (!scanner.hasToken()) this.refuse('a name');
    const start = scanner.at;
    scanner.skipToken();
    const name = decodeLine(this.bytes.subarray(start, scanner.at), this.notes);
    return name.replace(/(%[\da-f]{2})+/gi, (run) => {
      const bytes = Uint8Array.from(run.slice(1).split('%'), (hex) => parseInt(hex, 16));
      // The bars keep the spaces at the ends.
      return decodeLine(Uint8Array.from([124, ...bytes, 124]), this.notes).slice(1, -1);
    });
  }

  count(): number {
    const count = this.scanner.real('a count');
    return Number.isInteger(count) && count >= 0 ? count : this.refuse('a count');
  }

  type(): NumberType {
    const word = this.keyword().toLowerCase();
    const type = TYPE_OF_NAME.get(word) ?? word.replace(/^vtktype/, '');
    return isNumberType(type) ? type : this.fail(`${quoted(word)} is not a type of number`);
  }

  array(name: string, type: NumberType, tuples: number, components: number): ReadArray {
    const { at } = this.scanner;
    if (components < 1 || components > this.bytes.length) {
      this.fail(`an array in ${this.section} has ${components} components`);
    }
    const count = tuples * components;
    let values: Float64Array;
    if (this.hasBinary) {
      this.nextLine();
      values = decodeNumbers(this.takeBytes(byteLength(type, count)), type, count, false);
    } else {
      values = new Float64Array(this.checkCount(count, `numbers in ${this.section}`, 1));
      for (let k = 0; k < count; k++) values[k] = this.scanner.real();
    }
    this.skipMetadata(components);
    return { name, components, values, isWhole: isWhole(type), at };
  }

  skipStrings(count: number): void {
    this.nextLine();
    for (let k = 0; k < count; k++) {
      if (this.bytesLeft <= 0) this.refuse('a string');
      if (!this.hasBinary) {
        this.nextLine();
        continue;
      }
      // The first two bits say how many bytes give the length.
      const [first] = this.takeBytes(1);
      const rest = this.takeBytes([7, 3, 1, 0][first >> 6]);
      this.takeBytes(rest.reduce((length, byte) => 256 * length + byte, first & 63));
    }
    this.skipMetadata(1);
  }

  private skipMetadata(components: number): void {
    if (!this.takes('METADATA')) return;
    // A component's name may be an empty line, which would otherwise end the block.
    const namedLines = this.takes('COMPONENT_NAMES') ? components : 0;
    for (let k = 0; k < namedLines; k++) this.nextLine();
    do this.nextLine();
    while (this.scanner.hasTokenOnLine());
  }

  private takeBytes(length: number): Uint8Array {
    const { scanner } = this;
    const { at } = scanner;
    if (length > this.bytesLeft) this.fail(`the file is cut off inside ${this.section}`);
    scanner.seek(at + length);
    return scanner.bytes.subarray(at, at + length);
  }

  private nextLine(): void {
    const { scanner, bytes } = this;
    scanner.restOfLine();
    const isPair = bytes[scanner.at] === RETURN && bytes[scanner.at + 1] === LINE_FEED;
    scanner.seek(Math.min(scanner.at + (isPair ? 2 : 1), bytes.length));
  }
}
