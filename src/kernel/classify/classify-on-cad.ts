import { CavitasError } from '../../core/error.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { dot } from '../../math/vector.js';
import { incidence } from '../../mesh/adjacency.js';
import type { Background } from '../../mesh/background.js';
import { findCurves } from '../../mesh/features/curves.js';
import { findFaces } from '../../mesh/features/faces.js';
import { listedCorners, type Features } from '../../mesh/features/features.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { featureCosineOf } from '../../mesh/features/turns.js';
import { NearestFinder, type ClosestPoints, type ClosestPointSearch } from '../project/nearest.js';
import { patchesFromFeatures } from '../surrogate/from-facets/network-from-facets.js';
import { mergeNetworks } from '../surrogate/merge-networks.js';
import type { Network } from '../surrogate/network.js';
import { patchesOf, patchesOfSegments } from '../surrogate/patches.js';
import type { Classification } from './classification.js';
import { Classifier } from './classifier.js';
import { middlePoints } from './matcher.js';
import { outerFacets, releaseFarField } from './outer-facets.js';

/**
 * Ties a mesh's boundary to CAD by position alone. Faces or curves that one element spans become
 * one. What the CAD lacks, such as a far field, an inner interface or a change of tag within a face,
 * is curved from the mesh itself. Facets with `innerTag` border frozen layers, not the outside.
 * `outer` marks the facets on the outside, where the background has no cells to tell by.
 */
export async function classifyOnCad(
  background: Background,
  skeleton: Skeleton,
  network: Network,
  options: { featureAngle?: number; innerTag?: number; outer?: Uint8Array },
  findClosest: ClosestPointSearch,
): Promise<Classification> {
  const { featureAngle, innerTag, outer } = options;
  const { points, triangles, edges } = skeleton;
  const cad = patchesOf(network);
  const isPlanar = triangles.count === 0;
  if ((isPlanar ? network.curveOfSegment : network.faceOfPatch).length === 0) {
    const message = `the geometry has no ${isPlanar ? 'curves' : 'faces'} for the mesh to lie on.`;
    throw new CavitasError('invalid-geometry', message);
  }

  const isOuter = (outer ?? outerFacets(background, skeleton)).map(
    (is, facet) => is & +((isPlanar ? edges : triangles).tags.items[facet] !== innerTag),
  );
  const classifier = new Classifier(cad, skeleton, isOuter);
  const finderOn = (isSearched: (patch: number) => boolean): NearestFinder =>
    new NearestFinder(cad, Uint32Array.from(cad.entityOfPatch.keys()).filter(isSearched));
  const closestBy = async (finder: NearestFinder): Promise<ClosestPoints> =>
    classifier.byVertex(await findClosest(finder, classifier.places));
  const cosine = featureCosineOf(featureAngle);

  const finder = finderOn((patch) => patch >= cad.triangleCount === isPlanar);
  const closest = await closestBy(finder);
  const symmetry = releaseFarField(classifier, isOuter, closest);
  const { nodes, size } = classifier.facets;
  const outerVertices = [...nodes.view()].filter((_, at) => isOuter[Math.floor(at / size)]);
  const strays = outerVertices.filter((v) => !classifier.touches(v, closest));
  classifier.refuseStrays(strays, closest);
  const onFaces = isPlanar ? null : closest;
  const onPatches = onFaces
    ? classifier.matchTriangles(onFaces, await findClosest(finder, middlePoints(points, triangles)))
    : { patchIds: new Int32Array(0), joined: new DisjointSets(cad.boxes.length / 6) };

  // A curve between two faces that have become one is gone; a crease within one face is not.
  const faceOf = (patch: number): number => onPatches.joined.find(network.faceOfPatch[patch]);
  const sides = patchesOfSegments(cad);
  const isInner = (segment: number): boolean =>
    sides[segment].length === 2 && faceOf(sides[segment][0]) === faceOf(sides[segment][1]);
  const keepsSegment = (segment: number): boolean => {
    const [a, b] = sides[segment];
    if (!isInner(segment) || network.faceOfPatch[a] === network.faceOfPatch[b]) return true;
    return dot(cad.directions, 3 * a, cad.directions, 3 * b) < cosine;
  };
  const isKept = (patch: number): boolean =>
    patch >= cad.triangleCount && keepsSegment(patch - cad.triangleCount);
  const curveFinder = sides.some((_, segment) => keepsSegment(segment)) ? finderOn(isKept) : null;
  const onCurves = curveFinder && (await closestBy(curveFinder));
  const shareFace = ([a, b]: number[]): boolean =>
    network.faceOfPatch[a] === network.faceOfPatch[b];
  const isCrease = (ends: number[], ...beside: number[]): boolean => {
    if (!onCurves) return false;
    const inner = ends.map((v) => onCurves.patchIds[v] - cad.triangleCount).filter(isInner);
    if (inner.length === 0 || !ends.every((v) => classifier.isOnCurve(v, onCurves, onFaces)))
      return false;
    // Beside a thin edge many vertices seem to lie on it, and at its end another curve is as near.
    if (!shareFace(beside.map((t) => onPatches.patchIds[t]))) return true;
    return inner.length === 2 && inner.every((segment) => shareFace(sides[segment]));
  };
  const faces = findFaces(skeleton, featureAngle, {
    faceOfTriangle: onPatches.patchIds.map((patch) => (patch < 0 ? -1 : faceOf(patch))),
    isCrease,
  });
  const ofMiddles = curveFinder && (await findClosest(curveFinder, middlePoints(points, edges)));
  const onSegments = onCurves
    ? classifier.matchEdges(onCurves, onFaces, ofMiddles!)
    : { patchIds: new Int32Array(edges.count).fill(-1), joined: onPatches.joined };

  const curveOf = (patch: number): number =>
    patch < 0 ? -1 : onSegments.joined.find(cad.entityOfPatch[patch]);
  const curveOfEdge = onSegments.patchIds.map(curveOf);
  const { isJunction, isKnown } = junctionsOf(skeleton, onPatches.patchIds, curveOfEdge);
  const cornerOfVertex = classifier.matchCorners(isJunction);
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
      network: patchesFromFeatures(features).network,
      keepsPatch: (t) => onPatches.patchIds[t] < 0,
      keepsSegment: (e) => onSegments.patchIds[e] < 0,
      keepsCorner: () => true,
    },
  ]);
  const [ofCad, ofOwn] = merged.patchesOfOld;
  const classification = {
    features,
    patches: patchesOf(merged.network),
    patchOfTriangle: onPatches.patchIds.map((patch, t) => (patch < 0 ? ofOwn[t] : ofCad[patch])),
    patchOfEdge: onSegments.patchIds.map((patch, e) =>
      patch < 0 ? ofOwn[triangles.count + e] : ofCad[patch],
    ),
    firstOwnPatch: cad.triangleCount,
    cornerOfVertex,
  };
  supportOwnCurves(classification, features, onSegments.patchIds, new Set(symmetry));
  orientLikePatches(classification, features);
  return classification;
}

