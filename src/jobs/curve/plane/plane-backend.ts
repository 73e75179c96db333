import { RANKS } from '../../../cpu/penalties.js';
import { listPending } from '../../../cpu/pending.js';
import { runSteps, type HostStages, type Step } from '../../../cpu/steps.js';
import type { Rules } from '../../../cpu/rules.js';
import { NONE } from '../../../cpu/topology.js';
import { ALL_WORK, COLLAPSE, SMOOTH, SPLIT, SWAP } from '../../../cpu/vertices.js';
import { rankedIn, type Passes, type RankedLengths } from '../../../engine/backends/backend.js';
import { IntList } from '../../../math/int-list.js';
import { Mover } from './mover.js';
import type { Operations } from './operations.js';

/** The stages of a pass, on curved triangles. Like the CPU's for straight ones, it is greedy. */
export class PlaneBackend implements Passes, HostStages {
  readonly dimension = 2;
  readonly mover: Mover;
  private readonly active = new IntList();

  constructor(
    private readonly operations: Operations,
    private readonly pause: () => Promise<void>,
  ) {
    this.mover = new Mover(operations);
  }

  get cellCount(): number {
    return this.operations.operator.mesh.topology.cellCount;
  }

  run(steps: Step[]): Promise<number> {
    return runSteps(this, this.operations.operator.mesh, steps);
  }

  setPending(work: number): void {
    this.operations.operator.mesh.vertices.pending.fill(work);
  }

  async rankLengths(): Promise<RankedLengths> {
    const { operator, measures } = this.operations;
    const lengths: number[] = [];
    for (let v = 0; v < operator.mesh.vertices.count; v++)
      measures.eachEdgeFrom(v, (_, length) => lengths.push(length));
    return rankedIn(Float64Array.from(lengths));
  }

  reload(): void {
    this.operations.measures.measureAll();
  }

  collapse(rules: Rules): Promise<number> {
    return this.work(COLLAPSE, 'collapse', rules);
  }

  split(rules: Rules): Promise<number> {
    return this.work(SPLIT, 'split', rules);
  }

  swap(rules: Rules): Promise<number> {
    return this.work(SWAP, 'swap', rules);
  }

  async smooth(rules: Rules): Promise<number> {
    const { mesh } = this.operations.operator;
    const neighbours = new IntList();
    let moved = 0;
    for (let sweep = 0; sweep < rules.sweeps; sweep++) {
      await this.pause();
      for (let vertex = 0; vertex < mesh.vertices.count; vertex++) {
        if (!(mesh.vertices.pending[vertex] & SMOOTH)) continue;
        mesh.vertices.pending[vertex] &= ~SMOOTH;
        if (this.mover.move(vertex, rules) <= rules.restingMove) continue;
        moved++;
        mesh.neighboursOf(vertex, neighbours);
        for (const touched of [vertex, ...neighbours.view()])
          mesh.vertices.pending[touched] = ALL_WORK;
      }
    }
    return moved;
  }

  private async work(
    work: number,
    name: 'collapse' | 'split' | 'swap',
    rules: Rules,
  ): Promise<number> {
    const { operations, active } = this;
    const { operator, measures } = operations;
    const { pending } = operator.mesh.vertices;
    await this.pause();
    listPending(operator.mesh, work, active);
    const simd = operator.mesh.simdFor(rules);
    const ranks = Array.from({ length: RANKS }, () => new IntList());
    for (const a of active.view()) {
      pending[a] &= ~work;
      measures.eachEdgeFrom(a, (b, length) => {
        const rank = pending[b] & work ? simd.rankOf(work, length, false) : NONE;
        if (rank !== NONE) for (const end of [a, b]) ranks[rank].push(end);
      });
    }
    let done = 0;
    for (const { items, length } of ranks.reverse()) {
      for (let i = 0; i < length; i += 2) {
        done += +operations[name](rules, items[i], items[i + 1]);
      }
    }
    return done;
  }
}
