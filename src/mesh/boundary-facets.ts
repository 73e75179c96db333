import { DisjointSets } from '../math/disjoint-sets.js';
import { triangleNormal } from '../math/vector.js';
import { incidence, itemsAt, type Incidence } from './adjacency.js';
import { ElementSets } from './corner-table.js';
import { blocksOfDimension } from './mesh.js';
import { simplicesOfFacet, type Cells } from './mixed-cells.js';

/** A triangle of a boundary or an interface, or in the plane an edge. On a surface, a cell. */
export interface Facet {
  /** Facing out of `behind`. */
  nodes: number[];
  behind: number;
  /** The cell on its other side, or -1. */
  before: number;
  /** Of its element; none on an interface that is not listed. */
  tag?: number;
}

/** The way that a triangle faces, or in the plane an edge. It is as long as twice the area, or as the edge. */
export function facetNormal(points: Float64Array, [a, b, c]: number[]): Float64Array {
  const normal = new Float64Array(3);
  if (c !== undefined) triangleNormal(points, 3 * a, 3 * b, 3 * c, normal);
  else normal.set([points[3 * b + 1] - points[3 * a + 1], points[3 * a] - points[3 * b]]);
  return normal;
}

/** The facets of a mesh that may lie on CAD. */
export class BoundaryFacets {
  readonly facets: Facet[] = [];
  /** Nodes for each facet. */
  readonly size: number;
  private readonly balls: Incidence;

  constructor(cells: Cells) {
    this.size = cells.space === 'plane' ? 2 : 3;
    if (cells.space === 'surface') this.addCells(cells);
    else this.addFacets(cells);
    const nodes = new Uint32Array(this.size * this.facets.length);
    this.facets.forEach((facet, i) => nodes.set(facet.nodes, this.size * i));
    this.balls = incidence(nodes, this.size, cells.nodeCount);
  }

  at(node: number): Uint32Array {
    return itemsAt(this.balls, node);
  }

  /** The facets that have all of some nodes. */
  holdersOf(nodes: number[]): number[] {
    return [...this.at(nodes[0])].filter((facet) =>
      nodes.every((node) => this.facets[facet].nodes.includes(node)),
    );
  }

  /** For each facet a number, which is the same for outer ones that are connected; -1 inside. */
  shells(): number[] {
    const sets = new DisjointSets(this.balls.start.length);
    for (const { nodes, before } of this.facets)
      if (before < 0) for (const node of nodes) sets.join(nodes[0], node);
    return this.facets.map(({ nodes, before }) => (before < 0 ? sets.find(nodes[0]) : -1));
  }

  private addCells(cells: Cells): void {
    for (let cell = 0; cell < cells.count; cell++)
      this.add([...cells.cornersOf(cell)], cell, -1, cells.facets.tagOf(cell));
  }

  private addFacets(cells: Cells): void {
    const { mesh, facets, dimension } = cells;
    const listed = blocksOfDimension(mesh.elements, dimension - 1);
    const { table, setOfElement, isListedVertex } = new ElementSets(listed, cells.nodeCount);
    const tagOfEntry: number[] = [];
    listed.forEach(({ tags }, k) =>
      tags.forEach((tag, e) => (tagOfEntry[setOfElement[k][e]] ??= tag)),
    );
    const [first] = facets.runs[0].block.tags;
    const hasRegions = facets.runs.some(({ block }) => block.tags.some((tag) => tag !== first));
    // Mending has listed every outer facet, so only a longer list has inner ones.
    let outer = 0;
    for (let slot = 0; slot < facets.next.length; slot++) if (facets.next[slot] === slot) outer++;
    const mayBeInner = hasRegions || table.count > outer;
    for (const { block, size, facets: sides, firstCell, firstSlot } of facets.runs) {
      for (let e = 0, slot = firstSlot; e < block.tags.length; e++) {
        for (let side = 0; side < sides.length; side++, slot++) {
          if (mayBeInner ? facets.next[slot] < slot : facets.next[slot] !== slot) continue;
          const corners = sides[side];
          let entry = 0;
          for (let k = 0; k < corners.length; k++)
            if (!isListedVertex[block.nodes[size * e + corners[k]]]) entry = -1;
          if (entry === 0) entry = table.find(block.nodes, size * e, corners);
          if (entry < 0 && !hasRegions) continue;
          const other = cells.beyond(slot);
          if (entry >= 0 || other < 0 || facets.tagOf(other) !== block.tags[e])
            this.add(facets.cornersOfSlot(slot), firstCell + e, other, tagOfEntry[entry]);
        }
      }
    }
  }

  private add(corners: number[], behind: number, before: number, tag?: number): void {
    for (const nodes of simplicesOfFacet(corners)) this.facets.push({ nodes, behind, before, tag });
  }
}
