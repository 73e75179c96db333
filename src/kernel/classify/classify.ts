import type { DisjointSets } from '../../math/disjoint-sets.js';
import { distance, growBox } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import type { Feet } from '../project/nearest.js';
import { chartVertex, type Atlas } from '../surrogate/patches.js';
import { Matcher } from './matcher.js';
import { CHORD_SHARE, type Nearness } from './nearness.js';

/** The patch under each triangle, or -1 for one inside the domain that the CAD knows nothing of. */
export function classifyTriangles(
  atlas: Atlas,
  { points, triangles }: Skeleton,
  isOuter: Uint8Array,
  feet: { ofVertices: Feet; ofMiddles: Feet },
  nearness: Nearness,
): { charts: Int32Array; joined: DisjointSets } {
  const { ofVertices, ofMiddles } = feet;
  const matcher = new Matcher(atlas, points, triangles);
  const charts = ofMiddles.charts.map((middleChart, t) => {
    const corners = [0, 1, 2].map((k) => triangles.node(t, k));
    if (corners.some((v) => ofVertices.distances[v] > nearness.reach(v, ofVertices.charts[v])))
      return -1;
    const chart = matcher.match(t, ofVertices, middleChart);
    if (isOuter[t]) return chart;
    const isNear =
      ofMiddles.distances[t] < CHORD_SHARE * nearness.shortest[corners[0]] + nearness.blur(chart);
    return isNear && matcher.facing(t, chart) > 0.7 ? chart : -1;
  });
  matcher.settle(charts, ofVertices, nearness);
  return { charts, joined: matcher.joined };
}

/** The patches on each segment. */
export function patchesOfSegments({ network }: Atlas): number[][] {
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
  onCurves: Feet,
  onFaces: Feet | null,
  nearness: Nearness,
): boolean {
  const chart = onCurves.charts[vertex];
  const gap = onCurves.distances[vertex];
  if (!onFaces) return gap <= nearness.reach(vertex, chart);
  const offFaces = onFaces.distances[vertex];
  if (offFaces > nearness.reach(vertex, onFaces.charts[vertex])) return false;
  // A vertex on a chord of the curve can lie exactly on a flat face beside it.
  const beside = Math.min(0.1 * nearness.shortest[vertex], nearness.reach(vertex, chart));
  return gap <= 3 * offFaces + nearness.blur(chart) + beside;
}

/** The segment under each edge, or -1 for one that is on no curve of the CAD. */
export function classifyEdges(
  atlas: Atlas,
  { points, edges }: Skeleton,
  feet: { onCurves: Feet; onFaces: Feet | null; ofMiddles: Feet },
  nearness: Nearness,
): { charts: Int32Array; joined: DisjointSets } {
  const { onCurves, onFaces, ofMiddles } = feet;
  const matcher = new Matcher(atlas, points, edges);
  const charts = ofMiddles.charts.map((middleChart, edge) => {
    const [a, b] = [edges.node(edge, 0), edges.node(edge, 1)];
    if (!isOnCurve(a, onCurves, onFaces, nearness) || !isOnCurve(b, onCurves, onFaces, nearness))
      return -1;
    // The sag of a third of a circle.
    const sag = 0.3 * distance(points, 3 * a, points, 3 * b);
    if (ofMiddles.distances[edge] > sag + onCurves.distances[a] + onCurves.distances[b]) return -1;
    return matcher.match(edge, onCurves, middleChart);
  });
  matcher.settle(charts, onCurves, nearness);
  return { charts, joined: matcher.joined };
}

/**
 * For each of the skeleton's vertices, the corner of the network that it stands for, or -1. A
 * junction of the CAD's curves takes the nearest in reach; any other must be right on one.
 */
export function matchCorners(
  atlas: Atlas,
  { points }: Skeleton,
  vertices: Uint32Array,
  isJunction: Uint8Array,
  nearness: Nearness,
): Int32Array {
  const { network } = atlas;
  const cornerOfVertex = new Int32Array(points.length / 3).fill(-1);
  const chartAt = new Int32Array(network.points.length / 3);
  for (let chart = atlas.chartCount - 1; chart >= 0; chart--) {
    for (let k = 0; k < (chart < atlas.patchCount ? 3 : 2); k++)
      chartAt[chartVertex(atlas, chart, k)] = chart;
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
    const chart = chartAt[nearest];
    const reach = isJunction[vertex]
      ? 2 * nearness.reach(vertex, chart)
      : nearness.blur(chart) + 0.02 * nearness.shortest[vertex];
    const rank = least / reach - isJunction[vertex];
    if (least <= reach && rank < (claims.get(nearest)?.rank ?? Infinity))
      claims.set(nearest, { vertex, rank });
  }
  for (const [corner, { vertex }] of claims) cornerOfVertex[vertex] = corner;
  return cornerOfVertex;
}
