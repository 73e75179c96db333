// Mends the cells that moving nodes has inverted: by optimising, or as a last resort by drawing back.
import { IntSet } from '../../math/int-list.js';
import { copy } from '../../math/vector.js';
import { gatherRows } from '../../mesh/blocks.js';
import type { PeriodicPairs } from '../../mesh/periodic-pairs.js';

/** Some nodes that move together, and all the cells that have any of them. */
export interface NodeCluster {
  nodes: number[];
  cells: number[];
}

/** What differs between curved cells and those of a morph. */
export interface Untangling {
  points: Float64Array;
  /** By cell. It is kept up to date. */
  qualities: Float64Array;
  badnessOf(quality: number): number;
  /** Whether a move is kept that makes nothing better, and nothing worse. */
  keepsTies: boolean;
}

/** Lets `optimise` move a cluster and give its cells' qualities. Takes that back, and returns false, if it is no gain. */
export async function untangle(
  { points, qualities, badnessOf, keepsTies }: Untangling,
  { nodes, cells }: NodeCluster,
  optimise: () => number[] | Promise<number[]>,
): Promise<boolean> {
  const before = gatherRows(points, 3, Uint32Array.from(nodes));
  const after = await optimise();
  let loss = 0;
  cells.forEach((cell, i) => (loss = loss + badnessOf(after[i]) - badnessOf(qualities[cell])));
  const isKept = keepsTies ? loss <= 0 : loss < 0;
  if (isKept) cells.forEach((cell, i) => (qualities[cell] = after[i]));
  else nodes.forEach((node, i) => copy(before, 3 * i, points, 3 * node));
  return isKept;
}

/** The cells whose quality passes a test, in their order. */
export function cellsWhere(
  qualities: Float64Array,
  isPoor: (quality: number) => boolean,
): number[] {
  const cells: number[] = [];
  qualities.forEach((quality, cell) => isPoor(quality) && cells.push(cell));
  return cells;
}

/**
 * Draws nodes back toward a straight mesh, which is valid, with their periodic images. A node's
 * kth step leaves it `shares[k]` of its shift in `from`. `nodesAtFault` is given those that
 * have just moved. It ends with a round that moves none, but not within `leastRounds`. Returns each
 * node's number of steps.
 */
export function drawBack(
  { points, straight, from }: Record<'points' | 'straight' | 'from', Float64Array>,
  shares: number[],
  periodic: PeriodicPairs,
  nodesAtFault: (drawn?: Int32Array) => number[],
  leastRounds: number = 0,
): Uint8Array {
  const steps = new Uint8Array(points.length / 3);
  const drawn = new IntSet();
  for (let round = 1, nodes = nodesAtFault(); ; round++, nodes = nodesAtFault(drawn.view())) {
    drawn.clear();
    for (const node of nodes.flatMap((own) => periodic.familyOf(own))) {
      if (steps[node] === shares.length || !drawn.add(node)) continue;
      const share = shares[steps[node]++];
      for (let at = 3 * node; at < 3 * node + 3; at++)
        points[at] = straight[at] + share * (from[at] - straight[at]);
    }
    if (drawn.length === 0 && round >= leastRounds) return steps;
  }
}
