import { IntList } from '../math/int-list.js';
import { EdgeWork } from './edge-work.js';
import { Moves } from './moves.js';
import type { Operator } from './operator.js';
import { listPending, markPending } from './pending.js';
import type { Rules } from './rules.js';
import { Smoother } from './smooth.js';
import type { HostStages } from './steps.js';
import { COLLAPSE, SMOOTH, SPLIT, SWAP } from './vertices.js';

/** The four operations over a whole mesh, on one thread. */
export class CpuStages implements HostStages {
  private readonly edges: EdgeWork;
  private readonly smoother: Smoother;
  private readonly moves: Moves;
  private readonly active = new IntList();

  constructor(private readonly operator: Operator) {
    this.edges = new EdgeWork(operator);
    this.smoother = new Smoother(operator);
    this.moves = new Moves(operator);
  }

  collapse(rules: Rules): number {
    return this.work(COLLAPSE, rules);
  }

  split(rules: Rules): number {
    return this.work(SPLIT, rules);
  }

  swap(rules: Rules): number {
    return this.work(SWAP, rules);
  }

  smooth(rules: Rules): number {
    const { smoother, moves } = this;
    const { vertices } = this.operator.mesh;
    moves.begin();
    for (let sweep = 0; sweep < rules.sweeps; sweep++) {
      for (let v = 0; v < vertices.count; v++)
        if (vertices.pending[v] & SMOOTH) smoother.visit(v, rules, moves);
    }
    moves.settle(rules.restingMove);
    return moves.moved.length;
  }

  private work(work: number, rules: Rules): number {
    const { active, edges } = this;
    const { vertices } = this.operator.mesh;
    listPending(this.operator.mesh, work, active);
    markPending(vertices, work, active.view());
    edges.mark(work, rules, active.view());
    vertices.marks.fill(0, 0, vertices.count);
    return edges.attemptAll(work, rules);
  }
}
