import { CavitasError } from '../../core/error.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { dot } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import type { Background } from '../../mesh/background.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import { findCurves } from '../../mesh/features/curves.js';
import { findFaces } from '../../mesh/features/faces.js';
import { listedCorners, type Features } from '../../mesh/features/features.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { featureCosineOf } from '../../mesh/features/turns.js';
import {
  emptyFeet,
  NearestFinder,
  type ClosestPointSearch,
  type Feet,
} from '../project/nearest.js';
import { networkFromFeatures } from '../surrogate/from-facets/network-from-facets.js';
import { mergeNetworks } from '../surrogate/merge-networks.js';
import type { Network } from '../surrogate/network.js';
import { atlasOf, type Atlas } from '../surrogate/patches.js';
import type { Binding } from './classification.js';
import {
  classifyEdges,
  classifyTriangles,
  isOnCurve,
  matchCorners,
  patchesOfSegments,
} from './classify.js';
import { middlePoints } from './matcher.js';
import { Nearness } from './nearness.js';
import { outerFacets, refuseIfOff, releaseFarField } from './outer-facets.js';

/**
 * Ties a mesh's boundary to CAD by position alone. Faces or curves that one element spans become
 * one. What the CAD lacks, such as a far field, an inner interface or a change of tag within a face,
 * is curved from the mesh itself. Facets with `innerTag` border frozen layers, not the outside.
 * `outer` marks the facets on the outside, where the background has no cells to tell by.
 */
export async function bindToGeometry(
  background: Background,
  skeleton: Skeleton,
  network: Network,
  {
    featureAngle,
    innerTag,
    outer,
  }: { featureAngle?: number; innerTag?: number; outer?: Uint8Array },
  findClosest: ClosestPointSearch,
): Promise<Binding> {
  const { points, triangles, edges } = skeleton;
  const cad = atlasOf(network);
  const isPlanar = triangles.count === 0;
  if ((isPlanar ? network.curveOfSegment : network.faceOfPatch).length === 0) {
    throw new CavitasError(
      'invalid-geometry',
      `the geometry has no ${isPlanar ? 'curves' : 'faces'} for the mesh to lie on.`,
    );
  }
  const nearness = new Nearness(cad, skeleton);
  const vertices = flagged(Uint8Array.from(nearness.longest, (length) => +(length > 0)));
  const isOuter = (outer ?? outerFacets(background, skeleton)).map(
    (is, facet) => is & +((isPlanar ? edges : triangles).tags.items[facet] !== innerTag),
  );
  const search = new Search(cad, points, vertices, findClosest);
  const cosine = featureCosineOf(featureAngle);

  const onFaces = isPlanar ? null : await search.vertices((chart) => chart < cad.patchCount);
  const first = onFaces ?? (await search.vertices((chart) => chart >= cad.patchCount));
  releaseFarField(cad, skeleton, isOuter, first, nearness);
  refuseIfOff(cad, skeleton, isOuter, first, nearness);
  const onPatches = onFaces
    ? classifyTriangles(
        cad,
        skeleton,
        isOuter,
        { ofVertices: onFaces, ofMiddles: await search.more(middlePoints(points, triangles)) },
        nearness,
      )
    : { charts: new Int32Array(0), joined: new DisjointSets(cad.boxes.length / 6) };

  // A curve between two faces that have become one is gone; a crease within one face is not.
  const faceOf = (patch: number): number => onPatches.joined.find(network.faceOfPatch[patch]);
  const sides = patchesOfSegments(cad);
  const isInner = (segment: number): boolean =>
    sides[segment].length === 2 && faceOf(sides[segment][0]) === faceOf(sides[segment][1]);
  const keepsSegment = (segment: number): boolean => {
    const [a, b] = sides[segment];
    return (
      !isInner(segment) ||
      network.faceOfPatch[a] === network.faceOfPatch[b] ||
      dot(cad.directions, 3 * a, cad.directions, 3 * b) < cosine
    );
  };
  const isKept = (chart: number): boolean =>
    chart >= cad.patchCount && keepsSegment(chart - cad.patchCount);
  const onCurves = sides.some((_, segment) => keepsSegment(segment))
    ? await search.vertices(isKept)
    : null;
  const isOnCrease = (v: number): boolean =>
    onCurves !== null &&
    isInner(onCurves.charts[v] - cad.patchCount) &&
    isOnCurve(v, onCurves, onFaces, nearness);
  const faces = findFaces(skeleton, featureAngle, {
    faceOfTriangle: onPatches.charts.map((chart) => (chart < 0 ? -1 : faceOf(chart))),
    isCrease: (a, b) => isOnCrease(a) && isOnCrease(b),
  });
  const onSegments = onCurves
    ? classifyEdges(
        cad,
        skeleton,
        { onCurves, onFaces, ofMiddles: await search.more(middlePoints(points, edges)) },
        nearness,
      )
    : { charts: new Int32Array(edges.count).fill(-1), joined: onPatches.joined };

  const curveOf = (chart: number): number =>
    chart < 0 ? -1 : onSegments.joined.find(cad.entityOfChart[chart]);
  const { isJunction, isKnown } = junctionsOf(
    skeleton,
    onPatches.charts,
    onSegments.charts.map(curveOf),
  );
  const cornerOfVertex = matchCorners(cad, skeleton, vertices, isJunction, nearness);
  // A corner whose curves have gone has gone with them. One that never had any is a tip.
  const isGone = new Uint8Array(network.points.length / 3);
  network.segmentVertices.forEach((v, at) => (isGone[v] |= +!keepsSegment(at >> 1)));
  const isCorner = listedCorners(background.mesh).map(
    (is, v) => is | isJunction[v] | +(cornerOfVertex[v] >= 0 && !isGone[cornerOfVertex[v]]),
  );
  const features = {
    ...skeleton,
    ...faces,
    ...findCurves(skeleton, faces, isCorner, featureAngle, isKnown),
  };
  cornerOfVertex.forEach((_, v) => isCorner[v] || (cornerOfVertex[v] = -1));

  const matched = new Set(cornerOfVertex);
  const merged = mergeNetworks([
    {
      network,
      keepsPatch: () => true,
      keepsSegment,
      keepsCorner: (corner) => matched.has(corner),
      joined: [onPatches.joined, onSegments.joined],
    },
    {
      network: networkFromFeatures(features),
      keepsPatch: (t) => onPatches.charts[t] < 0,
      keepsSegment: (e) => onSegments.charts[e] < 0,
      keepsCorner: () => true,
    },
  ]);
  const [ofCad, ofOwn] = merged.chartsOfOld;
  const binding = {
    features,
    atlas: atlasOf(merged.network),
    chartOfTriangle: onPatches.charts.map((chart, t) => (chart < 0 ? ofOwn[t] : ofCad[chart])),
    chartOfEdge: onSegments.charts.map((chart, e) =>
      chart < 0 ? ofOwn[triangles.count + e] : ofCad[chart],
    ),
    firstOwnPatch: cad.patchCount,
    cornerOfVertex,
  };
  supportOwnCurves(binding, features, onSegments.charts);
  faceLikeCharts(binding, features);
  return binding;
}

