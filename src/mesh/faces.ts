import { DisjointSets } from '../math/disjoint-sets.js';
import { IntList } from '../math/int-list.js';
import { boxAround, distance, dot, normalise, triangleNormal } from '../math/vector.js';
import { facetNeighbours, incidence } from './adjacency.js';
import { noisyCreases } from './noisy-creases.js';
import type { SimplexList, Skeleton } from './skeleton.js';

/** A skeleton's triangles, cut into smooth faces. */
export interface Faces {
  /** The triangle across the side opposite each corner, or -1 where the face ends. */
  across: Int32Array;
  /** Of unit length, one a triangle. */
  normals: Float64Array;
  faceOfTriangle: Uint32Array;
  faceCount: number;
  /** The corners of triangles that meet at a vertex with no feature between them form a fan. */
  fanOfCorner: Uint32Array;
  fanCount: number;
}

/** A flat stretch this much wider than all the facets beside it is no facet of a curved surface. */
const PLATE_WIDTH_RATIO = 4;

/** What CAD says of a skeleton, in place of a guess from its angles. */
export interface KnownFaces {
  /** Negative where the triangle is on no face of the CAD. */
  faceOfTriangle: Int32Array;
  /** Whether an edge inside one face lies on one of its creases. */
  isCrease(a: number, b: number): boolean;
}

/**
 * Cuts at borders, junctions, changes of tag and listed edges; and where the CAD says, or else at
 * creases and around flat plates. Orients each face, and adds the cuts to the edges.
 */
export function findFaces(skeleton: Skeleton, featureCosine: number, known?: KnownFaces): Faces {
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
  const isNoise = noisyCreases(skeleton, across, isSharp, featureCosine);
  cutWhere((t, other, side) => isSharp(t, other) && !isNoise[side]);
  const plateOf = findPlates(skeleton, across, normals, areas);
  cutWhere((t, other) => !isKnown(t) && plateOf[t] !== plateOf[other]);
  addCuts(skeleton, across);
  return { across, normals, ...group(triangles, across) };
}

export function endsOf(triangles: SimplexList, side: number): [number, number] {
  const t = Math.floor(side / 3);
  return [triangles.node(t, side + 1), triangles.node(t, side + 2)];
}

/** The side of the triangle `other` that lies along `side`. */
export function facingSide(triangles: SimplexList, side: number, other: number): number {
  const [a, b] = endsOf(triangles, side);
  return 3 * other + 3 - triangles.cornerOf(other, a) - triangles.cornerOf(other, b);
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

/** How far a point can lie off a plane or a line through nothing but rounding. */
export function roundingOf(points: Float64Array): number {
  return 16 * Number.EPSILON * Math.max(...boxAround(points).map(Math.abs));
}

/**
 * Names the plate that each triangle is in, or -1. A plate is a coplanar stretch that is meant to
 * be flat: it has a vertex inside, or is much wider than its neighbours.
 */
function findPlates(
  { points, triangles }: Skeleton,
  across: Int32Array,
  normals: Float64Array,
  areas: Float64Array,
): Int32Array {
  const rounding = roundingOf(points);
  const lengthOf = (side: number): number => {
    const [a, b] = endsOf(triangles, side);
    return distance(points, 3 * a, points, 3 * b);
  };
  const tiltOf = (t: number): number =>
    (rounding * (lengthOf(3 * t) + lengthOf(3 * t + 1))) / areas[t];
  const stretches = new DisjointSets(triangles.count);
  across.forEach((other, side) => {
    const t = Math.floor(side / 3);
    if (other <= t) return;
    const turn = distance(normals, 3 * t, normals, 3 * other);
    if (turn <= 1e-10 || turn <= tiltOf(t) + tiltOf(other)) stretches.join(t, other);
  });
  const { setOfItem: stretchOf, count } = stretches.number();

  const area = new Float64Array(count);
  const members = new Uint32Array(count);
  const softBorder = new Float64Array(count);
  const isOnBorder = new Uint8Array(points.length / 3);
  stretchOf.forEach((stretch, t) => {
    area[stretch] += areas[t];
    members[stretch]++;
    for (let side = 3 * t; side < 3 * t + 3; side++) {
      if (across[side] >= 0 && stretchOf[across[side]] === stretch) continue;
      for (const end of endsOf(triangles, side)) isOnBorder[end] = 1;
      if (across[side] >= 0) softBorder[stretch] += lengthOf(side);
    }
  });
  const width = area.map((value, stretch) => value / softBorder[stretch]);
  const hasInside = new Uint8Array(count);
  const isWide = Uint8Array.from(members, (size) => Number(size > 1));
  across.forEach((other, side) => {
    const stretch = stretchOf[Math.floor(side / 3)];
    if (!isOnBorder[triangles.nodes.items[side]]) hasInside[stretch] = 1;
    if (other < 0 || stretchOf[other] === stretch) return;
    if (width[stretch] < PLATE_WIDTH_RATIO * width[stretchOf[other]]) isWide[stretch] = 0;
  });
  return Int32Array.from(stretchOf, (s) => (hasInside[s] || isWide[s] ? s : -1));
}

/** Adds each cut side to the edges once, however many triangles meet there. */
function addCuts({ points, triangles, edges }: Skeleton, across: Int32Array): void {
  const { start, items } = incidence(triangles.nodeArray(), 3, points.length / 3);
  across.forEach((other, side) => {
    if (other >= 0) return;
    const ends = endsOf(triangles, side);
    const around = items.subarray(start[ends[0]], start[ends[0] + 1]);
    const first = around.find((t) => triangles.cornerOf(t, ends[1]) >= 0);
    if (first === Math.floor(side / 3)) edges.include(ends);
  });
}

function group(triangles: SimplexList, across: Int32Array): Omit<Faces, 'across' | 'normals'> {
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
