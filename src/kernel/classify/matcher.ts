import { DisjointSets } from '../../math/disjoint-sets.js';
import {
  addScaled,
  between,
  copy,
  distance,
  dot,
  normalise,
  triangleNormal,
} from '../../math/vector.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import type { SimplexList } from '../../mesh/features/skeleton.js';
import type { ClosestPoints } from '../project/nearest.js';
import { Projector } from '../project/projector.js';
import type { Patches } from '../surrogate/patches.js';
import type { Nearness } from './nearness.js';

/** The middles of simplices, as points. */
export function middlePoints(points: Float64Array, list: SimplexList): Float64Array {
  const middles = new Float64Array(3 * list.count);
  const { size } = list;
  const nodes = list.nodes.view();
  nodes.forEach((v, at) => addScaled(middles, 3 * Math.floor(at / size), 1 / size, points, 3 * v));
  return middles;
}

/** Which patch each simplex of a list lies on, by the closest points of its vertices and of its middle. */
export class Matcher {
  /** Entities that one simplex spans, and that must therefore be treated as one. */
  readonly joined: DisjointSets;
  private readonly projector: Projector;
  private readonly middles: Float64Array;
  private readonly point = new Float64Array(3);

  constructor(
    patches: Patches,
    private readonly points: Float64Array,
    private readonly list: SimplexList,
  ) {
    this.projector = new Projector(patches);
    this.joined = new DisjointSets(patches.boxes.length / 6);
    this.middles = middlePoints(points, list);
  }

  /** The best of the entities that are nearest to a vertex or to the middle. */
  match(simplex: number, ofVertices: ClosestPoints, middlePatch: number): number {
    const { entityOfPatch } = this.projector.patches;
    let best = middlePatch;
    let least = NaN;
    for (let k = 0; k < this.list.size; k++) {
      const start = ofVertices.patchIds[this.list.node(simplex, k)];
      if (entityOfPatch[start] === entityOfPatch[best]) continue;
      if (Number.isNaN(least)) least = this.misfit(simplex, best);
      const patch = this.under(simplex, start);
      const misfit = this.misfit(simplex, patch);
      if (misfit < least) [best, least] = [patch, misfit];
    }
    return best;
  }

  /** The patch under the simplex's middle, on the entity of `start`. */
  private under(simplex: number, start: number): number {
    copy(this.middles, 3 * simplex, this.point, 0);
    return this.projector.walk(this.point, start);
  }

  /** Vertices tell the two sides of a thin edge apart; the middle and the normal decide where they cannot. */
  private misfit(simplex: number, patch: number): number {
    let sum = 0.1 * this.gap(this.middles, simplex, patch);
    for (let k = 0; k < this.list.size; k++)
      sum += this.gap(this.points, this.list.node(simplex, k), patch);
    return sum * (2 - this.facing(simplex, patch));
  }

  /** The unsigned cosine between a simplex and a patch. */
  facing(simplex: number, patch: number): number {
    const { point, points, list } = this;
    const at = (corner: number): number => 3 * list.node(simplex, corner);
    if (list.size === 3) triangleNormal(points, at(0), at(1), at(2), point);
    else between(points, at(0), at(1), point);
    normalise(point);
    return Math.abs(dot(point, 0, this.projector.patches.directions, 3 * patch));
  }

  /**
   * Offers each simplex its neighbours' entities, and then joins those that one still spans. Where
   * two bodies' faces coincide, noise would choose between them, so a tie goes to the first.
   */
  settle(patchIds: Int32Array, ofVertices: ClosestPoints, nearness: Nearness): void {
    const { entityOfPatch, boxes } = this.projector.patches;
    const { size } = this.list;
    const across = facetNeighbours(this.list.nodeArray(), size, this.points.length / 3);
    // Each simplex's own: that of a far field would outweigh the whole of a small face.
    const biases = Float64Array.from(patchIds, (patch) =>
      patch < 0 ? 0 : nearness.uncertainty(patch) / boxes.length,
    );
    const queue = Array.from(patchIds.keys());
    for (let from = queue.pop(); from !== undefined; from = queue.pop()) {
      for (const other of across.subarray(size * from, size * (from + 1))) {
        if (other < 0 || patchIds[from] < 0 || patchIds[other] < 0) continue;
        const order = entityOfPatch[patchIds[other]] - entityOfPatch[patchIds[from]];
        if (order === 0) continue;
        const patch = this.under(other, patchIds[from]);
        // Each change lowers a simplex's misfit plus a bias for its entity, so the offers end.
        if (
          this.misfit(other, patchIds[other]) - this.misfit(other, patch) + order * biases[other] <=
          0
        )
          continue;
        patchIds[other] = patch;
        queue.push(other);
      }
    }
    patchIds.forEach(
      (patch, simplex) => patch >= 0 && this.joinSpanned(simplex, patch, ofVertices, nearness),
    );
  }

  /** Joins the patch's entity with those of the simplex's vertices that are clearly not on it. */
  private joinSpanned(
    simplex: number,
    patch: number,
    ofVertices: ClosestPoints,
    nearness: Nearness,
  ): void {
    const { entityOfPatch } = this.projector.patches;
    for (let k = 0; k < this.list.size; k++) {
      const v = this.list.node(simplex, k);
      const own = ofVertices.patchIds[v];
      if (entityOfPatch[own] === entityOfPatch[patch]) continue;
      const allowed =
        2 * ofVertices.distances[v] + nearness.uncertainty(patch) + 0.02 * nearness.shortest[v];
      if (this.gap(this.points, v, patch) > allowed)
        this.joined.join(entityOfPatch[own], entityOfPatch[patch]);
    }
  }

  private gap(points: Float64Array, item: number, patch: number): number {
    copy(points, 3 * item, this.point, 0);
    this.projector.walk(this.point, patch);
    return distance(this.point, 0, this.projector.foot, 0);
  }
}
