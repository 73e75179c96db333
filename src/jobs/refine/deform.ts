// Moves the inside with the walls, and takes back what would spoil a cell.
import { NONE } from '../../cpu/topology.js';
import { wallFollower, type Followers } from '../../engine/deform/follow-walls.js';
import { drawBack } from '../../engine/deform/untangle.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { isPositive3, orientation2 } from '../../math/predicates.js';
import { distance } from '../../math/vector.js';
import { flagged, gatherRows } from '../../mesh/blocks.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { cellBlocks, cellDimension, type Mesh } from '../../mesh/mesh.js';
import type { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import { CORNER_SIMPLICES, SHAPES } from '../../mesh/shapes.js';
import type { RefinedWalls } from './walls.js';

/** What a node keeps of its way at each step back. */
export const SHARES = [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 0];

/** The nodes of the facets that the projection has bent, `size` for each. */
export function bentFacets(
  size: number,
  straight: Float64Array,
  points: Float64Array,
  { patchIds, facets }: RefinedWalls,
  patches: Patches,
): Uint32Array {
  const hasMoved = (node: number): boolean => distance(points, 3 * node, straight, 3 * node) > 0;
  const isOnBend = (node: number): boolean =>
    patches.isCurved[patchIds[node]] === 1 &&
    patchIds[node] < patches.triangleCount === (size === 3);
  const isBent = new Uint8Array(facets.length / size).map((_, facet) => {
    const nodes = facets.subarray(size * facet, size * (facet + 1));
    return +(nodes.some(hasMoved) && nodes.some(isOnBend));
  });
  return gatherRows(facets, size, flagged(isBent));
}

export function* rowsOf(nodes: Uint32Array, size: number): Iterable<Uint32Array> {
  for (let at = 0; at < nodes.length; at += size) yield nodes.subarray(at, at + size);
}

/** The nodes within the domain follow the walls, and so do those on flat walls, within them. */
export function followersAmong(patchIds: Int32Array, patches: Patches): Omit<Followers, 'pause'> {
  const projector = new Projector(patches);
  return {
    from: 0,
    to: patchIds.length,
    isFree: (node) => patchIds[node] === NONE || patches.isCurved[patchIds[node]] === 0,
    snap: (point, node) => patchIds[node] !== NONE && projector.snap(point, patchIds[node]),
  };
}

export async function moveInterior(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  walls: RefinedWalls,
  patches: Patches,
  pause: (share: number) => Promise<void>,
): Promise<void> {
  const size = cellDimension(mesh);
  const moved = [...rowsOf(bentFacets(size, straight, points, walls, patches), size)];
  // The walls' own shifts are read from a copy, since nodes on flat walls move meanwhile.
  await wallFollower(Lagrange.of(size - 1, 1), moved, { points, straight, bent: points.slice() })({
    ...followersAmong(walls.patchIds, patches),
    pause: (node) => pause(node / walls.patchIds.length),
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
  const atFault = faultFinder(mesh, straight, points);
  const steps = drawBack({ points, straight, from }, SHARES, periodic, atFault);
  return steps.map(
    (count, node) => +(count > 0 && distance(from, 3 * node, straight, 3 * node) > 0),
  );
}

/** Gives the function that lists the nodes of the cells which have turned over: of all, or of those at `drawn`. */
export function faultFinder(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
): (drawn?: Int32Array) => number[] {
  return (drawn) => {
    const isSuspect = new Uint8Array(points.length / 3);
    if (drawn) drawn.forEach((node) => (isSuspect[node] = 1));
    else {
      for (let node = 0; node < isSuspect.length; node++)
        isSuspect[node] = +(distance(points, 3 * node, straight, 3 * node) > 0);
    }
    const atFault: number[] = [];
    if (!isSuspect.includes(1)) return atFault;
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
  };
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
