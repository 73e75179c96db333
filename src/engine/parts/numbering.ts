import { flagged } from '../../mesh/blocks.js';
import type { MeshPart } from '../../mesh/mesh-in-parts.js';

const UNNUMBERED = 2 ** 32 - 1;

/** The nodes of a part that others may have too. */
export interface SharedNodes {
  /** Of all its nodes. */
  count: number;
  /** In rising order. */
  vertices: Uint32Array;
  /** A node has the same id in every part. */
  ids: Uint32Array;
}

/** Numbers the nodes of a mesh in parts. The first part that has a node owns it. */
export class PartNumbering {
  /** In the whole, for each id. */
  readonly numbers: Uint32Array;
  readonly total: number;
  private readonly firsts = [0];

  constructor(
    private readonly parts: SharedNodes[],
    idCount: number,
  ) {
    const { firsts } = this;
    const numbers = (this.numbers = new Uint32Array(idCount).fill(UNNUMBERED));
    parts.forEach(({ count, vertices, ids }, part) => {
      let borrowed = 0;
      ids.forEach((id, k) => {
        if (numbers[id] === UNNUMBERED) numbers[id] = firsts[part] + vertices[k] - borrowed;
        else borrowed++;
      });
      firsts.push(firsts[part] + count - borrowed);
    });
    this.total = firsts.at(-1)!;
  }

  nodesOf(part: number): Omit<MeshPart, 'mesh'> {
    const { count, vertices, ids } = this.parts[part];
    const first = this.firsts[part];
    const global = new Uint32Array(count);
    const isOwn = new Uint8Array(count).fill(1);
    ids.forEach((id, k) => {
      global[vertices[k]] = this.numbers[id];
      isOwn[vertices[k]] = +(this.numbers[id] >= first);
    });
    const own = flagged(isOwn);
    own.forEach((v, k) => (global[v] = first + k));
    return { global, own };
  }
}
