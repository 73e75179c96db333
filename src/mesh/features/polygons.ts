// A surface's coplanar triangles, joined into the polygons that its author drew.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { distance } from '../../math/vector.js';
import { roundingOf } from '../precision.js';
import { facingSide, nextCorner, previousCorner, type Skeleton } from './skeleton.js';

/** A polygon this much wider than all the facets beside it is no facet of a curved surface. */
const PLATE_WIDTH_RATIO = 4;
/** In radians: the turns inside a flat that was once in single precision, and the least at its border. */
const [NEARLY_LEVEL, PLAIN_TURN] = [1e-4, 3e-3];

/** Unit normals that differ by no more than this are one. */
export const NO_TURN = 1e-10;

/** A skeleton's triangles, while they are being cut into faces. */
export interface Facets extends Skeleton {
  /** The triangle across the side opposite each corner, or -1 where the face ends. */
  across: Int32Array;
  /** Of unit length, one for each triangle. */
  normals: Float64Array;
  areas: Float64Array;
}

export interface Polygons {
  polygonOf: Uint32Array;
  count: number;
}

export function sideLength({ points, triangles }: Skeleton, side: number): number {
  const nodes = triangles.nodes.items;
  return distance(points, 3 * nodes[nextCorner(side)], points, 3 * nodes[previousCorner(side)]);
}

/** The turn at a side, over what an error of `precision` in the vertices could make of it. */
export function turnOverNoise(facets: Facets, side: number, precision: number): number {
  const { across, normals, triangles } = facets;
  const turn = distance(normals, side - (side % 3), normals, 3 * across[side]);
  if (turn <= NO_TURN) return 0;
  const facing = facingSide(triangles, side, across[side]);
  return turn / (precision * (tiltPerError(facets, side) + tiltPerError(facets, facing)));
}

function tiltPerError(facets: Facets, side: number): number {
  const rest = sideLength(facets, nextCorner(side)) + sideLength(facets, previousCorner(side));
  return rest / facets.areas[(side / 3) | 0];
}

/** `isLevel` says whether the two triangles at a side are coplanar. */
export function polygonsOf(
  { triangles, across }: Facets,
  isLevel: (side: number) => boolean,
): Polygons {
  const polygons = new DisjointSets(triangles.count);
  across.forEach((other, side) => {
    const t = Math.floor(side / 3);
    if (other > t && isLevel(side)) polygons.join(t, other);
  });
  const { setOfItem: polygonOf, count } = polygons.number();
  return { polygonOf, count };
}

/**
 * Names the plate that each triangle is in, or -1. A plate is an exact polygon that is meant to be
 * flat: it has a vertex inside, or is much wider than its neighbours.
 */
export function findPlates(facets: Facets): Int32Array {
  const rounding = roundingOf(facets.points);
  const polygons = polygonsOf(facets, (side) => turnOverNoise(facets, side, rounding) <= 1);
  const isPlate = flagPlates(facets, polygons);
  return new Int32Array(polygons.polygonOf).map((p) => (isPlate[p] ? p : -1));
}

/**
 * The same for a rounded file, or a mesh that was made on one, whose flats are flat only to that file's
 * precision. Unlike a patch of a finely meshed curved face, such a plate turns plainly all round its border.
 */
export function findInexactPlates(facets: Facets): Int32Array {
  const { across, normals } = facets;
  const turnAt = (side: number): number =>
    distance(normals, side - (side % 3), normals, 3 * across[side]);
  const polygons = polygonsOf(facets, (side) => turnAt(side) < NEARLY_LEVEL);
  const { polygonOf } = polygons;
  const isPlate = flagPlates(facets, polygons);
  across.forEach((other, side) => {
    const polygon = polygonOf[Math.floor(side / 3)];
    if (other >= 0 && polygonOf[other] !== polygon && turnAt(side) < PLAIN_TURN)
      isPlate[polygon] = 0;
  });
  return new Int32Array(polygonOf).map((p) => (isPlate[p] ? p : -1));
}

function flagPlates(facets: Facets, polygons: Polygons): Uint8Array {
  const { across, areas } = facets;
  const { polygonOf, count } = polygons;
  const area = new Float64Array(count);
  const members = new Uint32Array(count);
  const uncutBorder = new Float64Array(count);
  polygonOf.forEach((polygon, t) => {
    area[polygon] += areas[t];
    members[polygon]++;
    for (let side = 3 * t; side < 3 * t + 3; side++) {
      if (across[side] >= 0 && polygonOf[across[side]] !== polygon)
        uncutBorder[polygon] += sideLength(facets, side);
    }
  });
  const width = area.map((value, polygon) => value / uncutBorder[polygon]);
  const isWide = new Uint8Array(count).map((_, polygon) => Number(members[polygon] > 1));
  across.forEach((other, side) => {
    const polygon = polygonOf[Math.floor(side / 3)];
    if (other < 0 || polygonOf[other] === polygon) return;
    if (width[polygon] < PLATE_WIDTH_RATIO * width[polygonOf[other]]) isWide[polygon] = 0;
  });
  return withInnerVertex(facets, polygons).map((hasInside, polygon) => hasInside | isWide[polygon]);
}

function withInnerVertex(
  { points, triangles, across }: Facets,
  { polygonOf, count }: Polygons,
): Uint8Array {
  const nodes = triangles.nodes.view();
  const isOnBorder = new Uint8Array(points.length / 3);
  across.forEach((other, side) => {
    if (other >= 0 && polygonOf[other] === polygonOf[Math.floor(side / 3)]) return;
    isOnBorder[nodes[nextCorner(side)]] = isOnBorder[nodes[previousCorner(side)]] = 1;
  });
  const hasInside = new Uint8Array(count);
  nodes.forEach((vertex, corner) => {
    if (!isOnBorder[vertex]) hasInside[polygonOf[Math.floor(corner / 3)]] = 1;
  });
  return hasInside;
}
