// Scores an operation on an edge, and makes it if the rules allow that.
import type { Operator } from './operator.js';
import type { Rules } from './rules.js';
import { NONE } from './topology.js';

export type Attempt = (operator: Operator, rules: Rules, a: number, b: number) => boolean;

/** Removes whichever end of a short edge leaves the better cells. */
export const tryCollapse: Attempt = (operator, rules, a, b) => {
  const kept = operator.mesh.simdFor(rules).chooseCollapse(a, b);
  return kept !== NONE && operator.cavity.takeGathered() && operator.joinTo(kept, 'collapses');
};

export const trySplit: Attempt = (operator, rules, a, b) => {
  const { mesh, cavity } = operator;
  const isFit = mesh.simdFor(rules).scoreSplit(a, b, mesh.vertices.count) !== 0;
  return isFit && cavity.takeGathered() && operator.split(a, b);
};

export const trySwap: Attempt = (operator, rules, a, b) => {
  const point = operator.mesh.simdFor(rules).scoreSwap(a, b);
  return point !== NONE && operator.cavity.takeGathered() && operator.joinTo(point, 'swaps');
};
