import { Moves } from '../cpu/moves.js';
import type { Operator } from '../cpu/operator.js';
import { NONE } from '../cpu/topology.js';
import { STRIDE } from '../cpu/vertices.js';
import { IntList, IntSet } from '../math/int-list.js';
import { addScaled, copy, distance } from '../math/vector.js';
import { FROZEN } from '../mesh/features/skeleton.js';
import { roundingOf } from '../mesh/precision.js';

/** How many rings of vertices give way, in one try after another. */
const RINGS = [0, 2, 6, 20, 60];

/**
 * Puts the boundary's vertices on the geometry. Where that would invert a cell, the vertices
 * behind move with them. Returns the places of those that could still not be put there.
 */
export function snap(operator: Operator, cornerOfVertex: Int32Array | null): number[][] {
  const { mesh } = operator;
  const { count, records } = mesh.vertices;
  const targets = new Float64Array(3 * count);
  const rounding = 4 * roundingOf(mesh.patches.network.points);
  const isOff = (v: number): boolean => distance(targets, 3 * v, records, STRIDE * v) > rounding;
  const target = new Float64Array(3);
  let left: number[] = [];
  for (let v = 0; v < count; v++) {
    if (!findTarget(operator, v, cornerOfVertex?.[v] ?? NONE, target)) continue;
    copy(target, 0, targets, 3 * v);
    if (isOff(v)) left.push(v);
  }
  const moves = new Moves(operator);
  for (const rings of RINGS) {
    moves.begin();
    displace(operator, moves, left, targets, rings);
    moves.settle(0);
    left = left.filter(isOff);
  }
  return left.map((v) => [...records.subarray(STRIDE * v, STRIDE * v + 3)]);
}

/** False for a vertex that is inside the domain, or frozen. */
export function findTarget(
  { mesh, projector }: Operator,
  vertex: number,
  corner: number,
  out: Float64Array,
): boolean {
  const { topology, patches } = mesh;
  const { pool, ballStart, ballSize, patchIds, roles } = topology;
  let patch = NONE;
  for (const simplex of pool.subarray(ballStart[vertex], ballStart[vertex] + ballSize[vertex])) {
    if (roles[simplex] & FROZEN) return false;
    // Segments come after triangles, and the CAD's before the mesh's own.
    const other = patchIds[simplex];
    const areSegments = Math.min(other, patch) >= patches.triangleCount;
    if (areSegments ? other < patch : other > patch) patch = other;
  }
  if (patch === NONE) return false;
  copy(mesh.vertices.records, STRIDE * vertex, out, 0);
  if (corner === NONE) projector.snap(out, patch);
  else copy(patches.network.points, 3 * corner, out, 0);
  return true;
}

/** Each vertex behind follows the nearest of the moved ones, the less the more rings lie between. */
function displace(
  { mesh, projector }: Operator,
  moves: Moves,
  snapped: number[],
  targets: Float64Array,
  rings: number,
): void {
  const { records, freedom, count } = mesh.vertices;
  const shifts = new Float64Array(3 * count);
  const point = new Float64Array(3);
  const reached = new IntSet();
  const neighbours = new IntList();
  for (const v of snapped) {
    reached.add(v);
    copy(targets, 3 * v, shifts, 3 * v);
    addScaled(shifts, 3 * v, -1, records, STRIDE * v);
    moves.record(v, records, STRIDE * v);
    copy(targets, 3 * v, records, STRIDE * v);
  }
  for (let ring = 1, at = 0; ring <= rings; ring++) {
    for (const end = reached.length; at < end; at++) {
      const from = reached.items[at];
      mesh.neighboursOf(from, neighbours);
      for (const v of neighbours.view()) {
        if (freedom[v] === 0 || !reached.add(v)) continue;
        copy(shifts, 3 * from, shifts, 3 * v);
        moves.record(v, records, STRIDE * v);
        copy(records, STRIDE * v, point, 0);
        addScaled(point, 0, Math.min(1, (2 * (rings + 1 - ring)) / (rings + 1)), shifts, 3 * v);
        const carrier = mesh.carrierOf(v);
        if (carrier !== NONE) projector.snap(point, mesh.topology.patchIds[carrier]);
        copy(point, 0, records, STRIDE * v);
      }
    }
  }
}
