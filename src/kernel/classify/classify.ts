import type { DisjointSets } from '../../math/disjoint-sets.js';
import { distance, growBox } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { ClosestPoints } from '../project/nearest.js';
import { patchVertex, type Patches } from '../surrogate/patches.js';
import { Matcher } from './matcher.js';
import { CHORD_SHARE, type Nearness } from './nearness.js';

/** The patch under each triangle, or -1 for one inside the domain that the CAD knows nothing of. */
export function classifyTriangles(
  patches: Patches,
  { points, triangles }: Skeleton,
  isOuter: Uint8Array,
  closest: { ofVertices: ClosestPoints; ofMiddles: ClosestPoints },
  nearness: Nearness,
): { patchIds: Int32Array; joined: DisjointSets } {
  const { ofVertices, ofMiddles } = closest;
  const matcher = new Matcher(patches, points, triangles);
  const patchIds = ofMiddles.patchIds.map((middlePatch, t) => {
    const corners = [0, 1, 2].map((k) => triangles.node(t, k));
    if (corners.some((v) => ofVertices.distances[v] > nearness.reach(v, ofVertices.patchIds[v])))
      return -1;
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

/** The patches on each segment. */
export function patchesOfSegments({ network }: Patches): number[][] {
  const { patchVertices, segmentVertices, points } = network;
  const { start, items } = incidence(patchVertices, 3, points.length / 3);
  return Array.from(network.curveOfSegment, (_, segment) => {
    const [a, b] = segmentVertices.subarray(2 * segment, 2 * segment + 2);
    return [...items.subarray(start[a], start[a + 1])].filter((patch) =>
      patchVertices.subarray(3 * patch, 3 * patch + 3).includes(b),
    );
  });
}

/** Whether a vertex is on its nearest curve, and not merely on a face close beside it. */
export function isOnCurve(
  vertex: number,
  onCurves: ClosestPoints,
  onFaces: ClosestPoints | null,
  nearness: Nearness,
): boolean {
  const patch = onCurves.patchIds[vertex];
  const gap = onCurves.distances[vertex];
  if (!onFaces) return gap <= nearness.reach(vertex, patch);
  const offFaces = onFaces.distances[vertex];
  if (offFaces > nearness.reach(vertex, onFaces.patchIds[vertex])) return false;
  // A vertex on a chord of the curve can lie exactly on a flat face beside it.
  const beside = Math.min(0.1 * nearness.shortest[vertex], nearness.reach(vertex, patch));
  return gap <= 3 * offFaces + nearness.uncertainty(patch) + beside;
}

/** The segment under each edge, or -1 for one that is on no curve of the CAD. */
export function classifyEdges(
  patches: Patches,
  { points, edges }: Skeleton,
  closest: { onCurves: ClosestPoints; onFaces: ClosestPoints | null; ofMiddles: ClosestPoints },
  nearness: Nearness,
): { patchIds: Int32Array; joined: DisjointSets } {
  const { onCurves, onFaces, ofMiddles } = closest;
  const matcher = new Matcher(patches, points, edges);
  const patchIds = ofMiddles.patchIds.map((middlePatch, edge) => {
    const [a, b] = [edges.node(edge, 0), edges.node(edge, 1)];
    if (!isOnCurve(a, onCurves, onFaces, nearness) || !isOnCurve(b, onCurves, onFaces, nearness))
      return -1;
    // The sag of a third of a circle.
    const sag = 0.3 * distance(points, 3 * a, points, 3 * b);
    if (ofMiddles.distances[edge] > sag + onCurves.distances[a] + onCurves.distances[b]) return -1;
    return matcher.match(edge, onCurves, middlePatch);
  });
  matcher.settle(patchIds, onCurves, nearness);
  return { patchIds, joined: matcher.joined };
}

/**
 * For each of the skeleton's vertices, the corner of the network that it stands for, or -1. A
 * junction of the CAD's curves takes the nearest in reach; any other must be right on one.
 */
export function matchCorners(
  patches: Patches,
  { points }: Skeleton,
  vertices: Uint32Array,
  isJunction: Uint8Array,
  nearness: Nearness,
): Int32Array {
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
