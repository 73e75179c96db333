// The closed shells of a surface, or loops of an outline.
import { emptyBox, growBox } from '../../math/bounds.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { between, cross, dot } from '../../math/vector.js';

/** Triangles, or edges in one plane. */
export interface ShellFacets {
  points: Float64Array;
  nodes: Uint32Array;
  size: number;
  /** Of the edges' plane. */
  planeNormal: Float64Array;
  /** Whether they bound cells, and so face outward. */
  isBoundary: boolean;
}

const spokes = [0, 1, 2].map(() => new Float64Array(3));

export class Shells {
  private readonly shellOfFacet: Uint32Array;
  /** What each encloses, with the sign of its normals. NaN if it is open, or faces both ways. */
  private readonly measures: Float64Array;
  private readonly boxes: Float64Array;

  constructor({ points, nodes, size, planeNormal }: ShellFacets, neighbours: Int32Array) {
    const sets = new DisjointSets(nodes.length / size);
    neighbours.forEach((other, at) => other >= 0 && sets.join(Math.floor(at / size), other));
    const { setOfItem, count } = sets.number();
    this.shellOfFacet = setOfItem;
    this.measures = new Float64Array(count);
    this.boxes = new Float64Array(6 * count);
    for (let shell = 0; shell < count; shell++) emptyBox(this.boxes, 6 * shell);

    const at = (facet: number, corner: number): number => 3 * nodes[size * facet + (corner % size)];
    const agrees = (facet: number, corner: number, other: number): boolean => {
      const back = neighbours.subarray(size * other).indexOf(facet);
      return size === 2 ? back !== corner : at(facet, corner + 1) === at(other, back + 2);
    };
    setOfItem.forEach((shell, facet) => {
      spokes[2].set(planeNormal);
      for (let k = 0; k < size; k++) {
        growBox(this.boxes, 6 * shell, points, at(facet, k));
        between(points, at(sets.find(facet), 0), at(facet, k), spokes[k]);
        const other = neighbours[size * facet + k];
        if (other < 0 || !agrees(facet, k, other)) this.measures[shell] = NaN;
      }
      cross(spokes[0], spokes[1], spokes[0]);
      this.measures[shell] += dot(spokes[0], 0, spokes[2], 0);
    });
  }

  /** 1 if a facet faces out of its shell, -1 if into it, and NaN if that cannot be told. */
  outwardSign(facet: number): number {
    return Math.sign(this.measures[this.shellOfFacet[facet]]);
  }

  /** Whether two facets are on different shells, of which one's box holds the other's. */
  mayBeNested(a: number, b: number, margin: number): boolean {
    const { boxes, shellOfFacet } = this;
    const spans = (outer: number, inner: number): boolean =>
      boxes[outer] <= boxes[inner] + margin && boxes[outer + 3] >= boxes[inner + 3] - margin;
    const holds = (outer: number, inner: number): boolean =>
      [0, 1, 2].every((k) => spans(outer + k, inner + k));
    const [one, other] = [6 * shellOfFacet[a], 6 * shellOfFacet[b]];
    return one !== other && (holds(one, other) || holds(other, one));
  }
}
