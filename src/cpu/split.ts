import { INVALID } from './measures.js';
import type { Rules } from './rules.js';
import type { Scorer } from './scorer.js';

/** Halving a regular simplex's edge distorts it about this much, and that must be allowed. */
export const HALVING = 2;
/** An edge longer than this is split whatever short edges that makes: they collapse later. */
export const FORCED_ABOVE = 3;

/** Whether the edge `ab` may be split. Leaves its shell gathered, and the vertex proposed. */
export function scoreSplit(scorer: Scorer, rules: Rules, a: number, b: number): boolean {
  const { cavity, mesh, vertices, operator } = scorer;
  if (!cavity.gather(a, b) || cavity.isFrozen) return false;
  const { records } = mesh.vertices;
  const { edgeLength } = mesh.arithmetic;
  const point = operator.propose(a, b);

  cavity.listVertices(a, b, vertices);
  const shortest = edgeLength(records, a, b) > FORCED_ABOVE ? 0 : rules.shortestAfterSplit;
  for (let i = 0; i < vertices.length; i++) {
    if (edgeLength(records, point, vertices.items[i]) < shortest) return false;
  }
  if (!scorer.tallyAfter(point, INVALID, Infinity)) return false;
  return scorer.isTolerable(rules.tolerableDistortion, HALVING);
}

/** The twin of `split.wgsl`. */
export function trySplit(scorer: Scorer, rules: Rules, a: number, b: number): boolean {
  return scoreSplit(scorer, rules, a, b) && scorer.operator.split(a, b);
}
