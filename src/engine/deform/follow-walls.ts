import { Projector } from '../../kernel/project/projector.js';
import { buildPatchTree, enclosePatch, patchesOf } from '../../kernel/surrogate/patches.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { straightNetwork } from '../../kernel/surrogate/straight-network.js';
import { emptyBox, growBox } from '../../math/bounds.js';
import { addScaled, copy, distance } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { Lagrange } from '../../mesh/lagrange.js';
import { BoxTree, IN_BOX } from '../../mesh/locate/box-tree.js';
import { REACH_IN_SAGS } from './wall-map.js';

/** Facets count until they are this many times as far as the nearest. */
export const FURTHEST = 1.5;

const NODES_BETWEEN_PAUSES = 4096;

/** The nodes that may follow, and what else they lie on. */
export interface Followers {
  from: number;
  to: number;
  withinSags?: number;
  isFree(node: number): boolean;
  /** Puts a node's new place back on its own boundary, if it has one. */
  snap(point: Float64Array, node: number): void;
  pause(node: number): Promise<void>;
}

/** Facets whose nodes have gone from `straight` to `bent`: a whole wall, or as much of one as some nodes need. */
export interface BentWall {
  element: Lagrange;
  facets: Uint32Array[];
  straight: Float64Array;
  bent: Float64Array;
  /** How far the bend reaches from each vertex, and the most of that on the whole wall. */
  reaches: Float64Array;
  widest: number;
  /** The whole wall's tree, cut down to these facets. Its order is that of the sums, and so fixes their rounding. */
  tree?: BoxTree;
}

/**
 * Gives the function that moves nodes in `points` with the walls near them, whose facets have gone
 * from `straight` to `bent`.
 */
export function wallFollower(
  element: Lagrange,
  facets: Uint32Array[],
  { points, straight, bent }: Record<'points' | 'straight' | 'bent', Float64Array>,
): (followers: Followers) => Promise<void> {
  const reach = reachesOf(element.dimension + 1, facets, straight, bent);
  return followerOf({ element, facets, straight, bent, ...reach }, straight, points);
}

/** `size` is the count of a facet's corners, which come first among its nodes. */
export function reachesOf(
  size: number,
  facets: Iterable<Uint32Array>,
  straight: Float64Array,
  bent: Float64Array,
): Pick<BentWall, 'reaches' | 'widest'> {
  const reaches = new Float64Array(bent.length / 3);
  let widest = 0;
  for (const nodes of facets) {
    for (const node of nodes) {
      const reach = REACH_IN_SAGS * distance(bent, 3 * node, straight, 3 * node);
      for (let k = 0; k < size; k++) reaches[nodes[k]] = Math.max(reaches[nodes[k]], reach);
      widest = Math.max(widest, reach);
    }
  }
  return { reaches, widest };
}

/** Like `wallFollower`, for nodes that need not be numbered as the wall's are. */
export function followerOf(
  wall: BentWall,
  straight: Float64Array,
  points: Float64Array,
): (followers: Followers) => Promise<void> {
  if (wall.facets.length === 0) return async () => {};
  const displace = sagDisplacement(wall, straight);
  const point = new Float64Array(3);
  return async ({ from, to, withinSags = REACH_IN_SAGS, isFree, snap, pause }) => {
    for (let node = from; node < to; node++) {
      if (node % NODES_BETWEEN_PAUSES === 0) await pause(node);
      if (!isFree(node) || !displace(node, withinSags, point)) continue;
      snap(point, node);
      copy(point, 0, points, 3 * node);
    }
  };
}

/**
 * Fills `out` with where a node goes, if it is within some sags of a wall. Each facet
 * offers the shift of its own nearest point, which fades by Wendland's radial basis function, and
 * the offers are weighted by inverse distance. So a layer moves with its wall however thin it is.
 */