/** Where the edges change curve, and the vertices where the CAD decides that, and not the angles. */
function junctionsOf(
  { points, triangles, edges }: Skeleton,
  patchOfTriangle: Int32Array,
  curveOfEdge: Int32Array,
): { isJunction: Uint8Array; isKnown: Uint8Array } {
  const isJunction = new Uint8Array(points.length / 3);
  const isKnown = new Uint8Array(isJunction.length).fill(1);
  const curveAt = new Int32Array(isJunction.length).fill(-2);
  triangles.nodes
    .view()
    .forEach((v, at) => (isKnown[v] &= +(patchOfTriangle[Math.floor(at / 3)] >= 0)));
  edges.nodes.view().forEach((v, at) => {
    const curve = curveOfEdge[at >> 1];
    if (curveAt[v] !== -2 && curveAt[v] !== curve) isJunction[v] = 1;
    curveAt[v] = curve;
    isKnown[v] = +(curve >= 0);
  });
  return { isJunction, isKnown };
}

/** A curve that CAD lacks must still stay on the face that it crosses, or else in its symmetry plane. */
function supportOwnCurves(
  { patches, patchOfEdge, patchOfTriangle, firstOwnPatch }: Classification,
  { triangles, edges }: Features,
  cadPatchOfEdge: Int32Array,
  symmetry: Set<number>,
): void {
  const { start, items } = incidence(triangles.nodeArray(), 3, patches.network.points.length / 3);
  cadPatchOfEdge.forEach((patch, edge) => {
    const [a, b] = [edges.node(edge, 0), edges.node(edge, 1)];
    const beside = items
      .subarray(start[a], start[a + 1])
      .filter((t) => triangles.cornerOf(t, b) >= 0);
    if (patch >= 0 || beside.some((t) => symmetry.has(t))) return;
    const under = beside.find((t) => patchOfTriangle[t] < firstOwnPatch);
    if (under !== undefined) patches.supports[patchOfEdge[edge]] = patchOfTriangle[under];
  });
}

/** Each face of the mesh goes by the vote of its triangles, since a thin one's normal can be anywhere. */
function orientLikePatches(
  { patches, patchOfTriangle }: Classification,
  { triangles, normals, faceOfTriangle, faceCount }: Features,
): void {
  const votes = new Float64Array(faceCount);
  faceOfTriangle.forEach(
    (face, t) => (votes[face] += dot(normals, 3 * t, patches.directions, 3 * patchOfTriangle[t])),
  );
  faceOfTriangle.forEach((face, t) => votes[face] < 0 && triangles.reverseForNow(t));
}
