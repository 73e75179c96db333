import { IntList } from '../math/int-list.js';
import type { Rules } from './rules.js';
import { NONE } from './topology.js';
import { COLLAPSE, SPLIT } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

/** A few ranks of merit, so that within one the edges stay in the order of memory. */
export const RANKS = 8;

/** The rank of an edge for one kind of work, the most urgent highest; or NONE. */
export function rankOf(work: number, length: number, isPoor: boolean, rules: Rules): number {
  let excess = 1 - rules.swapAbove / length;
  if (work === SPLIT) excess = 1 - rules.splitAbove / length;
  else if (work === COLLAPSE) excess = 1 - length / rules.collapseBelow;
  else if (excess <= 0 && isPoor) return 0;
  return excess > 0 ? Math.min(RANKS - 1, Math.floor(RANKS * Math.sqrt(excess))) : NONE;
}

/** Of the edges to later vertices, which are those that `a` offers. */
function keepShortest({ vertices, arithmetic }: WorkMesh, a: number, ends: IntList): void {
  let shortest = Infinity;
  for (let i = 0; i < ends.length; i++) {
    const b = ends.items[i];
    const length = b > a ? arithmetic.edgeLength(vertices.records, a, b) : Infinity;
    if (length >= shortest) continue;
    shortest = length;
    ends.items[0] = b;
  }
  ends.length = shortest < Infinity ? 1 : 0;
}

/** Lists the edges where work is due, by rank. The twin of `mark.wgsl`. */
export class Marker {
  /** Pairs of vertices. */
  readonly ranks = Array.from({ length: RANKS }, () => new IntList());
  private readonly ends = new IntList();

  constructor(private readonly mesh: WorkMesh) {}

  /** Takes the edges whose ends both have the work pending, and clears it on `active`. */
  mark(work: number, rules: Rules, active: Int32Array): void {
    const { ends, mesh, ranks } = this;
    const { pending, records, isPoor } = mesh.vertices;
    const { edgeLength } = mesh.arithmetic;
    for (const rank of ranks) rank.length = 0;
    for (let k = 0; k < active.length; k++) {
      const a = active[k];
      pending[a] &= ~work;
      mesh.neighboursOf(a, ends);
      if (rules.isGreedy) keepShortest(mesh, a, ends);
      for (let i = 0; i < ends.length; i++) {
        const b = ends.items[i];
        if (!(pending[b] & work)) continue;
        const rank = rankOf(work, edgeLength(records, a, b), (isPoor[a] & isPoor[b]) === 1, rules);
        if (rank === NONE) continue;
        ranks[rank].push(a);
        ranks[rank].push(b);
      }
    }
  }
}
