import { IntList } from '../math/int-list.js';
import { EdgeWork } from './edge-work.js';
import { Moves } from './moves.js';
import type { Operator } from './operator.js';
import { listLiving, listPending, markPending } from './pending.js';
import type { Rules } from './rules.js';
import type { HostStages } from './steps.js';
import { COLLAPSE, SPLIT, SWAP } from './vertices.js';

/** The four operations over a whole mesh, on one thread. */
export class CpuStages implements HostStages {
  private readonly edges: EdgeWork;
  private readonly moves: Moves;
  private readonly active = new IntList();

  constructor(private readonly operator: Operator) {
    this.edges = new EdgeWork(operator);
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
    const { moves, active } = this;
    const { mesh } = this.operator;
    listLiving(mesh, active);
    moves.begin();
    for (let sweep = 0; sweep < rules.sweeps; sweep++)
      moves.sweep(active.view(), rules, mesh.vertices.count);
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
