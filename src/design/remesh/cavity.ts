import type { BoundaryFacets } from '../../mesh/boundary-facets.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { edgesOf } from '../../mesh/shapes.js';

/** The cells that are to be replaced. */
export class RemeshCavity {
  readonly removed: number[] = [];
  readonly isRemoved: Uint8Array;
  /** The corners of the removed cells. */
  readonly nodes = new Set<number>();

  constructor(
    readonly cells: Cells,
    readonly boundary: BoundaryFacets,
  ) {
    this.isRemoved = new Uint8Array(cells.count);
  }

  /** Takes in every cell at some nodes. */
  engulf(nodes: Iterable<number>): void {
    for (const node of [...nodes]) this.take(this.cells.at(node));
    while (this.freeStrandedParts());
  }

  take(cells: Iterable<number>): void {
    for (const cell of cells) {
      if (this.isRemoved[cell]) continue;
      this.isRemoved[cell] = 1;
      this.removed.push(cell);
      for (const node of this.cells.cornersOf(cell)) this.nodes.add(node);
    }
  }

  /** Whether a facet of the boundary has no cell left. */
  loses(facet: number): boolean {
    const { behind, before } = this.boundary.facets[facet];
    return this.isRemoved[behind] === 1 && (before < 0 || this.isRemoved[before] === 1);
  }

  /** The facets of the boundary that touch it. */
  nearFacets(): number[] {
    return [...new Set([...this.nodes].flatMap((node) => [...this.boundary.at(node)]))];
  }

  /** The groups of kept cells that it surrounds wholly. */
  islands(): number[][] {
    const { cells, boundary, isRemoved } = this;
    const [UNSEEN, ATTACHED] = [0, 1];
    const groupOfCell = new Uint32Array(cells.count);
    const islands: number[][] = [];
    for (const first of [...this.nodes].flatMap((node) => [...cells.at(node)])) {
      if (isRemoved[first] || groupOfCell[first] !== UNSEEN) continue;
      const [own, group, open] = [ATTACHED + 1 + islands.length, [first], [first]];
      let isAttached = false;
      groupOfCell[first] = own;
      while (!isAttached && open.length > 0) {
        for (const node of cells.cornersOf(open.pop()!)) {
          isAttached ||= boundary.at(node).length > 0;
          for (const cell of cells.at(node)) {
            isAttached ||= groupOfCell[cell] === ATTACHED;
            if (isRemoved[cell] || groupOfCell[cell] !== UNSEEN) continue;
            groupOfCell[cell] = own;
            group.push(cell);
            open.push(cell);
          }
        }
      }
      if (isAttached) for (const cell of group) groupOfCell[cell] = ATTACHED;
      else islands.push(group);
    }
    return islands;
  }

  /** A kept cell must not hold a node or an edge of the boundary whose facets have all gone. */
  private freeStrandedParts(): boolean {
    const { cells, boundary, removed } = this;
    const before = removed.length;
    for (const facet of this.nearFacets().filter((one) => this.loses(one))) {
      const { nodes } = boundary.facets[facet];
      const parts = [...nodes.map((node) => [node]), ...(nodes.length > 2 ? edgesOf(nodes) : [])];
      for (const part of parts)
        if (boundary.holdersOf(part).every((one) => this.loses(one)))
          this.take(cells.holdersOf(part));
    }
    return removed.length > before;
  }
}
