import { INVALID } from './measures.js';
import type { Rules } from './rules.js';
import type { Scorer } from './scorer.js';

/** A collapse may add this much area penalty, which is that of one triangle tilted by 41°. */
const MOST_ADDED_AREA_PENALTY = 0.3;
/** An edge shorter than this is collapsed however the wall tilts: moves and swaps level it later. */
const FORCED_BELOW = 0.5;

/** What removing the vertex `from` onto `onto` leaves: its cells' mean distortion, or Infinity. */
export function scoreCollapse(scorer: Scorer, rules: Rules, from: number, onto: number): number {
  const { cavity, mesh, vertices, after } = scorer;
  const { freedom, records } = mesh.vertices;
  const { edgeLength } = mesh.arithmetic;
  if (freedom[from] === 0 || freedom[from] < freedom[onto]) return Infinity;
  if (!cavity.gather(from) || cavity.isFrozen || !cavity.admits(onto)) return Infinity;

  cavity.listVertices(from, onto, vertices);
  for (let i = 0; i < vertices.length; i++) {
    const other = vertices.items[i];
    const length = edgeLength(records, onto, other);
    // An edge that is too long already may stay so.
    if (length > rules.longestAfterCollapse && length > edgeLength(records, from, other))
      return Infinity;
  }
  const isFit =
    scorer.tallyAfter(onto, INVALID, Infinity) && scorer.isTolerable(rules.tolerableDistortion, 1);
  if (!isFit) return Infinity;
  const tiltsWall =
    after.areaPenalty > MOST_ADDED_AREA_PENALTY &&
    after.areaPenalty - scorer.tallyBefore().areaPenalty > MOST_ADDED_AREA_PENALTY;
  if (tiltsWall && edgeLength(records, from, onto) >= FORCED_BELOW) return Infinity;
  return after.sum / after.count;
}

/** Removes whichever end of a short edge leaves the better cells. The twin of `collapse.wgsl`. */
export function tryCollapse(scorer: Scorer, rules: Rules, a: number, b: number): boolean {
  const withoutA = scoreCollapse(scorer, rules, a, b);
  if (rules.isGreedy && withoutA < Infinity) return scorer.operator.joinTo(b, 'collapses');
  const withoutB = scoreCollapse(scorer, rules, b, a);
  if (withoutB <= withoutA) return withoutB < Infinity && scorer.operator.joinTo(a, 'collapses');
  return scorer.cavity.gather(a) && scorer.operator.joinTo(b, 'collapses');
}
