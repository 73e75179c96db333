import type { Rules } from '../cpu/rules.js';
import { ALL_WORK } from '../cpu/vertices.js';
import type { Passes } from './backends/backend.js';

const MOST_ROUNDS = 6;
/** As a share of the count. */
const NEAR_ENOUGH = 0.01;
/** Edges between these lengths are never touched for the count's sake. */
const [SHORT, LONG] = [0.9, 1.12];
const SETTLING_PASSES = 2;
/** What a split adds and a collapse takes away, by dimension. */
const CELLS_PER_OPERATION = [0, 0, 2, 5, 16];

/**
 * Any count from half to twice the metric's own can have all edges in the unit range, so lengths
 * alone leave it to chance. This splits the longest edges, or collapses the shortest, until the
 * count is the one wanted.
 */
export async function evenCount(
  backend: Passes,
  wanted: () => number,
  rules: Rules,
): Promise<void> {
  // An edge that was refused stays among the longest or the shortest.
  const refused = { long: 0, short: 0 };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const lack = wanted() - backend.cellCount;
    if (Math.abs(lack) < Math.max(2, NEAR_ENOUGH * backend.cellCount)) return;
    const lengthOf = await backend.rankLengths();
    const kind = lack > 0 ? 'long' : 'short';
    const needed = Math.floor(Math.abs(lack) / CELLS_PER_OPERATION[backend.dimension]);
    const offered = needed + refused[kind];
    backend.setPending(ALL_WORK);
    const done = await backend.run([
      lack > 0
        ? {
            kind: 'split',
            rules: { ...rules, splitAbove: Math.max(LONG, lengthOf(offered, false)) },
          }
        : {
            kind: 'collapse',
            rules: { ...rules, collapseBelow: Math.min(SHORT, lengthOf(offered, true)) },
          },
    ]);
    if (done === 0 && refused[kind] > 0) return;
    refused[kind] = Math.max(0, offered - done) >> 1;
    const settling = (['swap', 'smooth'] as const).map((kind) => ({ kind, rules }));
    await backend.run(Array(SETTLING_PASSES).fill(settling).flat());
  }
}
