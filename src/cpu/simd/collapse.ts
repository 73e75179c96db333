// The twin of `collapse.wgsl`.
import { NONE } from '../layout.js';
import { INVALID } from '../penalties.js';
import { admits, gather, listCavityVertices } from './cavity.js';
import { edgeLength } from './measures.js';
import { byteAt, freedom, intAt } from './mesh.js';
import { isGreedy, longestAfterCollapse, tolerableDistortion } from './rules.js';
import { listed } from './scratch.js';
import { areaPenaltySum, cellCount, distortionSum, worstDistortion } from './tally.js';
import { tallyAfter, tallyBefore } from './tally.js';

/** A collapse may add this much area penalty, which is that of one triangle tilted by 41°. */
const MOST_ADDED_AREA_PENALTY = 0.3;
/** An edge shorter than this is collapsed however the wall tilts: moves and swaps level it later. */
const FORCED_BELOW = 0.5;

/** What removing the vertex `from` onto `onto` leaves: its cells' mean distortion, or Infinity. */
export function scoreCollapse(from: i32, onto: i32): f64 {
  if (byteAt(freedom, from) < max(1, byteAt(freedom, onto))) return Infinity;
  if (!gather(from, NONE) || !admits(onto)) return Infinity;

  for (let i = 0, count = listCavityVertices(from, onto); i < count; i++) {
    const other = intAt(listed, i);
    const length = edgeLength(onto, other);
    // An edge that is too long already may stay so.
    if (length > longestAfterCollapse && length > edgeLength(from, other)) return Infinity;
  }
  if (!tallyAfter(onto, INVALID, Infinity)) return Infinity;
  const score = distortionSum / f64(cellCount);
  const worst = worstDistortion;
  const penalty = areaPenaltySum;
  if (worst <= tolerableDistortion && penalty <= MOST_ADDED_AREA_PENALTY) return score;
  if (worst > max(tolerableDistortion, tallyBefore())) return Infinity;
  const tiltsWall = penalty - areaPenaltySum > MOST_ADDED_AREA_PENALTY;
  return tiltsWall && edgeLength(from, onto) >= FORCED_BELOW ? Infinity : score;
}

/** The end of a short edge to keep, or NONE. Leaves the other end's ball gathered. */
export function chooseCollapse(a: i32, b: i32): i32 {
  const withoutA = scoreCollapse(a, b);
  if (isGreedy && withoutA < Infinity) return b;
  const withoutB = scoreCollapse(b, a);
  if (withoutB <= withoutA) return withoutB < Infinity ? a : NONE;
  gather(a, NONE);
  return b;
}