function sagDisplacement(
  { element, facets, straight, bent, reaches, widest, tree: given }: BentWall,
  origins: Float64Array,
): (node: number, withinSags: number, out: Float64Array) => boolean {
  const size = element.dimension + 1;
  const corners = new Uint32Array(size * facets.length).map(
    (_, at) => facets[Math.floor(at / size)][at % size],
  );
  const patches = patchesOf(straightNetwork(gatherRows(straight, 3, corners), size));
  const projector = new Projector(patches);
  const tree = given ?? buildPatchTree(patches, Uint32Array.from(facets.keys()));
  const facetReaches = Float64Array.from(facets, (nodes) =>
    Math.max(...Array.from(nodes.subarray(0, size), (vertex) => reaches[vertex])),
  );
  const isReached = reachTest(patches, projector, facetReaches);

  const [point, shift, weights] = [0, 1, 2].map(() => new Float64Array(3));
  const values = new Float64Array(element.count);
  const offers: { facet: number; gap: number; u: number; v: number }[] = [];
  let nearest = 0;
  const visit = (facet: number): number => {
    const gap = projector.leastDistance(facet, point);
    nearest = Math.min(nearest, gap);
    if (gap <= FURTHEST * nearest) offers.push({ facet, gap, u: projector.u, v: projector.v });
    return FURTHEST * nearest;
  };
  return (node, withinSags, out) => {
    const within = withinSags / REACH_IN_SAGS;
    copy(origins, 3 * node, point, 0);
    // Far from a finely meshed wall, thousands of its facets would be about as near as the nearest.
    if (!isReached(point, within)) return false;
    offers.length = 0;
    nearest = within * widest;
    tree.nearest(point, visit, nearest);
    let total = 0;
    let isWithin = false;
    shift.fill(0);
    for (const { facet, gap, u, v } of offers) {
      const weight = gap > nearest ? Math.max(0, (FURTHEST * nearest) / gap - 1) ** 2 : 0.25;
      const nodes = facets[facet];
      total += weight;
      weights.set([1 - u - v, u, v]);
      let reach = 0;
      for (let k = 0; k < size; k++) reach += weights[k] * reaches[nodes[k]];
      if (!(gap < reach)) continue;
      isWithin ||= weight > 0 && gap < within * reach;
      const share = weight * wendland(Math.max(gap, 0) / reach);
      element.evaluate(weights, values);
      for (let k = 0; k < nodes.length; k++) {
        for (let axis = 0, at = 3 * nodes[k]; axis < 3; axis++, at++)
          shift[axis] += share * values[k] * (bent[at] - straight[at]);
      }
    }
    if (!isWithin) return false;
    addScaled(point, 0, 1 / total, shift, 0);
    copy(point, 0, out, 0);
    return true;
  };
}

/** Gives the test of whether a point is within a share of any facet's own reach. */
function reachTest(
  patches: Patches,
  projector: Projector,
  reaches: Float64Array,
): (point: Float64Array, share: number) => boolean {
  const trees = new Map<number, BoxTree>();
  const treeFor = (share: number): BoxTree =>
    new BoxTree(Uint32Array.from(reaches.keys()), (facet, box, at) => {
      const own = emptyBox(new Float64Array(6));
      enclosePatch(patches, facet, own, 0);
      const swollen = own.map((x, k) => x + (k < 3 ? -share : share) * reaches[facet]);
      for (const corner of [0, 3]) growBox(box, at, swollen, corner);
    });
  return (point, share) => {
    if (!trees.has(share)) trees.set(share, treeFor(share));
    let isFound = false;
    const visit = (facet: number): number => {
      isFound = projector.leastDistance(facet, point) < share * reaches[facet];
      return isFound ? 0 : IN_BOX;
    };
    trees.get(share)!.nearest(point, visit, IN_BOX);
    return isFound;
  };
}

/** Falls smoothly from 1 at 0 to 0 at 1. */
function wendland(r: number): number {
  return (1 - r) ** 4 * (4 * r + 1);
}
