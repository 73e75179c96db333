// The coordinator puts the boundary's nodes on the geometry, so that no part needs it and all agree.
import { NONE } from '../../../cpu/topology.js';
import { growBox } from '../../../math/bounds.js';
import { placeIn } from '../../../math/numbers.js';
import { sortSpatially } from '../../../math/spatial-order.js';
import { copy, distance } from '../../../math/vector.js';
import { flagged, gatherRows } from '../../../mesh/blocks.js';
import { cellDimension, nodeCount, type Mesh } from '../../../mesh/mesh.js';
import type { PeriodicPairs } from '../../../mesh/periodic-pairs.js';
import { pointsInSpace } from '../../../mesh/simplices.js';
import { lowerBlocks, type MixedBoundary } from '../boundary.js';
import { bentFacets, followersAmong, SHARES } from '../deform.js';
import { Lattice } from '../lattice.js';
import { matchImages, refinedPairs } from '../periodic.js';
import type { PlacedWalls, Refinement } from '../report.js';
import { splitMesh } from '../split.js';
import { findWalls, HELD, projectWalls } from '../walls.js';
import type { SharedSelection } from './shared-entities.js';
import { followExcerpt, WallIndex } from './wall-excerpts.js';

/** So many nodes of flat walls share one excerpt of the bent ones. */
const NODES_PER_BATCH = 1 << 15;

/** The nodes on the boundary. They have numbers of their own, in the order of their ids. */
export interface BoundaryNodes extends PlacedWalls {
  ids: Uint32Array;
  /** Flags those whose places are settled here. The parts move the others. */
  isSettled: Uint8Array;
  periodic: PeriodicPairs;
  /** Null if there is nothing for the inside to follow. */
  index: WallIndex | null;
}

/** Flags the vertices of the walls, of the other elements below the cells, and of periodic pairs. */
export function boundaryVertices(mesh: Mesh, { faces, classification }: MixedBoundary): Uint8Array {
  const lists = [
    ...lowerBlocks(mesh).map(({ nodes }) => nodes),
    ...faces.map(({ block }) => block.nodes),
    classification.features.edges.nodeArray(),
    flagged(classification.features.isCorner),
    ...(mesh.periodic ?? []),
  ];
  const flags = new Uint8Array(nodeCount(mesh));
  for (const nodes of lists) for (let at = 0; at < nodes.length; at++) flags[nodes[at]] = 1;
  return flags;
}

export async function placeBoundary(
  { context, coarse, levels, boundary }: Refinement,
  { vertices, entities, ids, isRequired }: SharedSelection,
): Promise<BoundaryNodes> {
  const { patches } = boundary.classification;
  const { dimension } = coarse;
  const nodeOf = (vertex: number): number => placeIn(vertices, vertex);
  const coordinates = gatherRows(coarse.coordinates, dimension, vertices);
  const bare = { dimension, coordinates, elements: [] };
  const lattice = new Lattice(bare, levels, entities);
  const fine = await splitMesh(bare, lattice, context.yield);
  const straight = pointsInSpace(fine);
  const points = straight.slice();
  const walls = findWalls(bare, fine, boundary, lattice, nodeOf);
  for (const node of flagged(isRequired)) walls.patchIds[node] = HELD;
  const projected = await projectWalls(points, walls.patchIds, patches, context);

  const pairs = (coarse.periodic ?? []).map((list) => list.map(nodeOf));
  const lower = lowerBlocks(coarse).map((block) => ({ ...block, nodes: block.nodes.map(nodeOf) }));
  const lists = refinedPairs(pairs, lower, lattice);
  const isSettled = new Uint8Array(ids.length).map((_, node) => +(walls.patchIds[node] !== NONE));
  for (const list of lists) for (const node of list) isSettled[node] = 1;
  const size = cellDimension(coarse);
  const facets = boundary.isSolid ? bentFacets(size, straight, points, walls, patches) : null;
  // The walls' own shifts are read from a copy, since nodes on flat walls move meanwhile.
  const index = facets?.length ? new WallIndex(size, facets, straight, points.slice()) : null;

  const { isFree } = followersAmong(walls.patchIds, patches);
  const free = index ? flagged(isSettled).filter(isFree) : new Uint32Array(0);
  sortSpatially(free, straight, 3);
  for (let first = 0; first < free.length; first += NODES_PER_BATCH) {
    const nodes = free.subarray(first, first + NODES_PER_BATCH);
    const excerpt = index!.excerptFor(nodes, (node, box) => growBox(box, 0, straight, 3 * node));
    if (!excerpt) continue;
    const origins = gatherRows(straight, 3, nodes);
    const moved = origins.slice();
    const followers = followersAmong(gatherRows(walls.patchIds, 1, nodes), patches);
    await followExcerpt(excerpt, origins, moved, { ...followers, pause: context.yield });
    nodes.forEach((node, k) => copy(moved, 3 * k, points, 3 * node));
  }
  const periodic = matchImages(lists, straight, points);
  return { ids, isSettled, straight, points, walls, projected, periodic, index };
}

/** Takes nodes back by their counts of steps, as the parts have. Returns how many projected ones stop short. */
export function drawBackBoundary(
  { straight, points, projected }: BoundaryNodes,
  steps: Uint8Array,
): number {
  const isHeld = (node: number): boolean =>
    steps[node] > 0 && distance(points, 3 * node, straight, 3 * node) > 0;
  const heldBack = projected.filter(isHeld).length;
  for (const node of flagged(steps)) {
    for (let at = 3 * node; at < 3 * node + 3; at++)
      points[at] = straight[at] + SHARES[steps[node] - 1] * (points[at] - straight[at]);
  }
  return heldBack;
}
