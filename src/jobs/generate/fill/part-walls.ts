import { NO_SIZER, Operator } from '../../../cpu/operator.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { smallestSize } from '../../../kernel/surrogate/curvature.js';
import { simplicesMeet } from '../../../math/intersections.js';
import { distance } from '../../../math/vector.js';
import { findCrossings } from '../../../mesh/intersections/crossings.js';
import { crossingFault } from '../faults.js';

const MOST_ROUNDS = 30;
/** Refinement goes on to this share of the smallest size that curvature may ask for. */
const FINEST = 0.1;

/** A true crossing is a curve, along which the pairs multiply as they are split. */
const HOPELESS_GROWTH = 12;

/**
 * Chords can cross where their curved faces only come close. This splits them until they part, and
 * throws if they do not.
 */
export async function partWalls(
  mesh: WorkMesh,
  first: number[][],
  pause: () => Promise<void>,
): Promise<void> {
  const operator = new Operator(mesh, NO_SIZER);
  const { cavity, counts } = operator;
  const made: number[] = [];
  const { topology, vertices, patches } = mesh;
  const refine = (simplex: number, corners: number[]): boolean => {
    const patch = topology.patchIds[simplex];
    const { records } = vertices;
    const least = FINEST * smallestSize(patches, patches.entityOfPatch[patch], { tolerance: 0 });
    const edges = corners
      .map((a, k) => ({ a, b: corners[(k + 1) % corners.length] }))
      .map(({ a, b }) => ({ a, b, length: distance(records, STRIDE * a, records, STRIDE * b) }))
      .filter(({ length }) => length > least)
      .sort((one, other) => other.length - one.length);
    return edges.some(({ a, b }) => {
      if (!cavity.gather(a, b)) return true;
      if (!patches.isCurved[topology.patchIds[cavity.carrier]] && !patches.isCurved[patch])
        return false;
      operator.propose(a, b);
      if (!operator.split(a, b)) return false;
      made.push(...operator.made.view());
      return true;
    });
  };
  for (let pairs = first, round = 0; pairs.length > 0; round++) {
    const fault = crossingFault(mesh, pairs.flat());
    const crossing = [...new Set(pairs.flat())];
    const corners = crossing.map((simplex) => mesh.topology.cornersOf(simplex));
    const before = counts.splits;
    made.length = 0;
    crossing.forEach((simplex, i) => refine(simplex, corners[i]));
    const isHopeless = pairs.length > HOPELESS_GROWTH * (first.length + 20);
    if (counts.splits === before || round === MOST_ROUNDS || isHopeless) throw fault;
    pairs = meetingPairs(mesh, new Set([...crossing, ...made]));
    await pause();
  }
}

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
  const facets = { points: records, stride: STRIDE, nodes, width: 3, count, sizeOf };
  const meet = (one: number, other: number): boolean =>
    simplicesMeet(records, offsetsOf(one), offsetsOf(other));
  return findCrossings(facets, meet, suspects);
}
