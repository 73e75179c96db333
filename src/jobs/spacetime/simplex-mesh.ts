// What extruding, slicing and cutting share: each turns an element into a few simplices.
import { CavitasError } from '../../core/error.js';
import { IntList } from '../../math/int-list.js';
import { selectElements } from '../../mesh/blocks.js';
import { cellDimension, DIMENSION_OF_TYPE, SIMPLEX_OF_DIMENSION } from '../../mesh/mesh.js';
import type { ElementBlock, Mesh } from '../../mesh/mesh.js';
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
  private readonly elements = new IntList();
  private readonly nodes = new IntList();

  constructor(
    private readonly source: ElementBlock,
    private readonly dimension: number,
  ) {}

  add(corners: number[], origin: number): void {
    for (const corner of corners) this.nodes.push(corner);
    this.elements.push(origin);
  }

  /** The element that each is made of. */
  origins(): Uint32Array {
    return new Uint32Array(this.elements.view());
  }

  /** Ridges and corners stay marked only in pieces of their own dimension. */
  finish(): ElementBlock {
    const { source, dimension } = this;
    const isAlike = dimension === DIMENSION_OF_TYPE[source.type];
    const like = isAlike ? source : { ...source, order: 1, sharp: undefined };
    const block = selectElements(like, this.origins());
    const nodes = new Uint32Array(this.nodes.view());
    return { ...block, type: SIMPLEX_OF_DIMENSION[dimension], nodes };
  }
}
