// Collapses, splits and swaps, applied greedily: the most urgent edges first, each as soon as it is scored.
import { IntList } from '../math/int-list.js';
import { tryCollapse, trySplit, trySwap } from './attempts.js';
import { COLLAPSE, SPLIT } from './layout.js';
import type { Operator } from './operator.js';
import { RANKS } from './penalties.js';
import { SLOTS, type Region } from './region.js';
import type { Rules } from './rules.js';

/** An edge in a list is its two ends, then its rank. */
export const EDGE_WORDS = 3;

export class EdgeWork {
  /** The edges that are waiting, by rank: pairs of vertices. */
  readonly ranks = Array.from({ length: RANKS }, () => new IntList());
  /** The edges that the operator's region has left to a larger one, each followed by that one's level. */
  readonly deferred = new IntList();
  /** The edges that it did not come to, because it ran out of room. */
  readonly unfinished = new IntList();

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
    this.deferred.length = this.unfinished.length = 0;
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
    const { region } = this.operator;
    const { items, length } = this.ranks[rank];
    let done = 0;
    for (let i = 0; i < length; i += 2) {
      const a = items[i];
      const b = items[i + 1];
      if (!region) done += +this.attempt(work, rules, a, b);
      else if (this.attemptIn(region, work, rules, a, b)) done++;
      else if (region.lacks || region.levelNeeded) {
        const list = region.lacks ? this.unfinished : this.deferred;
        list.push(a);
        list.push(b);
        list.push(rank);
        if (!region.lacks) list.push(region.levelNeeded);
      }
    }
    return done;
  }

  private attempt(work: number, rules: Rules, a: number, b: number): boolean {
    const { operator } = this;
    if (work === COLLAPSE) {
      const { ballSize } = operator.mesh.topology;
      return ballSize[a] > 0 && ballSize[b] > 0 && tryCollapse(operator, rules, a, b);
    }
    return work === SPLIT ? trySplit(operator, rules, a, b) : trySwap(operator, rules, a, b);
  }

  /** Scoring reads only the ball of `a`, but for a collapse, and for the valences round a flip. */
  private attemptIn(region: Region, work: number, rules: Rules, a: number, b: number): boolean {
    const { cavity, mesh } = this.operator;
    region.levelNeeded = 0;
    if (work === SPLIT && mesh.vertices.count === region.vertexLimit) region.lacks ||= SLOTS;
    if (region.lacks) return false;
    if (work === COLLAPSE) return region.has(b) && this.attempt(work, rules, a, b);
    if (work === SPLIT) return this.attempt(work, rules, a, b);
    if (region.isReserved(a, b)) return false;
    if (this.attempt(work, rules, a, b)) return true;
    if (rules.valenceWeight > 0 && !region.levelNeeded && cavity.takeGathered()) region.holds(cavity);
    if (region.levelNeeded) region.reserve(cavity);
    return false;
  }
}
