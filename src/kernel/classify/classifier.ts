import { growBox } from '../../math/bounds.js';
import type { DisjointSets } from '../../math/disjoint-sets.js';
import { greatestBy } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import type { SimplexList, Skeleton } from '../../mesh/features/skeleton.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { emptyClosestPoints, type ClosestPoints } from '../project/nearest.js';
import { patchVertex, type Patches } from '../surrogate/patches.js';
import { Matcher } from './matcher.js';
import { misplacement } from './misplacement.js';
import { CHORD_SHARE, Nearness } from './nearness.js';

/** The patch under each simplex of a list, or -1; and the entities that one simplex spans. */
export interface Matched {
  patchIds: Int32Array;
  joined: DisjointSets;
}

/**
 * Says what of the CAD a mesh's boundary lies on, by position alone. Its user finds the closest
 * points, so that a job can do that on its device.
 */
export class Classifier {
  readonly nearness: Nearness;
  /** The vertices of the skeleton's simplices, and their coordinates. */
  readonly vertices: Uint32Array;
  readonly places: Float64Array;
  /** The triangles, or in a plane the edges. */
  readonly facets: SimplexList;

  /** `isOuter` marks the facets that have the outside on one side. */
  constructor(
    readonly patches: Patches,
    readonly skeleton: Skeleton,
    private readonly isOuter: Uint8Array,
  ) {
    this.nearness = new Nearness(patches, skeleton);
    this.vertices = flagged(Uint8Array.from(this.nearness.longest, (length) => +(length > 0)));
    this.places = gatherRows(skeleton.points, 3, this.vertices);
    this.facets = skeleton.triangles.count > 0 ? skeleton.triangles : skeleton.edges;
  }

  /** The closest points of `places`, listed by vertex. */
  byVertex(found: ClosestPoints): ClosestPoints {
    const closest = emptyClosestPoints(this.skeleton.points.length / 3);
    this.vertices.forEach((vertex, i) => {
      closest.patchIds[vertex] = found.patchIds[i];
      closest.distances[vertex] = found.distances[i];
    });
    return closest;
  }

  touches(vertex: number, closest: ClosestPoints): boolean {
    return closest.distances[vertex] <= this.nearness.reach(vertex, closest.patchIds[vertex]);
  }

  /** A triangle inside the domain that the CAD knows nothing of gets no patch. */
  matchTriangles(ofVertices: ClosestPoints, ofMiddles: ClosestPoints): Matched {
    const { patches, nearness, isOuter } = this;
    const { points, triangles } = this.skeleton;
    const matcher = new Matcher(patches, points, triangles);
    const patchIds = ofMiddles.patchIds.map((middlePatch, t) => {
      const corners = [0, 1, 2].map((k) => triangles.node(t, k));
      if (corners.some((v) => !this.touches(v, ofVertices))) return -1;
      const patch = matcher.match(t, ofVertices, middlePatch);
      if (isOuter[t]) return patch;
      const isNear =
        ofMiddles.distances[t] <
        CHORD_SHARE * nearness.shortest[corners[0]] + nearness.uncertainty(patch);
      return isNear && matcher.facing(t, patch) > 0.7 ? patch : -1;
    });
    matcher.settle(patchIds, ofVertices, nearness);
    return { patchIds, joined: matcher.joined };
  }

  /** Whether a vertex is on its nearest curve, and not merely on a face close beside it. */
  isOnCurve(vertex: number, onCurves: ClosestPoints, onFaces: ClosestPoints | null): boolean {
    if (!onFaces) return this.touches(vertex, onCurves);
    if (!this.touches(vertex, onFaces)) return false;
    const { nearness } = this;
    const patch = onCurves.patchIds[vertex];
    // A vertex on a chord of the curve can lie exactly on a flat face beside it.
    const beside = Math.min(0.1 * nearness.shortest[vertex], nearness.reach(vertex, patch));
    const reach = 3 * onFaces.distances[vertex] + nearness.uncertainty(patch) + beside;
    return onCurves.distances[vertex] <= reach;
  }

  /** An edge that is on no curve of the CAD gets no segment. */
  matchEdges(
    onCurves: ClosestPoints,
    onFaces: ClosestPoints | null,
    ofMiddles: ClosestPoints,
  ): Matched {
    const { patches, nearness } = this;
    const { points, edges } = this.skeleton;
    const matcher = new Matcher(patches, points, edges);
    const patchIds = ofMiddles.patchIds.map((middlePatch, edge) => {
      const [a, b] = [edges.node(edge, 0), edges.node(edge, 1)];
      if (!this.isOnCurve(a, onCurves, onFaces) || !this.isOnCurve(b, onCurves, onFaces)) return -1;
      // The sag of a third of a circle.
      const sag = 0.3 * distance(points, 3 * a, points, 3 * b);
      if (ofMiddles.distances[edge] > sag + onCurves.distances[a] + onCurves.distances[b])
        return -1;
      return matcher.match(edge, onCurves, middlePatch);
    });
    matcher.settle(patchIds, onCurves, nearness);
    return { patchIds, joined: matcher.joined };
  }

  /**
   * For each of the skeleton's vertices, the corner of the network that it stands for, or -1. A
   * junction of the CAD's curves takes the nearest in reach; any other must be right on one.
   */
  matchCorners(isJunction: Uint8Array): Int32Array {
    const { patches, nearness, vertices } = this;
    const { points } = this.skeleton;
    const { network } = patches;
    const cornerOfVertex = new Int32Array(points.length / 3).fill(-1);
    const patchAt = new Int32Array(network.points.length / 3);
    for (let patch = patches.patchCount - 1; patch >= 0; patch--) {
      for (let k = 0; k < (patch < patches.triangleCount ? 3 : 2); k++)
        patchAt[patchVertex(patches, patch, k)] = patch;
    }
    const tree = new BoxTree(network.corners, (corner, box, at) =>
      growBox(box, at, network.points, 3 * corner),
    );
    const claims = new Map<number, { vertex: number; rank: number }>();
    for (const vertex of vertices) {
      const place = points.subarray(3 * vertex, 3 * vertex + 3);
      let nearest = -1;
      let least = Infinity;
      tree.nearest(place, (corner) => {
        const gap = distance(network.points, 3 * corner, place, 0);
        if (gap < least) [nearest, least] = [corner, gap];
        return least;
      });
      if (nearest < 0) break;
      const patch = patchAt[nearest];
      const reach = isJunction[vertex]
        ? 2 * nearness.reach(vertex, patch)
        : nearness.uncertainty(patch) + 0.02 * nearness.shortest[vertex];
      const rank = least / reach - isJunction[vertex];
      if (least <= reach && rank < (claims.get(nearest)?.rank ?? Infinity))
        claims.set(nearest, { vertex, rank });
    }
    for (const [corner, { vertex }] of claims) cornerOfVertex[vertex] = corner;
    return cornerOfVertex;
  }

  /** Throws for the furthest of some vertices that should lie on the CAD and do not, if there are any. */
  refuseStrays(strays: number[], { distances }: ClosestPoints): void {
    if (strays.length === 0) return;
    const worst = greatestBy(strays, (vertex) => distances[vertex]);
    throw misplacement(this.skeleton.points, this.patches.network.points, worst, distances[worst]);
  }
}
