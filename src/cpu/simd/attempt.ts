// Scores an operation on an edge, and makes it where that needs neither geometry nor exact arithmetic.
import { CELL_COUNT, COLLAPSE, DONE, FOR_HOST, NONE, REFUSED, SPLIT, SWAP } from '../layout.js';
import { CHOSEN_POINT, WHOLE_MESH } from '../layout.js';
import { carrier, cavitySize } from './cavity.js';
import { chooseCollapse } from './collapse.js';
import { commit } from './join.js';
import { ballSize, counters, intAt, setInt } from './mesh.js';
import { levelOf, regionLevel, reserve, reservedLevel, survey, verdict } from './region.js';
import { valenceWeight } from './rules.js';
import { cavityFacts } from './scratch.js';
import { isSurelySound } from './signs.js';
import { scoreSplit } from './split.js';
import { scoreSwap } from './swap.js';

/**
 * Returns the outcome. A split's new vertex is `trial`, and it may not pass `mostCells`. The region has
 * `a`, and scoring reads no other ball, but for a collapse and for the valences round a flip.
 */
export function attempt(work: i32, a: i32, b: i32, trial: i32, mostCells: f64): i32 {
  const waitsFor = work === COLLAPSE ? levelOf(b) : work === SWAP ? reservedLevel(a, b) : 0;
  if (waitsFor) return waitsFor;
  const point = choose(work, a, b, trial);
  let outcome = point === NONE ? REFUSED : verdict();
  if (regionLevel === WHOLE_MESH) {
    // With the mesh to itself, the host can make whatever room is lacking.
    if (outcome !== REFUSED && outcome !== DONE) outcome = FOR_HOST;
  } else if (work === SWAP) {
    if (outcome === REFUSED && valenceWeight > 0) outcome = survey();
    if (outcome > REFUSED && outcome <= WHOLE_MESH) reserve(outcome);
  }
  setInt(cavityFacts, CHOSEN_POINT, point);
  if (outcome !== DONE) return outcome;
  const isTooMany = work === SPLIT && f64(intAt(counters, CELL_COUNT) + cavitySize()) > mostCells;
  if (carrier() !== NONE || isTooMany || !isSurelySound(point)) return FOR_HOST;
  commit(point);
  return DONE;
}

/** The point to join the cavity to, which it leaves gathered; or NONE. */
function choose(work: i32, a: i32, b: i32, trial: i32): i32 {
  if (work === SWAP) return scoreSwap(a, b);
  if (work === SPLIT) return scoreSplit(a, b, trial) ? trial : NONE;
  return intAt(ballSize, a) > 0 && intAt(ballSize, b) > 0 ? chooseCollapse(a, b) : NONE;
}
