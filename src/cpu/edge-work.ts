// Collapses, splits and swaps, applied greedily: the most urgent edges first, each as soon as it is scored.
import { IntList } from '../math/int-list.js';
import { CHOSEN_POINT, COLLAPSE, SPLIT, WHOLE_MESH } from './layout.js';
import { DONE, FOR_HOST, LACKS_SLOTS, REFUSED } from './layout.js';
import type { Operator } from './operator.js';
import { RANKS } from './penalties.js';
import type { Rules } from './rules.js';

/** An edge in a list is its two ends, then its rank. */
export const EDGE_WORDS = 3;

/** Which of an operator's counts a kind of work adds to. */
export function countOf(work: number): 'collapses' | 'splits' | 'swaps' {
  return work === COLLAPSE ? 'collapses' : work === SPLIT ? 'splits' : 'swaps';
}

export class EdgeWork {
  /** The edges that are waiting, by rank: pairs of vertices. */
  readonly ranks = Array.from({ length: RANKS }, () => new IntList());
  /** The edges that the operator's region has left to a larger one, each followed by that one's level. */
  readonly deferred = new IntList();
  /** The edges that it did not come to, and what it had run out of. */
  readonly unfinished = new IntList();
  lacks = 0;

  constructor(private readonly operator: Operator) {}

  /** Adds the edges where work is due, from some vertices to later ones that have a mark. */
  mark(work: number, rules: Rules, active: Int32Array): void {
    const { mesh } = this.operator;
    const simd = mesh.simdFor(rules);
    const { listed, labels } = mesh.scratch;
    for (let k = 0; k < active.length; k++) {
      for (let i = 0, count = simd.markEdges(active[k], work); i < count; i++)
        this.push(active[k], listed[i], labels[i]);
    }
  }

  add(edges: Int32Array): void {
    for (let at = 0; at < edges.length; at += EDGE_WORDS)
      this.push(edges[at], edges[at + 1], edges[at + 2]);
  }

  /** Tries the edges that are waiting. Returns how many operations it made. */
  attemptAll(work: number, rules: Rules): number {
    this.deferred.length = this.unfinished.length = this.lacks = 0;
    let done = 0;
    for (let rank = RANKS - 1; rank >= 0; rank--) {
      done += this.attemptRank(work, rules, rank);
      this.ranks[rank].length = 0;
    }
    return done;
  }

  private push(a: number, b: number, rank: number): void {
    this.ranks[rank].push(a);
    this.ranks[rank].push(b);
  }

  private attemptRank(work: number, rules: Rules, rank: number): number {
    const { items, length } = this.ranks[rank];
    let done = 0;
    for (let i = 0; i < length; i += 2) {
      const outcome = this.lacks || attempt(this.operator, work, rules, items[i], items[i + 1]);
      if (outcome === DONE) done++;
      else if (outcome !== REFUSED) this.putOff(items[i], items[i + 1], rank, outcome);
    }
    return done;
  }

  private putOff(a: number, b: number, rank: number, outcome: number): void {
    if (outcome > WHOLE_MESH) this.lacks = outcome;
    const list = this.lacks ? this.unfinished : this.deferred;
    list.push(a);
    list.push(b);
    list.push(rank);
    if (!this.lacks) list.push(outcome);
  }
}

/** Scores an operation on an edge, and makes it if the rules and the operator's region allow that. Returns the outcome. */
export function attempt(
  operator: Operator,
  work: number,
  rules: Rules,
  a: number,
  b: number,
): number {
  const { mesh, region, counts } = operator;
  const trial = mesh.vertices.count;
  if (work === SPLIT && trial === region?.vertexLimit) return LACKS_SLOTS;
  const outcome = mesh.simdFor(rules).attempt(work, a, b, trial, operator.mostCells);
  if (outcome === FOR_HOST) return finishOnHost(operator, work, a, b);
  if (outcome !== DONE) return outcome;
  if (work === SPLIT) operator.addVertex(a, b, mesh.dimension);
  counts[countOf(work)]++;
  return DONE;
}

function finishOnHost(operator: Operator, work: number, a: number, b: number): number {
  const { mesh, region, cavity } = operator;
  const point = mesh.scratch.cavityFacts[CHOSEN_POINT];
  cavity.takeGathered();
  if (work !== SPLIT) return operator.joinTo(point, countOf(work)) ? DONE : REFUSED;
  if (region) region.refusal = REFUSED;
  return operator.split(a, b) ? DONE : (region?.refusal ?? REFUSED);
}
