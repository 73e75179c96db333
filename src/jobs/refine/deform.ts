// Carries the walls' displacement inward, and takes back what would spoil a cell.
import { NONE } from '../../cpu/topology.js';
import { REACH_IN_SAGS, sagDisplacement } from '../../engine/deform/sag-displacement.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { isPositive3, orientation2 } from '../../math/predicates.js';
import { copy, distance } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';
import { cellBlocks, cellDimension, type ElementType, type Mesh } from '../../mesh/mesh.js';
import { digitLists, SHAPES } from '../../mesh/shapes.js';
import type { RefinedWalls } from './walls.js';

/** A node that has had to give up this many halves of its way goes all the way back. */
const MOST_HALVINGS = 5;
const NODES_BETWEEN_PAUSES = 1 << 14;

/** The simplices at an element's corners, whose signs are those of its Jacobian there. */
const CORNER_SIMPLICES: Partial<Record<ElementType, number[][]>> = {
  triangle: digitLists('012'),
  quadrilateral: digitLists('013 120 231 302'),
  tetrahedron: digitLists('0123'),
  pyramid: digitLists('0134 1204 2314 3024'),
  prism: digitLists('0123 1204 2015 3540 4351 5432'),
  hexahedron: digitLists('0134 1205 2316 3027 4750 5461 6572 7643'),
};

export async function carryInward(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  { patchIds, facets }: RefinedWalls,
  patches: Patches,
  pause: (share: number) => Promise<void>,
): Promise<void> {
  const size = cellDimension(mesh);
  const hasMoved = (node: number): boolean => distance(points, 3 * node, straight, 3 * node) > 0;
  const bent: Uint32Array[] = [];
  for (let at = 0; at < facets.length; at += size) {
    const nodes = facets.subarray(at, at + size);
    if (
      nodes.some(hasMoved) &&
      nodes.some(
        (node) =>
          patchIds[node] >= 0 &&
          patches.isCurved[patchIds[node]] &&
          patchIds[node] < patches.triangleCount === (size === 3),
      )
    )
      bent.push(nodes);
  }
  if (bent.length === 0) return;
  // The walls' own shifts are read from a copy, since nodes on flat walls move meanwhile.
  const carry = sagDisplacement(Lagrange.of(size - 1, 1), bent, straight, points.slice());
  const projector = new Projector(patches);
  const point = new Float64Array(3);
  for (let node = 0; node < patchIds.length; node++) {
    if (node % NODES_BETWEEN_PAUSES === 0) await pause(node / patchIds.length);
    const patch = patchIds[node];
    const isFree = patch === NONE || (patch >= 0 && !patches.isCurved[patch]);
    if (!isFree || !carry(node, REACH_IN_SAGS, point)) continue;
    if (patch !== NONE) projector.snap(point, patch);
    copy(point, 0, points, 3 * node);
  }
}

/** Draws nodes back toward their straight places until no corner of a cell has turned over. Flags those. */
export function keepValid(
  mesh: Mesh,
  straight: Float64Array,
  points: Float64Array,
  mirror: (halvings: Uint8Array) => void,
): Uint8Array {
  const count = points.length / 3;
  const halvings = new Uint8Array(count);
  const wanted = points.slice();
  let isSuspect = halvings.map((_, node) => +(distance(points, 3 * node, straight, 3 * node) > 0));
  while (isSuspect.includes(1)) {
    const next = halvings.slice();
    for (const { type, nodes } of cellBlocks(mesh)) {
      const size = SHAPES[type].corners;
      for (let first = 0; first < nodes.length; first += size) {
        let isChanged = 0;
        for (let at = first; at < first + size; at++) isChanged |= isSuspect[nodes[at]];
        const hasTurned = (corners: number[]): boolean =>
          !isUpright(points, nodes, first, corners) && isUpright(straight, nodes, first, corners);
        if (!isChanged || !CORNER_SIMPLICES[type]!.some(hasTurned)) continue;
        for (let at = first; at < first + size; at++)
          next[nodes[at]] = Math.min(halvings[nodes[at]], MOST_HALVINGS) + 1;
      }
    }
    mirror(next);
    isSuspect = next.map((times, node) => +(times !== halvings[node]));
    halvings.set(next);
    for (let at = 0; at < points.length; at++) {
      const node = Math.floor(at / 3);
      if (isSuspect[node])
        points[at] =
          straight[at] +
          (halvings[node] > MOST_HALVINGS ? 0 : (wanted[at] - straight[at]) / 2 ** halvings[node]);
    }
  }
  return halvings.map(
    (times, node) => +(times > 0 && distance(wanted, 3 * node, straight, 3 * node) > 0),
  );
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
