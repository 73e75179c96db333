import { DisjointSets } from '../math/disjoint-sets.js';
import type { RigidMotion } from '../math/rigid-motion.js';

/** Lists of pairs of a node and its image, with the motion between them, for the jobs that move nodes. */
export class PeriodicPairs {
  private readonly families = new Map<number, number[]>();

  /** A motion is null where a list follows no rigid one. */
  constructor(
    readonly lists: Uint32Array[],
    private readonly motions: (RigidMotion | null)[],
  ) {
    const nodes = new Set(lists.flatMap((pairs) => [...pairs]));
    const sets = new DisjointSets([...nodes].reduce((most, node) => Math.max(most, node + 1), 0));
    this.forEach((source, image) => sets.join(source, image));
    for (const node of nodes) {
      const family = this.families.get(sets.find(node)) ?? [];
      family.push(node);
      this.families.set(sets.find(node), family).set(node, family);
    }
  }

  /** A node and all its images. */
  familyOf(node: number): number[] {
    return this.families.get(node) ?? [node];
  }

  /** `imageIn` gives the image of the source, where some points have that. */
  forEach(
    visit: (
      source: number,
      image: number,
      imageIn: ((points: Float64Array) => Float64Array) | null,
    ) => void,
  ): void {
    this.lists.forEach((pairs, list) => {
      const motion = this.motions[list];
      for (let at = 0; at < pairs.length; at += 2) {
        const imageIn = (points: Float64Array): Float64Array => {
          const point = points.slice(3 * pairs[at], 3 * pairs[at] + 3);
          motion!.apply(point);
          return point;
        };
        visit(pairs[at], pairs[at + 1], motion && imageIn);
      }
    });
  }
}
