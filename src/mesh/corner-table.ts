import { sumOf } from '../math/numbers.js';
import { scramble } from './adjacency.js';
import type { ElementBlock } from './mesh.js';
import { nodesPerElement, SHAPES } from './shapes.js';

/** No facet has more corners. */
const WIDTH = 4;

/** Numbers distinct sets of up to four vertices, from 0 in the order that they are added. */
export class CornerTable {
  count = 0;
  private readonly keys: Int32Array;
  private readonly entries: Int32Array;
  private readonly key = new Int32Array(WIDTH);

  constructor(capacity: number) {
    this.keys = new Int32Array(WIDTH * capacity);
    this.entries = new Int32Array(2 ** Math.ceil(Math.log2(1.5 * capacity + 1))).fill(-1);
  }

  /** The number of the set `nodes[first + corners[k]]`, or -1. */
  find(nodes: Uint32Array, first: number, corners: number[]): number {
    return this.entries[this.probe(nodes, first, corners)];
  }

  /** Like `find`, but a set that is new gets the next number. */
  add(nodes: Uint32Array, first: number, corners: number[]): number {
    const entry = this.probe(nodes, first, corners);
    if (this.entries[entry] < 0) {
      for (let k = 0; k < WIDTH; k++) this.keys[WIDTH * this.count + k] = this.key[k];
      this.entries[entry] = this.count++;
    }
    return this.entries[entry];
  }

  /** Fills `out` with a set's vertices, in ascending order. */
  cornersOf(set: number, out: Uint32Array): void {
    out.set(this.keys.subarray(WIDTH * (set + 1) - out.length, WIDTH * (set + 1)));
  }

  private probe(nodes: Uint32Array, first: number, corners: number[]): number {
    const { key, keys, entries } = this;
    let hash = 0;
    for (let k = 0; k < WIDTH; k++) {
      const v = k < corners.length ? nodes[first + corners[k]] : -1;
      let place = k;
      for (; place > 0 && key[place - 1] > v; place--) key[place] = key[place - 1];
      key[place] = v;
      hash = (hash + scramble(v)) | 0;
    }
    const mask = entries.length - 1;
    for (let entry = (hash ^ (hash >>> 16)) & mask; ; entry = (entry + 1) & mask) {
      if (entries[entry] < 0) return entry;
      let same = 0;
      while (same < WIDTH && keys[WIDTH * entries[entry] + same] === key[same]) same++;
      if (same === WIDTH) return entry;
    }
  }
}

/** The distinct sets of corners of some elements. */
export class ElementSets {
  readonly table: CornerTable;
  /** One list for each block. */
  readonly setOfElement: Uint32Array[];
  /** Spares most parts of cells a look in the table. */
  readonly isListedVertex: Uint8Array;

  constructor(blocks: ElementBlock[], vertexCount: number) {
    this.table = new CornerTable(sumOf(blocks, ({ tags }) => tags.length));
    this.isListedVertex = new Uint8Array(vertexCount);
    this.setOfElement = blocks.map(({ type, order, nodes, tags }) => {
      for (let at = 0; at < nodes.length; at++) this.isListedVertex[nodes[at]] = 1;
      const size = nodesPerElement(type, order);
      const corners = SHAPES[type].mirror;
      return new Uint32Array(tags.length).map((_, k) => this.table.add(nodes, k * size, corners));
    });
  }
}
