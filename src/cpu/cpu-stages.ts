import { IntList } from '../math/int-list.js';
import { tryCollapse, trySplit, trySwap, type Attempt } from './attempts.js';
import { Marker } from './mark.js';
import { Moves } from './moves.js';
import type { Operator } from './operator.js';
import { listPending } from './pending.js';
import type { PeriodicOperator } from './periodic-operator.js';
import { RANKS } from './penalties.js';
import type { Rules } from './rules.js';
import { Smoother } from './smooth.js';
import type { HostStages } from './steps.js';
import { COLLAPSE, SMOOTH, SPLIT, SWAP } from './vertices.js';
import { WallSplitter } from './wall-splits.js';

/** The rules in f64, applied greedily: the most urgent edges first, each as soon as it is scored. */
export class CpuStages implements HostStages {
  private readonly marker: Marker;
  private readonly smoother: Smoother;
  private readonly moves: Moves;
  private readonly active = new IntList();

  constructor(
    private readonly operator: Operator,
    private readonly periodicOperator: PeriodicOperator | null = null,
  ) {
    this.marker = new Marker(operator.mesh);
    this.smoother = new Smoother(operator);
    this.moves = new Moves(operator);
  }

  periodic(rules: Rules): number {
    return this.periodicOperator?.conform(rules) ?? 0;
  }

  walls({ splitAbove }: Pick<Rules, 'splitAbove'>): number {
    return new WallSplitter(this.operator).splitAbove(splitAbove);
  }

  collapse(rules: Rules): number {
    return this.work(COLLAPSE, tryCollapse, rules);
  }

  split(rules: Rules): number {
    return this.work(SPLIT, trySplit, rules);
  }

  swap(rules: Rules): number {
    return this.work(SWAP, trySwap, rules);
  }

  smooth(rules: Rules): number {
    this.moves.begin();
    for (let sweep = 0; sweep < rules.sweeps; sweep++) this.sweep(rules);
    this.moves.settle(rules.restingMove);
    return this.moves.moved.length;
  }

  private sweep(rules: Rules): void {
    const { smoother, moves } = this;
    const { vertices, topology } = this.operator.mesh;
    const { pending } = vertices;
    const origin = new Float64Array(vertices.axes);
    for (let v = 0; v < vertices.count; v++) {
      if (!(pending[v] & SMOOTH)) continue;
      pending[v] &= ~SMOOTH;
      if (topology.ballSize[v] === 0) continue;
      vertices.readPoint(v, origin);
      const distance = smoother.move(v, rules);
      if (distance > 0) moves.record(v, origin);
      if (distance <= rules.restingMove) continue;
      pending[v] |= SMOOTH;
      for (let i = 0; i < smoother.neighbourCount; i++)
        pending[this.operator.mesh.scratch.listed[i]] |= SMOOTH;
    }
  }

  private work(work: number, attempt: Attempt, rules: Rules): number {
    const { operator, active, marker } = this;
    listPending(operator.mesh, work, active);
    const { marks, pending } = operator.mesh.vertices;
    for (const v of active.view()) { marks[v] = 1; pending[v] &= ~work; }
    marker.mark(work, rules, active.view());
    for (const v of active.view()) marks[v] = 0;
    let done = 0;
    for (let rank = RANKS - 1; rank >= 0; rank--)
      done += this.attemptAll(marker.ranks[rank], attempt, rules);
    return done;
  }

  private attemptAll(edges: IntList, attempt: Attempt, rules: Rules): number {
    const { operator } = this;
    const { ballSize } = operator.mesh.topology;
    let done = 0;
    for (let i = 0; i < edges.length; i += 2) {
      const a = edges.items[i];
      const b = edges.items[i + 1];
      if (ballSize[a] > 0 && ballSize[b] > 0 && attempt(operator, rules, a, b)) done++;
    }
    return done;
  }
}
