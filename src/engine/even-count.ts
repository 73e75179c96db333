import type { Backend } from '../cpu/backend.js';
import type { Rules } from '../cpu/rules.js';
import { ALL_WORK } from '../cpu/vertices.js';
import type { WorkMesh } from '../cpu/work-mesh.js';

const MOST_ROUNDS = 6;
/** As a share of the count. */
const NEAR_ENOUGH = 0.01;
/** Edges between these lengths are never touched for the count's sake. */
const [SHORT, LONG] = [0.9, 1.12];
const SETTLING_PASSES = 2;
/** What a split adds and a collapse takes away, by dimension. */
const CELLS_PER_OPERATION = [0, 0, 2, 5, 16];

export interface Counting {
  mesh: WorkMesh;
  backend: Backend;
  wanted(): number;
  /** Of all the edges. */
  lengths(): Float64Array;
}

/**
 * Any count from half to twice the metric's own can have all edges in the unit range, so lengths
 * alone leave it to chance. This splits the longest edges, or collapses the shortest, until the
 * count is the one wanted.
 */
export async function evenCount(
  { mesh, backend, wanted, lengths }: Counting,
  rules: Rules,
): Promise<void> {
  const { topology, vertices, dimension } = mesh;
  // An edge that was refused stays among the longest or the shortest.
  const refused = { long: 0, short: 0 };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const lack = wanted() - topology.cellCount;
    if (Math.abs(lack) < Math.max(2, NEAR_ENOUGH * topology.cellCount)) return;
    const sorted = lengths().sort();
    const kind = lack > 0 ? 'long' : 'short';
    const needed = Math.floor(Math.abs(lack) / CELLS_PER_OPERATION[dimension]);
    const offered = Math.min(needed + refused[kind], sorted.length - 1);
    vertices.pending.fill(ALL_WORK);
    const done = await (lack > 0
      ? backend.split({ ...rules, splitAbove: Math.max(LONG, sorted.at(-1 - offered)!) })
      : backend.collapse({ ...rules, collapseBelow: Math.min(SHORT, sorted[offered]) }));
    if (done === 0 && refused[kind] > 0) return;
    refused[kind] = Math.max(0, offered - done) >> 1;
    for (let pass = 0; pass < SETTLING_PASSES; pass++) {
      await backend.swap(rules);
      await backend.smooth(rules);
    }
  }
}
