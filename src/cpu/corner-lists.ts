// Edges, triangles and tetrahedra as short lists of vertices, for the steps that are not hot.
import { orientation2, orientation3 } from '../math/predicates.js';
import { NONE, type Topology } from './topology.js';
import { STRIDE } from './vertices.js';

/** The signed area of a triangle in the plane, or the volume of a tetrahedron. */
export function measureOf(records: Float64Array, corners: number[]): number {
  const [a, b, c] = [STRIDE * corners[0], STRIDE * corners[1], STRIDE * corners[2]];
  if (corners.length === 3) return orientation2(records, a, b, c) / 2;
  return orientation3(records, a, b, c, STRIDE * corners[3]) / 6;
}

/** A simplex other than `except` that has an edge or a triangle; or NONE. */
export function holderOf(
  topology: Topology,
  [a, b, c = b]: number[],
  except: number = NONE,
): number {
  return topology.holderOf(a, b, c, except);
}

/** The boundary facet or the feature edge that has just these corners; or NONE. */
export function boundaryOn(topology: Topology, corners: number[]): number {
  const isIt = (simplex: number): boolean =>
    topology.sizeOf(simplex) === corners.length &&
    corners.every((vertex) => topology.cornerBit(simplex, vertex));
  return topology.ballOf(corners[0]).find(isIt) ?? NONE;
}

/** Whether an edge, or a triangle's side, runs from `a` to `b`. */
export function runsFrom(topology: Topology, simplex: number, a: number, b: number): boolean {
  const [first, second] = [topology.cornerBit(simplex, a), topology.cornerBit(simplex, b)];
  return second === (first === 4 ? 1 : 2 * first);
}

export function simplicesIn(topology: Topology): number[] {
  const slots = [...Array(topology.simplexSlots).keys()];
  return slots.filter((simplex) => topology.sizeOf(simplex) > 0);
}
