import { DisjointSets } from '../../math/disjoint-sets.js';
import { IntList } from '../../math/int-list.js';
import { distance, dot, normalise, triangleNormal } from '../../math/vector.js';
import { facetNeighbours, incidence } from '../adjacency.js';
import { loneRidges } from './lone-ridges.js';
import { noisyCreases } from './noisy-creases.js';
import { findInexactPlates, findPlates, NO_TURN, type Facets } from './polygons.js';
import { cutSides, endsOf, facingSide, nextCorner, previousCorner } from './skeleton.js';
import type { SimplexList, Skeleton } from './skeleton.js';
import { featureCosineOf } from './turns.js';

/** A skeleton's triangles, cut into smooth faces. */
export interface Faces extends Pick<Facets, 'across' | 'normals'> {
  faceOfTriangle: Uint32Array;
  faceCount: number;
  /** Of the sharpest turn that may be smooth. */
  featureCosine: number;
  /** If so, a gentler turn is smooth whatever lies beside it. */
  isAngleGiven: boolean;
  /** Whether the triangles of each face are coplanar. Such faces hide no plates, ridges or tips. */
  areAllFlat: boolean;
  /** The corners of triangles that meet at a vertex with no feature between them form a fan. */
  fanOfCorner: Uint32Array;
  fanCount: number;
}

/** What CAD says of a skeleton, in place of a guess from its angles. */
export interface KnownFaces {
  /** Negative where the triangle is on no face of the CAD. */
  faceOfTriangle: Int32Array;
  /** Whether the edge between two triangles of one face lies on one of its creases. */
  isCrease(ends: number[], triangle: number, other: number): boolean;
}

/**
 * Cuts at borders, junctions, changes of tag and listed edges; and where the CAD says, or else at
 * creases and around flat plates. With no angle given, it also cuts at turns that stand alone.
 * Orients each face, and adds the cuts to the edges.
 */
export function findFaces(skeleton: Skeleton, featureAngle?: number, known?: KnownFaces): Faces {
  const featureCosine = featureCosineOf(featureAngle);
  const isKnown = (t: number): boolean => known !== undefined && known.faceOfTriangle[t] >= 0;
  const { points, triangles, edges } = skeleton;
  const across = facetNeighbours(triangles.nodeArray(), 3, points.length / 3);
  const cutWhere = (isFeature: (t: number, other: number, side: number) => boolean): void => {
    for (let side = 0; side < across.length; side++) {
      const other = across[side];
      const t = (side / 3) | 0;
      if (other > t && isFeature(t, other, side))
        across[side] = across[facingSide(triangles, side, other)] = -1;
    }
  };
  if (known) {
    const { faceOfTriangle } = known;
    cutWhere(
      (t, other, side) =>
        faceOfTriangle[t] !== faceOfTriangle[other] ||
        known.isCrease(endsOf(triangles, side), t, other),
    );
  }
  cutWhere(
    (t, other, side) =>
      !triangles.areAlike(t, other) ||
      (edges.count > 0 && edges.indexOf(endsOf(triangles, side)) >= 0),
  );
  if (!areAllConsistent(triangles, across)) {
    orient(triangles, across);
    cutWhere((_, other, side) => !isConsistent(triangles, side, other));
  }

  const normals = new Float64Array(3 * triangles.count);
  const areas = new Float64Array(triangles.count);
  measureTriangles(skeleton, normals, areas);
  const isAngleGiven = featureAngle !== undefined;
  const isSharp = (t: number, other: number): boolean =>
    !isKnown(t) && dot(normals, 3 * t, normals, 3 * other) < featureCosine;
  const facets = { ...skeleton, across, normals, areas };
  const uncut = across.slice();
  const isNoise = noisyCreases(facets, isSharp, featureCosine);
  cutWhere((t, other, side) => isSharp(t, other) && !isNoise[side]);
  const areAllFlat = areCoplanar(across, normals);
  const cutAround = (plateOf: Int32Array): void =>
    cutWhere((t, other) => !isKnown(t) && plateOf[t] !== plateOf[other]);
  if (!areAllFlat) cutAround(findPlates(facets));
  if (!areAllFlat && !isAngleGiven && (!known || known.faceOfTriangle.some((face) => face < 0))) {
    cutAround(findInexactPlates(facets));
    for (const ridges of loneRidges(facets, uncut))
      cutWhere((t, _, side) => !isKnown(t) && ridges.has(side));
  }
  addCuts(skeleton, across);
  return { across, normals, featureCosine, isAngleGiven, areAllFlat, ...group(triangles, across) };
}

