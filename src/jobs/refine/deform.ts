// Moves the inside with the walls, and takes back what would spoil a cell.
import { NONE } from '../../cpu/topology.js';
import { wallFollower } from '../../engine/deform/follow-walls.js';
import { drawBack } from '../../engine/deform/untangle.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { isPositive3, orientation2 } from '../../math/predicates.js';
import { distance } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { cellBlocks, cellDimension, type Mesh } from '../../mesh/mesh.js';
import type { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import { CORNER_SIMPLICES, SHAPES } from '../../mesh/shapes.js';
import type { RefinedWalls } from './walls.js';

/** What a node keeps of its way at each step back. */
const SHARES = [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 0];

export async function moveInterior(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  { patchIds, facets }: RefinedWalls,
  patches: Patches,
  pause: (share: number) => Promise<void>,
): Promise<void> {
  const size = cellDimension(mesh);
  const hasMoved = (node: number): boolean => distance(points, 3 * node, straight, 3 * node) > 0;
  const isOnBend = (node: number): boolean =>
    patches.isCurved[patchIds[node]] === 1 &&
    patchIds[node] < patches.triangleCount === (size === 3);
  const moved: Uint32Array[] = [];
  for (let at = 0; at < facets.length; at += size) {
    const nodes = facets.subarray(at, at + size);
    if (nodes.some(hasMoved) && nodes.some(isOnBend)) moved.push(nodes);
  }
  const projector = new Projector(patches);
  // The walls' own shifts are read from a copy, since nodes on flat walls move meanwhile.
  await wallFollower(Lagrange.of(size - 1, 1), moved, { points, straight, bent: points.slice() })({
    from: 0,
    to: patchIds.length,
    isFree: (node) => patchIds[node] === NONE || patches.isCurved[patchIds[node]] === 0,
    snap: (point, node) => patchIds[node] !== NONE && projector.snap(point, patchIds[node]),
    pause: (node) => pause(node / patchIds.length),
  });
}

/** Draws nodes back toward their straight places until no corner of a cell has turned over. Flags those. */
export function keepValid(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  periodic: PeriodicPairs,
): Uint8Array {
  const from = points.slice();
  const hasMoved = new Uint8Array(points.length / 3).map(
    (_, node) => +(distance(from, 3 * node, straight, 3 * node) > 0),
  );
  const steps = drawBack({ points, straight, from }, SHARES, periodic, (drawn) => {
    const isSuspect = drawn ? new Uint8Array(hasMoved.length) : hasMoved;
    drawn?.forEach((node) => (isSuspect[node] = 1));
    const atFault: number[] = [];
    for (const { type, nodes } of cellBlocks(mesh)) {
      const size = SHAPES[type].corners;
      for (let first = 0; first < nodes.length; first += size) {
        let isChanged = 0;
        for (let at = first; at < first + size; at++) isChanged |= isSuspect[nodes[at]];
        const hasTurned = (corners: number[]): boolean =>
          !isUpright(points, nodes, first, corners) && isUpright(straight, nodes, first, corners);
        if (isChanged && CORNER_SIMPLICES[type]!.some(hasTurned))
          atFault.push(...nodes.subarray(first, first + size));
      }
    }
    return atFault;
  });
  return steps.map((count, node) => +(count > 0) & hasMoved[node]);
}

function isUpright(
  points: Float64Array,
  nodes: Uint32Array,
  first: number,
  corners: number[],
): boolean {
  const a = 3 * nodes[first + corners[0]];
  const b = 3 * nodes[first + corners[1]];
  const c = 3 * nodes[first + corners[2]];
  return corners.length === 3
    ? orientation2(points, a, b, c) > 0
    : isPositive3(points, a, b, c, 3 * nodes[first + corners[3]]);
}
