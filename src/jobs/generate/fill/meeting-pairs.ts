import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { simplicesMeet } from '../../../math/intersections.js';
import { findCrossings } from '../../../mesh/intersections/crossings.js';

/**
 * The pairs of a surface's triangles and edges that meet where they share no vertex, by exact signs.
 * No cells fit a boundary that so much as touches itself.
 */
export function meetingPairs(
  { topology, vertices: { records } }: WorkMesh,
  suspects: Iterable<number>,
): number[][] {
  const { nodes, simplexSlots: count } = topology;
  const sizeOf = (simplex: number): number => topology.sizeOf(simplex);
  const offsetsOf = (simplex: number): number[] =>
    topology.cornersOf(simplex).map((vertex) => STRIDE * vertex);
  return findCrossings(
    { points: records, stride: STRIDE, nodes, width: 3, count, sizeOf },
    (simplex, other) => simplicesMeet(records, offsetsOf(simplex), offsetsOf(other)),
    suspects,
  );
}