function measureTriangles(
  { points, triangles }: Skeleton,
  normals: Float64Array,
  areas: Float64Array,
): void {
  const nodes = triangles.nodes.items;
  for (let t = 0, at = 0; t < areas.length; t++, at += 3) {
    triangleNormal(points, 3 * nodes[at], 3 * nodes[at + 1], 3 * nodes[at + 2], normals, at);
    areas[t] = normalise(normals, at) / 2;
  }
}

/** At every side that is not cut. */
function areCoplanar(across: Int32Array, normals: Float64Array): boolean {
  for (let side = 0; side < across.length; side++) {
    const own = side - (side % 3);
    if (3 * across[side] > own && !(distance(normals, own, normals, 3 * across[side]) <= NO_TURN))
      return false;
  }
  return true;
}

function areAllConsistent(triangles: SimplexList, across: Int32Array): boolean {
  for (let side = 0; side < across.length; side++) {
    if (3 * across[side] > side && !isConsistent(triangles, side, across[side])) return false;
  }
  return true;
}

function isConsistent(triangles: SimplexList, side: number, other: number): boolean {
  const nodes = triangles.nodes.items;
  return nodes[nextCorner(side)] === nodes[previousCorner(facingSide(triangles, side, other))];
}

/** Each connected piece follows its first triangle, which keeps the input's own convention. */
function orient(triangles: SimplexList, across: Int32Array): void {
  const isSeen = new Uint8Array(triangles.count);
  const queue = new IntList();
  for (let seed = 0, head = 0; seed < triangles.count; seed++) {
    if (!isSeen[seed]) queue.push(seed);
    isSeen[seed] = 1;
    for (; head < queue.length; head++) {
      const t = queue.items[head];
      for (let side = 3 * t; side < 3 * t + 3; side++) {
        const other = across[side];
        if (other < 0 || isSeen[other]) continue;
        isSeen[other] = 1;
        queue.push(other);
        if (isConsistent(triangles, side, other)) continue;
        triangles.reverse(other);
        across.subarray(3 * other, 3 * other + 2).reverse();
      }
    }
  }
}

/** Adds each cut side to the edges once, however many triangles meet there. */
function addCuts({ points, triangles, edges }: Skeleton, across: Int32Array): void {
  const balls = incidence(triangles.nodeArray(), 3, points.length / 3);
  for (const side of cutSides(across)) {
    const ends = endsOf(triangles, side);
    let i = balls.start[ends[0]];
    while (triangles.cornerOf(balls.items[i], ends[1]) < 0) i++;
    if (balls.items[i] === Math.floor(side / 3)) edges.include(ends);
  }
}

function group(
  triangles: SimplexList,
  across: Int32Array,
): Pick<Faces, 'faceOfTriangle' | 'faceCount' | 'fanOfCorner' | 'fanCount'> {
  const faces = new DisjointSets(triangles.count);
  const fans = new DisjointSets(3 * triangles.count);
  joinAcross(triangles, across, faces, fans);
  const { setOfItem: faceOfTriangle, count: faceCount } = faces.number();
  const { setOfItem: fanOfCorner, count: fanCount } = fans.number();
  return { faceOfTriangle, faceCount, fanOfCorner, fanCount };
}

/** The triangles at an uncut side are oriented alike, so it runs one way in each. */
function joinAcross(
  triangles: SimplexList,
  across: Int32Array,
  faces: DisjointSets,
  fans: DisjointSets,
): void {
  for (let side = 0; side < across.length; side++) {
    const other = across[side];
    if (3 * other <= side) continue;
    const facing = facingSide(triangles, side, other);
    faces.join((side / 3) | 0, other);
    fans.join(nextCorner(side), previousCorner(facing));
    fans.join(previousCorner(side), nextCorner(facing));
  }
}
