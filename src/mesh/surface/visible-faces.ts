import { CavitasError } from '../../core/error.js';
import { mergeBlocks } from '../blocks.js';
import { CellFacets } from '../cell-facets.js';
import { ElementSets, type CornerTable } from '../corner-table.js';
import { assertWellFormed } from '../mend/validate.js';
import { blocksOfDimension, cellDimension, nodeCount } from '../mesh.js';
import type { ElementBlock, ElementType, Mesh } from '../mesh.js';
import { facetType, nodesOfPart, nodesPerElement, SHAPES } from '../shapes.js';
import { drawnOrder } from './stencil.js';

/** Alike faces of some of a block's cells. */
export interface FaceSet {
  type: ElementType;
  order: number;
  /** The Lagrange nodes of each face, one face after another. */
  nodes: number[];
  cells: number[];
  /** Of the element that the mesh lists there, or null if it lists none. */
  tags: (number | null)[];
}

/** Finds the faces that can be seen, of a whole mesh or of some of its cells. */
export class VisibleFaces {
  /** With one block for each kind of element. Cells are numbered as they are in this. */
  readonly mesh: Mesh;
  readonly cells: ElementBlock[];
  readonly isSolid: boolean;
  private readonly facets?: CellFacets;
  private readonly listed: CornerTable;
  private readonly tagOfListed: number[] = [];

  constructor(mesh: Mesh) {
    assertWellFormed(mesh);
    if (mesh.dimension > 3) {
      throw new CavitasError('unsupported', 'a mesh in four dimensions has no surface to draw.');
    }
    this.mesh = mergeBlocks(mesh);
    this.isSolid = cellDimension(mesh) === 3;
    this.cells = blocksOfDimension(this.mesh.elements, this.isSolid ? 3 : 2);
    if (this.isSolid) this.facets = new CellFacets(this.cells, nodeCount(mesh));

    const boundary = this.isSolid ? blocksOfDimension(this.mesh.elements, 2) : [];
    const { table, setOfElement } = new ElementSets(boundary, nodeCount(mesh));
    this.listed = table;
    boundary.forEach(({ tags }, k) =>
      tags.forEach((tag, e) => (this.tagOfListed[setOfElement[k][e]] = tag)),
    );
  }

  /** The faces of the cells that are shown, less those between two of them. */
  faces(isShown?: Uint8Array): FaceSet[] {
    let firstCell = 0;
    return this.cells.flatMap((block, run) => {
      const { type, nodes, tags } = block;
      const size = nodesPerElement(type, block.order);
      const order = drawnOrder(type, block.order);
      const sides = this.isSolid ? SHAPES[type].facets : SHAPES[type].faces;
      const firstSlot = this.facets?.runs[run].firstSlot ?? 0;
      const sets = sides.map((corners, side) => {
        const part = this.isSolid ? facetType(type, side) : type;
        const places = nodesOfPart(type, order, part, corners);
        const set: FaceSet = { type: part, order, nodes: [], cells: [], tags: [] };
        for (let k = 0; k < tags.length; k++) {
          if (isShown && !isShown[firstCell + k]) continue;
          if (this.isCovered(firstSlot + k * sides.length + side, isShown)) continue;
          for (const place of places) set.nodes.push(nodes[k * size + place]);
          set.cells.push(firstCell + k);
          set.tags.push(this.isSolid ? this.listedTag(nodes, k * size, corners) : tags[k]);
        }
        return set;
      });
      firstCell += tags.length;
      return sets;
    });
  }

  private isCovered(slot: number, isShown?: Uint8Array): boolean {
    if (!this.facets) return false;
    const across = this.facets.next[slot];
    return across !== slot && (!isShown || isShown[this.facets.cellOf(across)] > 0);
  }

  private listedTag(nodes: Uint32Array, first: number, corners: number[]): number | null {
    return this.tagOfListed[this.listed.find(nodes, first, corners)] ?? null;
  }
}
