import { IntList } from '../math/int-list.js';
import { RANKS } from './penalties.js';
import type { Rules } from './rules.js';
import type { WorkMesh } from './work-mesh.js';

/** Lists the edges where work is due, by rank. */
export class Marker {
  /** Pairs of vertices. */
  readonly ranks = Array.from({ length: RANKS }, () => new IntList());

  constructor(private readonly mesh: WorkMesh) {}

  /** Takes the edges from `active` to later vertices that have a mark. */
  mark(work: number, rules: Rules, active: Int32Array): void {
    const { mesh, ranks } = this;
    const simd = mesh.simdFor(rules);
    const { listed, labels } = mesh.scratch;
    for (const rank of ranks) rank.length = 0;
    for (let k = 0; k < active.length; k++) {
      for (let i = 0, count = simd.markEdges(active[k], work); i < count; i++) {
        ranks[labels[i]].push(active[k]);
        ranks[labels[i]].push(listed[i]);
      }
    }
  }
}
