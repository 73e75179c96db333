import { CpuStages } from '../../cpu/cpu-stages.js';
import { lengthsOf } from '../../cpu/measure.js';
import { restWhereGood, wakeNeighbours } from '../../cpu/pending.js';
import { runSteps, type Step } from '../../cpu/steps.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Counter } from '../../metric/counting/cell-budget.js';
import { idealCount } from '../../metric/counting/ideal-count.js';
import { restIfAdapted } from '../already-adapted.js';
import { nearInterfaces } from '../parts/part-interface.js';
import type { Stages } from '../stages.js';
import type { Backend, EngineJob, MetricStep, RankedLengths } from './backend.js';

const STAGE_NAMES: Partial<Record<Step['kind'], string>> = { coarsen: 'collapse', walls: 'split' };

export function rankedIn(lengths: Float64Array): RankedLengths {
  lengths.sort();
  return (rank, isShortest) => {
    const place = Math.min(rank, lengths.length - 1);
    return lengths.at(isShortest ? place : -1 - place)!;
  };
}

/** For a count of cells that is fitted with no backend at work. */
export function hostCounterOf({
  operator: { mesh },
  sizing,
}: Pick<EngineJob, 'operator' | 'sizing'>): Counter {
  return {
    cellCount: mesh.topology.cellCount,
    refresh: async () => sizing.refresh(),
    idealCount: async () => idealCount(mesh),
  };
}

/** The `cpu` backend, which works on the job's own mesh. */
export class HostBackend implements Backend {
  protected readonly mesh: WorkMesh;
  private readonly stages: CpuStages;

  constructor(protected readonly job: EngineJob) {
    this.mesh = job.operator.mesh;
    this.stages = new CpuStages(job.operator, job.periodic);
  }

  get cellCount(): number {
    return this.mesh.topology.cellCount;
  }

  get dimension(): number {
    return this.mesh.dimension;
  }

  async run(steps: Step[]): Promise<number> {
    let changes = 0;
    for (const step of steps) {
      await this.job.context.yield();
      this.begin(STAGE_NAMES[step.kind] ?? step.kind);
      changes += await runSteps(this.stages, this.mesh, [step]);
    }
    this.begin('other');
    return changes;
  }

  setPending(work: number): void {
    this.mesh.vertices.pending.fill(work);
  }

  wakeNeighbours(): void {
    wakeNeighbours(this.mesh);
  }

  restWhereGood(): void {
    restWhereGood(this.mesh);
  }

  restDeferred(): void {
    for (const vertex of this.deferred()) this.mesh.vertices.pending[vertex] = 0;
  }

  async restIfAdapted(stages: Stages): Promise<boolean> {
    return restIfAdapted(this.mesh, stages);
  }

  async rankLengths(): Promise<RankedLengths> {
    return rankedIn(lengthsOf(this.mesh));
  }

  async idealCount(): Promise<number> {
    return idealCount(this.mesh);
  }

  async renumber(): Promise<void> {
    this.begin('renumber');
    this.mesh.renumber();
    this.begin('other');
  }

  async regrade(): Promise<void> {
    this.job.sizing.regrade();
  }

  async refresh(): Promise<void> {
    this.job.sizing.refresh();
  }

  async stepMetric(step: MetricStep): Promise<{ heldBack: number; deferred: number }> {
    const { sizing } = this.job;
    const { vertices } = this.mesh;
    this.begin('metric');
    sizing.release();
    if (step.regrades) sizing.regrade();
    this.stages.walls({ splitAbove: step.longestWallEdge });
    const heldBack = sizing.limit(step.finer, step.coarser);
    let deferred = 0;
    for (const vertex of this.deferred()) deferred += vertices.isLimited[vertex];
    this.begin('other');
    return { heldBack, deferred: deferred / vertices.count };
  }

  release(): void {
    const { mesh } = this;
    this.job.sizing.release();
    for (const seed of mesh.seeds) mesh.vertices.freedom[seed] = mesh.dimension;
    mesh.seeds = new Uint32Array(0);
  }

  async snapshot(): Promise<WorkMesh> {
    return this.mesh;
  }

  async finish(): Promise<null> {
    return null;
  }

  private begin(stage: string): void {
    this.job.context.onStage?.(stage);
  }

  private deferred(): Iterable<number> {
    const interfaces = this.job.interfaces?.();
    return interfaces ? nearInterfaces(this.mesh, interfaces) : [];
  }
}
