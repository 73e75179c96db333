import { dot, triangleNormal } from '../../math/vector.js';

/** Triangles as a file lists them, with no vertex shared. */
export interface StlFacets {
  /** Nine coordinates each. */
  corners: Float64Array;
  /** The place of each one's solid among the groups. */
  places: Int32Array;
  notes: string[];
}

/** The unit normal of the triangle whose corners are `corners[at]` and the two after it. */
export function unitNormal(
  points: Float64Array,
  corners: Uint32Array,
  at: number,
  normal: Float64Array,
): void {
  const length = doubledArea(points, corners[at], corners[at + 1], corners[at + 2], normal);
  for (let k = 0; k < 3; k++) normal[k] = length > 0 && length < Infinity ? normal[k] / length : 0;
}

/** Fills `normal` with the cross product of the sides from `a` to `b` and to `c`, and gives its length. */
export function doubledArea(
  points: Float64Array,
  a: number,
  b: number,
  c: number,
  normal: Float64Array,
): number {
  triangleNormal(points, 3 * a, 3 * b, 3 * c, normal);
  return Math.sqrt(dot(normal, 0, normal, 0));
}
