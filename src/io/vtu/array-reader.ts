import { quoted } from '../../core/words.js';
import { NumberReader } from '../number-reader.js';
import { TextScanner } from '../text-scanner.js';
import { assertMayUnpack } from '../unpack-limit.js';
import type { ReadArray } from '../vtk-grid/grid.js';
import { byteLength, decodeNumbers, isNumberType, isWhole } from '../vtk-grid/numbers.js';
import type { NumberType } from '../vtk-grid/numbers.js';
import { base64Bytes, rawBytes, type TakeBytes } from './base64.js';
import { childrenOf, parseXml, type XmlElement } from './xml.js';
import { unpackBlock } from './zlib-blocks.js';

const UNDERSCORE = 95;

export function setting(element: XmlElement, attribute: string): string | undefined {
  return element.attributes.get(attribute)?.toLowerCase();
}

/** Reads the `DataArray` elements of one file, in whichever way each is stored. */
export class VtuReader extends NumberReader {
  readonly dataset: XmlElement;
  private readonly root: XmlElement;
  private readonly isLittle: boolean;
  private readonly headerType: NumberType;
  /** Of all arrays, since many can point at the same appended bytes. */
  private unpackedBytes = 0;

  /** `kind` is the element that holds the dataset. */
  constructor(bytes: Uint8Array, name: string, kind: string) {
    super(bytes, name);
    const [root] = childrenOf(parseXml(this.bytes, this.failAt, this.notes), 'vtkfile');
    if (!root) this.failAt(0, 'there is no VTKFile element');
    const [dataset] = childrenOf(root, kind.toLowerCase());
    if (!dataset) {
      const type = quoted(root.attributes.get('type') ?? '');
      this.failAt(root.at, `the file holds ${type}; save it as an UnstructuredGrid`, 'unsupported');
    }
    this.root = root;
    this.dataset = dataset;
    this.isLittle = setting(root, 'byte_order') !== 'bigendian';
    this.headerType = setting(root, 'header_type') === 'uint64' ? 'uint64' : 'uint32';
  }

  /** An attribute that counts something. */
  count(element: XmlElement, attribute: string, usual?: number): number {
    const text = setting(element, attribute.toLowerCase());
    if (!text && usual !== undefined) return usual;
    if (text && /^\+?\d{1,15}$/.test(text)) return Number(text);
    return this.failAt(element.at, `${attribute} is ${text ? quoted(text) : 'missing'}`);
  }

  /** The arrays of numbers in a section. One with no name is called `unnamed`. */
  readSection(parent: XmlElement, section: string, unnamed: string, tuples?: number): ReadArray[] {
    const elements = childrenOf(parent, section).flatMap(({ children }) => children);
    return elements.flatMap((element) => {
      if (element.name === 'dataarray' && setting(element, 'type') !== 'string') {
        const array = this.read(element, tuples);
        return [{ ...array, name: array.name || unnamed }];
      }
      const name = element.attributes.get('name');
      this.notes.push(`passed over the array ${name}, which has no numbers`);
      return [];
    });
  }

  /** Without a count of `tuples`, as many as there are. */
  read(element: XmlElement, tuples?: number): ReadArray {
    const { at } = element;
    const name = element.attributes.get('name') ?? '';
    const fail: Fail = (cause, code) => this.failAt(at, `the array ${quoted(name)} ${cause}`, code);
    const type = setting(element, 'type') ?? '';
    if (!isNumberType(type)) fail(`has the type ${quoted(type)}, which is not one of numbers`);
    const components = this.count(element, 'NumberOfComponents', 1) || 1;
    if (components > this.bytes.length) fail(`has ${components} components`);
    const count = tuples === undefined ? undefined : tuples * components;

    const format = setting(element, 'format') ?? 'ascii';
    if (!['ascii', 'binary', 'appended'].includes(format)) fail(`has the format ${quoted(format)}`);
    let values: Float64Array = new Float64Array(0);
    if (count !== 0 && format === 'ascii') values = this.readText(element, count, fail);
    else if (count !== 0) values = this.readBinary(element, type, count, fail);
    return { name, components, values, isWhole: isWhole(type), at };
  }

  private readText({ texts }: XmlElement, count: number | undefined, fail: Fail): Float64Array {
    const room = texts.reduce((sum, { start, end }) => sum + Math.ceil((end - start) / 2), 0);
    const values = new Float64Array(Math.min(count ?? room, room));
    let found = 0;
    for (const { start, end } of texts) {
      const scanner: TextScanner = new TextScanner(this.bytes.subarray(0, end), (wanted) => {
        return this.failAt(scanner.at, `expected ${wanted}, but found ${quoted(scanner.token())}`);
      });
      scanner.seek(start);
      for (; scanner.hasToken(); found++) values[found] = scanner.real();
    }
    if (count === undefined) return values.slice(0, found);
    return found === count ? values : fail(`has ${found} numbers, but should have ${count}`);
  }

  private readBinary(
    element: XmlElement,
    type: NumberType,
    count: number | undefined,
    fail: Fail,
  ): Float64Array {
    const source = this.bytesOf(element, fail);
    const take = (size: number): Uint8Array => source(size) ?? fail('is cut off or damaged');
    const header = (size: number): Float64Array =>
      decodeNumbers(take(byteLength(this.headerType, size)), this.headerType, size, this.isLittle);

    const compressor = setting(this.root, 'compressor');
    if (compressor && compressor !== 'vtkzlibdatacompressor') {
      const cause = `is packed by ${quoted(compressor)}; save the file with zlib or unpacked`;
      fail(cause, 'unsupported');
    }
    const [blocks, blockSize, lastSize] = compressor ? header(3) : [1, 0, header(1)[0]];
    const size = blocks && (blocks - 1) * blockSize + (lastSize || blockSize);
    const length = count ?? Math.floor(size / byteLength(type, 1));
    if (size < byteLength(type, length)) {
      fail(`has ${size} bytes, but should have ${byteLength(type, length)}`);
    }
    const packed = compressor ? Array.from(header(blocks), take) : [take(byteLength(type, length))];
    this.unpackedBytes += Math.max(compressor ? size : 0, byteLength('float64', length));
    assertMayUnpack(this.bytes.length, this.unpackedBytes, `${this.name}, byte ${element.at}`);
    if (!compressor) return decodeNumbers(packed[0], type, length, this.isLittle);

    const bytes = new Uint8Array(size);
    packed.forEach((block, k) => {
      const target = bytes.subarray(k * blockSize, (k + 1) * blockSize);
      if (!unpackBlock(block, target)) fail(`is damaged in its zlib block ${k + 1}`);
    });
    return decodeNumbers(bytes, type, length, this.isLittle);
  }

  private bytesOf(element: XmlElement, fail: Fail): TakeBytes {
    const { bytes } = this;
    if (setting(element, 'format') === 'binary') {
      const { start, end } = element.texts[0] ?? fail('is empty');
      return base64Bytes(bytes.subarray(start, end));
    }
    const appended = this.root.children.find(({ name }) => name === 'appendeddata');
    const start = appended?.texts[0]?.start ?? -1;
    if (!appended || bytes[start] !== UNDERSCORE)
      fail('is appended, but the file has no such data');
    const data = bytes.subarray(start + 1 + this.count(element, 'offset'));
    return setting(appended, 'encoding') === 'base64' ? base64Bytes(data) : rawBytes(data);
  }
}

type Fail = (cause: string, code?: 'unsupported') => never;
