import { DisjointSets } from '../../math/disjoint-sets.js';
import { IntList } from '../../math/int-list.js';
import { dot, normalise, triangleNormal } from '../../math/vector.js';
import { facetNeighbours, incidence, itemsAt } from '../adjacency.js';
import { loneRidges } from './lone-ridges.js';
import { noisyCreases } from './noisy-creases.js';
import { findInexactPlates, findPlates, type Facets } from './polygons.js';
import { endsOf, facingSide, type SimplexList, type Skeleton } from './skeleton.js';
import { featureCosineOf } from './turns.js';

/** A skeleton's triangles, cut into smooth faces. */
export interface Faces extends Pick<Facets, 'across' | 'normals'> {
  faceOfTriangle: Uint32Array;
  faceCount: number;
  /** Of the sharpest turn that may be smooth. */
  featureCosine: number;
  /** If so, a gentler turn is smooth whatever lies beside it. */
  isAngleGiven: boolean;
  /** The corners of triangles that meet at a vertex with no feature between them form a fan. */
  fanOfCorner: Uint32Array;
  fanCount: number;
}

/** What CAD says of a skeleton, in place of a guess from its angles. */
export interface KnownFaces {
  /** Negative where the triangle is on no face of the CAD. */
  faceOfTriangle: Int32Array;
  /** Whether an edge inside one face lies on one of its creases. */
  isCrease(a: number, b: number): boolean;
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
    across.forEach((other, side) => {
      const t = Math.floor(side / 3);
      if (other <= t || !isFeature(t, other, side)) return;
      across[side] = across[facingSide(triangles, side, other)] = -1;
    });
  };
  cutWhere((t, other, side) => {
    const ends = endsOf(triangles, side);
    if (known?.faceOfTriangle[t] !== known?.faceOfTriangle[other] || known?.isCrease(...ends))
      return true;
    return !triangles.areAlike(t, other) || edges.indexOf(ends) >= 0;
  });
  orient(triangles, across);
  cutWhere((_, other, side) => !isConsistent(triangles, side, other));

  const normals = new Float64Array(3 * triangles.count);
  const areas = new Float64Array(triangles.count).map((_, t) => {
    const at = (corner: number): number => 3 * triangles.node(t, corner);
    triangleNormal(points, at(0), at(1), at(2), normals, 3 * t);
    return normalise(normals, 3 * t) / 2;
  });
  const isSharp = (t: number, other: number): boolean =>
    !isKnown(t) && dot(normals, 3 * t, normals, 3 * other) < featureCosine;
  const facets = { ...skeleton, across, normals, areas };
  const uncut = across.slice();
  const isNoise = noisyCreases(facets, isSharp, featureCosine);
  cutWhere((t, other, side) => isSharp(t, other) && !isNoise[side]);
  const cutAround = (plateOf: Int32Array): void =>
    cutWhere((t, other) => !isKnown(t) && plateOf[t] !== plateOf[other]);
  cutAround(findPlates(facets));
  const isAngleGiven = featureAngle !== undefined;
  if (!isAngleGiven && (!known || known.faceOfTriangle.some((face) => face < 0))) {
    cutAround(findInexactPlates(facets));
    for (const ridges of loneRidges(facets, uncut))
      cutWhere((t, _, side) => !isKnown(t) && ridges.has(side));
  }
  addCuts(skeleton, across);
  return { across, normals, featureCosine, isAngleGiven, ...group(triangles, across) };
}

function isConsistent(triangles: SimplexList, side: number, other: number): boolean {
  return endsOf(triangles, side)[0] === endsOf(triangles, facingSide(triangles, side, other))[1];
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
  across.forEach((other, side) => {
    if (other >= 0) return;
    const ends = endsOf(triangles, side);
    const first = itemsAt(balls, ends[0]).find((t) => triangles.cornerOf(t, ends[1]) >= 0);
    if (first === Math.floor(side / 3)) edges.include(ends);
  });
}

function group(
  triangles: SimplexList,
  across: Int32Array,
): Pick<Faces, 'faceOfTriangle' | 'faceCount' | 'fanOfCorner' | 'fanCount'> {
  const faces = new DisjointSets(triangles.count);
  const fans = new DisjointSets(3 * triangles.count);
  across.forEach((other, side) => {
    const t = Math.floor(side / 3);
    if (other <= t) return;
    faces.join(t, other);
    for (const end of endsOf(triangles, side)) {
      fans.join(3 * t + triangles.cornerOf(t, end), 3 * other + triangles.cornerOf(other, end));
    }
  });
  const { setOfItem: faceOfTriangle, count: faceCount } = faces.number();
  const { setOfItem: fanOfCorner, count: fanCount } = fans.number();
  return { faceOfTriangle, faceCount, fanOfCorner, fanCount };
}