/** Closest points on one choice of charts after another. */
class Search {
  private readonly atlas: Atlas;
  private readonly points: Float64Array;
  private readonly chosen: Uint32Array;
  private readonly findClosest: ClosestPointSearch;
  private finder!: NearestFinder;

  constructor(
    atlas: Atlas,
    points: Float64Array,
    chosen: Uint32Array,
    findClosest: ClosestPointSearch,
  ) {
    this.atlas = atlas;
    this.points = points;
    this.chosen = chosen;
    this.findClosest = findClosest;
  }

  /** By vertex, but for the chosen ones only. */
  async vertices(isSearched: (chart: number) => boolean): Promise<Feet> {
    this.finder = new NearestFinder(
      this.atlas,
      Uint32Array.from(this.atlas.entityOfChart.keys()).filter(isSearched),
    );
    const found = await this.more(gatherRows(this.points, 3, this.chosen));
    const feet = emptyFeet(this.points.length / 3);
    this.chosen.forEach((v, i) => {
      feet.charts[v] = found.charts[i];
      feet.distances[v] = found.distances[i];
    });
    return feet;
  }

  /** On the charts that were last searched. */
  more(points: Float64Array): Promise<Feet> {
    return this.findClosest(this.finder, points);
  }
}

/** Where the edges change curve, and the vertices where the CAD's word stands for the angles'. */
function junctionsOf(
  { points, triangles, edges }: Skeleton,
  chartOfTriangle: Int32Array,
  curveOfEdge: Int32Array,
): { isJunction: Uint8Array; isKnown: Uint8Array } {
  const isJunction = new Uint8Array(points.length / 3);
  const isKnown = new Uint8Array(isJunction.length).fill(1);
  const curveAt = new Int32Array(isJunction.length).fill(-2);
  triangles.nodes
    .view()
    .forEach((v, at) => (isKnown[v] &= +(chartOfTriangle[Math.floor(at / 3)] >= 0)));
  edges.nodes.view().forEach((v, at) => {
    const curve = curveOfEdge[at >> 1];
    if (curveAt[v] !== -2 && curveAt[v] !== curve) isJunction[v] = 1;
    curveAt[v] = curve;
    isKnown[v] = +(curve >= 0);
  });
  return { isJunction, isKnown };
}

/** A curve that CAD lacks must still stay on the face that it crosses. */
function supportOwnCurves(
  { atlas, chartOfEdge, chartOfTriangle, firstOwnPatch }: Binding,
  { triangles, edges }: Features,
  cadChartOfEdge: Int32Array,
): void {
  const { start, items } = incidence(triangles.nodeArray(), 3, atlas.network.points.length / 3);
  cadChartOfEdge.forEach((chart, edge) => {
    const [a, b] = [edges.node(edge, 0), edges.node(edge, 1)];
    const isUnder = (t: number): boolean =>
      chartOfTriangle[t] < firstOwnPatch && triangles.cornerOf(t, b) >= 0;
    const under = chart < 0 ? items.subarray(start[a], start[a + 1]).find(isUnder) : undefined;
    if (under !== undefined) atlas.supports[chartOfEdge[edge]] = chartOfTriangle[under];
  });
}

/** Each face of the mesh goes by the vote of its triangles, since a thin one's normal can be anywhere. */
function faceLikeCharts(
  { atlas, chartOfTriangle }: Binding,
  { triangles, normals, faceOfTriangle, faceCount }: Features,
): void {
  const votes = new Float64Array(faceCount);
  faceOfTriangle.forEach(
    (face, t) => (votes[face] += dot(normals, 3 * t, atlas.directions, 3 * chartOfTriangle[t])),
  );
  faceOfTriangle.forEach((face, t) => votes[face] < 0 && triangles.reverseForNow(t));
}
