// Gives new elements the tags that the old ones had on the same faces and edges.
import { growBox } from '../../math/bounds.js';
import { addScaled, distance } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { DIMENSION_OF_TYPE, type Mesh } from '../../mesh/mesh.js';
import type { Feature } from '../compare/brep-topology.js';
import type { Matching } from '../compare/matching.js';

/** An old element: the face or edge under it, and its tag unless it was not listed. */
export interface Label {
  feature: number;
  nodes: ArrayLike<number>;
  tag?: number;
}

/**
 * The tag that the elements of a new face or edge were given.
 *
 * @example
 * for (const { dimension, number, tag } of report.newTags) console.log(dimension, number, tag);
 */
export interface NewTag {
  dimension: number;
  /** In the new model. */
  number: number;
  tag: number;
  name?: string;
}

export class Labeller {
  readonly newTags: NewTag[] = [];
  private readonly taken = new Set<number>();
  private readonly choosers = new Map<number, (middle: Float64Array) => number | undefined>();

  constructor(
    mesh: Mesh,
    private readonly points: Float64Array,
    private readonly dimension: number,
    private readonly labels: Label[],
    private readonly features: Feature[],
    private readonly matching: Matching,
  ) {
    for (const { type, tags } of mesh.elements)
      if (DIMENSION_OF_TYPE[type] === dimension) tags.forEach((tag) => this.taken.add(tag));
  }

  /** For an element on a feature of the new model; none if the old mesh listed none there. */
  tagAt(feature: number, middle: Float64Array): number | undefined {
    if (!this.choosers.has(feature)) this.choosers.set(feature, this.chooserOf(feature));
    return this.choosers.get(feature)!(middle);
  }

  private chooserOf(feature: number): (middle: Float64Array) => number | undefined {
    const partners = this.matching.oldOfFresh[feature];
    const own = this.labels.filter((label) => partners.includes(label.feature));
    if (own.length === 0) {
      const isListed = this.taken.size > 0 && (partners.length === 0 || this.dimension > 1);
      const tag = isListed ? this.claim(feature) : undefined;
      return () => tag;
    }
    if (own.every(({ tag }) => tag === own[0].tag)) return () => own[0].tag;

    const middles = new Float64Array(3 * own.length);
    own.forEach(({ nodes }, i) => {
      for (const node of Array.from(nodes))
        addScaled(middles, 3 * i, 1 / nodes.length, this.points, 3 * node);
    });
    const tree = new BoxTree(Uint32Array.from(own.keys()), (i, box, at) =>
      growBox(box, at, middles, 3 * i),
    );
    return (middle) => {
      let [nearest, least] = [0, Infinity];
      tree.nearest(middle, (i) => {
        const gap = distance(middles, 3 * i, middle, 0);
        if (gap < least) [nearest, least] = [i, gap];
        return least;
      });
      return own[nearest].tag;
    };
  }

  /** The feature's own number, if the mesh does not use it. */
  private claim(feature: number): number {
    const { number, name } = this.features[feature];
    const { dimension, taken, newTags } = this;
    const earlier = newTags.find((entry) => entry.number === number);
    if (earlier) return earlier.tag;
    const tag = taken.has(number) ? [...taken].reduce((a, b) => Math.max(a, b)) + 1 : number;
    taken.add(tag);
    newTags.push({ dimension, number, tag, ...(name && { name }) });
    return tag;
  }
}
