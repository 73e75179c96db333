import { enlarged } from '../../math/int-list.js';
import type { GmshReader } from './gmsh-reader.js';
import { Numbering } from './numbering.js';

/** The nodes of a file in its own order, from any number of sections. */
export class GmshNodes {
  count = 0;
  readonly numbering: Numbering;
  private xyz = new Float64Array(0);

  constructor(private readonly reader: GmshReader) {
    this.numbering = new Numbering(reader.bytesLeft / 4);
  }

  get coordinates(): Float64Array {
    const length = 3 * this.count;
    return this.xyz.length === length ? this.xyz : this.xyz.slice(0, length);
  }

  coordinate(node: number, axis: number): number {
    return this.xyz[3 * node + axis];
  }

  /** Reads a node's number, and gives its index. */
  readIndex(): number {
    const number = this.reader.integer();
    const index = this.numbering.find(number);
    return index >= 0 ? index : this.reader.fail(`node ${number} is not in $Nodes`);
  }

  readVersion2(isParametric: boolean): void {
    const { reader } = this;
    const count = reader.count('nodes', 4);
    this.reserve(count);
    reader.startNumbers();
    for (let k = 0; k < count; k++) {
      this.readPoint(reader.integer());
      if (!isParametric) continue;
      const dimension = reader.dimension();
      reader.word();
      // Here, unlike in version 4, a node in a volume has no parameters.
      reader.skipReals(dimension % 3);
    }
  }

  readVersion4(): void {
    const { reader } = this;
    reader.startNumbers();
    const blocks = reader.count('node blocks', 4);
    const total = reader.count('nodes', 4);
    reader.integer();
    reader.integer();
    this.reserve(total);
    let left = total;
    for (let block = 0; block < blocks; block++) {
      const dimension = reader.dimension();
      reader.word();
      const parameters = reader.word() ? dimension : 0;
      const count = reader.count('nodes', 4);
      if ((left -= count) < 0) reader.fail(`$Nodes holds more than the ${total} that it declares`);
      const numbers = new Float64Array(count);
      for (let k = 0; k < count; k++) numbers[k] = reader.integer();
      for (let k = 0; k < count; k++) {
        this.readPoint(numbers[k]);
        reader.skipReals(parameters);
      }
    }
    if (left) reader.fail(`$Nodes declares ${total} nodes, but holds ${total - left}`);
  }

  private reserve(extra: number): void {
    const needed = 3 * (this.count + extra);
    if (needed > this.xyz.length) this.xyz = enlarged(this.xyz, needed + this.xyz.length);
  }

  /** Partitions that are put end to end in one file repeat the nodes that they share. */
  private readPoint(number: number): void {
    const { reader, xyz } = this;
    const at = 3 * this.count;
    for (let k = 0; k < 3; k++) xyz[at + k] = reader.coordinate();
    const earlier = this.numbering.find(number);
    if (earlier < 0) return this.numbering.set(number, this.count++);
    for (let k = 0; k < 3; k++) {
      if (xyz[3 * earlier + k] !== xyz[at + k]) reader.fail(`two nodes have the number ${number}`);
    }
  }
}
