// What extruding and slicing share: both turn each simplex into a few of another dimension.
import { CavitasError } from '../../core/error.js';
import { IntList } from '../../math/int-list.js';
import { cellDimension, SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import type { ElementBlock, Field, Mesh } from '../../mesh/mesh.js';
import { whyNotLinear } from '../../mesh/simplices.js';

export function assertLinear(mesh: Mesh, job: string): void {
  const reason = whyNotLinear(mesh);
  if (reason)
    throw new CavitasError('unsupported', `only linear simplices can be ${job}, but ${reason}.`);
}

export function assertFilling(mesh: Mesh, dimensions: number[], job: string): void {
  const cells = cellDimension(mesh);
  if (cells === mesh.dimension && dimensions.includes(cells)) return;
  const message = `only a mesh that fills ${dimensions.join(' or ')} dimensions can be ${job}, but this has cells of ${cells} in ${mesh.dimension}.`;
  throw new CavitasError('unsupported', message);
}

/** New simplices, each made of an element of `source`. */
export class Pieces {
  readonly origins = new IntList();
  private readonly nodes = new IntList();

  constructor(
    private readonly source: ElementBlock,
    private readonly dimension: number,
  ) {}

  add(corners: number[], origin: number): void {
    for (const corner of corners) this.nodes.push(corner);
    this.origins.push(origin);
  }

  finish(): ElementBlock {
    const { tags, required } = this.source;
    const origins = this.origins.view();
    return {
      type: SIMPLEX_OF_DIMENSION[this.dimension],
      order: 1,
      nodes: Uint32Array.from(this.nodes.view()),
      tags: origins.map((origin) => tags[origin]),
      ...(required && { required: Uint8Array.from(origins, (origin) => required[origin]) }),
    };
  }
}

export function cornersOf({ nodes, tags }: ElementBlock, element: number): number[] {
  const size = nodes.length / tags.length;
  return Array.from(nodes.subarray(size * element, size * (element + 1)));
}

/** A field's components in `to` dimensions, if it is a whole vector or tensor in `from`. */
export function componentsIn({ kind, components }: Field, from: number, to: number): number {
  if (kind === 'vector' && components === from) return to;
  const isTensor = kind === 'symmetric' && components === (from * (from + 1)) / 2;
  return isTensor ? (to * (to + 1)) / 2 : components;
}
