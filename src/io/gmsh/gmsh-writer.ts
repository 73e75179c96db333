import { CavitasError } from '../../core/error.js';
import type { Layout } from '../format.js';
import type { BinaryNumbers } from '../number-reader.js';
import { NumberWriter } from '../number-writer.js';
import type { PlacedBlock } from './model.js';

/** Writes the sections of a Gmsh file, from its `$MeshFormat`. */
export class GmshWriter extends NumberWriter {
  readonly version: 2.2 | 4.1;
  private readonly declaredBinary: BinaryNumbers | null;

  constructor({ version = 4.1, encoding = 'text', byteOrder = 'little' }: Layout) {
    super();
    if (version !== 2.2 && version !== 4.1) {
      throw new CavitasError('invalid-option', `the version is ${version}; Gmsh's are 2.2 and 4.1`);
    }
    this.version = version;
    const integerBytes = version === 2.2 ? 4 : 8;
    const isLittle = byteOrder === 'little';
    this.declaredBinary = encoding === 'text' ? null : { isLittle, integerBytes, realBytes: 8 };
    this.section('MeshFormat', [`${version} ${this.declaredBinary ? 1 : 0} 8`], () => {
      if (this.binary) this.word(1);
    });
  }

  get isBinary(): boolean {
    return this.declaredBinary !== null;
  }

  /** `heading` is text in any file, and what `writeNumbers` writes is binary in a binary one. */
  section(name: string, heading: (string | number)[], writeNumbers: () => void): void {
    this.line([`$${name}`, ...heading].join('\n'));
    this.binary = this.declaredBinary;
    writeNumbers();
    this.line(`${this.binary ? '\n' : ''}$End${name}`);
    this.binary = null;
  }

  /** Ends an element's row. */
  nodesOf({ block, kind }: PlacedBlock, element: number): void {
    const { size } = kind;
    for (let k = 0; k < size; k++)
      this.integer(block.nodes[element * size + k] + 1, k === size - 1);
  }
}
