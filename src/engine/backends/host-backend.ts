import { lengthsOf, type Readings } from '../../cpu/measure.js';
import { restWhereGood, wakeNeighbours } from '../../cpu/pending.js';
import { runSteps, type Step } from '../../cpu/steps.js';
import { WallSplitter } from '../../cpu/wall-splits.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Counter } from '../../metric/counting/cell-budget.js';
import { idealCount } from '../../metric/counting/ideal-count.js';
import { restIfAdapted } from '../already-adapted.js';
import { nearInterfaces } from '../parts/part-interface.js';
import type { Stages } from '../stages.js';
import {
  rankedIn,
  type Backend,
  type EngineJob,
  type MetricStep,
  type RankedLengths,
} from './backend.js';
import { workAlone, type HostWork } from './host-work.js';

/** From this many cells the work is cut into tasks, however many threads there are to share them. */
const LEAST_SHARED_CELLS = 20_000;
/** Of the vertices. */
const SCATTERED = 0.35;

const STAGE_NAMES: Partial<Record<Step['kind'], string>> = { coarsen: 'collapse', walls: 'split' };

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
  private readonly alone: HostWork;
  private shared?: HostWork;
  private changesWhenRenumbered = 0;

  constructor(protected readonly job: EngineJob) {
    this.mesh = job.operator.mesh;
    this.alone = workAlone(job);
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
      if (step.kind === 'periodic') changes += this.job.periodic?.conform(step.rules) ?? 0;
      else if (step.kind === 'walls') changes += this.splitWalls(step.rules.splitAbove);
      else changes += await runSteps(await this.work(), this.mesh, [step]);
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
    const { counts } = this.job.operator;
    this.changesWhenRenumbered = counts.collapses + counts.splits;
    this.begin('renumber');
    await (await this.work()).renumber();
    this.begin('other');
  }

  async regrade(): Promise<void> {
    await (await this.work()).regrade();
  }

  async refresh(): Promise<void> {
    // It must know of the change, though the mesh may be too small for it now.
    await (this.shared ?? (await this.work())).refresh();
  }

  async stepMetric(step: MetricStep): Promise<{ heldBack: number; deferred: number }> {
    const { vertices } = this.mesh;
    if (this.isScattered()) await this.renumber();
    const work = await this.work();
    this.begin('metric');
    await work.release();
    if (step.regrades) await work.regrade();
    this.splitWalls(step.longestWallEdge);
    const heldBack = (await work.limit(step.finer, step.coarser)) / vertices.count;
    let deferred = 0;
    for (const vertex of this.deferred()) deferred += vertices.isLimited[vertex];
    this.begin('other');
    return { heldBack, deferred: deferred / vertices.count };
  }

  async release(): Promise<void> {
    const { mesh } = this;
    await (await this.work()).release();
    for (const seed of mesh.seeds) mesh.vertices.freedom[seed] = mesh.dimension;
    mesh.seeds = new Uint32Array(0);
  }

  async snapshot(): Promise<WorkMesh> {
    return this.mesh;
  }

  async finish(): Promise<void> {}

  async readings(): Promise<Readings[] | null> {
    if (this.cellCount < LEAST_SHARED_CELLS || this.isScattered()) await this.renumber();
    else this.mesh.compact();
    return (await this.work()).measure();
  }

  private async work(): Promise<HostWork> {
    if (this.cellCount < LEAST_SHARED_CELLS) return this.alone;
    this.shared ??= new (await import('../threads/shared-work.js')).SharedWork(
      this.job,
      this.alone,
    );
    return this.shared;
  }

  /** Whether so many vertices have come and gone that renumbering repays itself, in time and in memory. */
  private isScattered(): boolean {
    const { counts } = this.job.operator;
    const changes = counts.collapses + counts.splits - this.changesWhenRenumbered;
    return this.cellCount >= LEAST_SHARED_CELLS && changes > SCATTERED * this.mesh.vertices.count;
  }

  private splitWalls(longest: number): number {
    return new WallSplitter(this.job.operator).splitAbove(longest);
  }

  private begin(stage: string): void {
    this.job.context.onStage?.(stage);
  }

  private deferred(): Iterable<number> {
    const interfaces = this.job.interfaces?.();
    return interfaces ? nearInterfaces(this.mesh, interfaces) : [];
  }
}

/** Ends the CPU's work on a mesh that has grown large enough to repay a device. */
export class DeviceWanted extends Error {}

/** A prediction leaves out curvature, so a job that seemed small may not be. */
export class HostBackendWhileSmall extends HostBackend {
  override async run(steps: Step[]): Promise<number> {
    const { context } = this.job;
    context.expectCells(this.cellCount);
    if (await context.openSession()) throw new DeviceWanted();
    return super.run(steps);
  }
}
