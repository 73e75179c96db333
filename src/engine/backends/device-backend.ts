import type { Readings } from '../../cpu/measure.js';
import { mostSagOf } from '../../cpu/chords.js';
import type { Step } from '../../cpu/steps.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { Allocation } from '../../gpu/resident/allocation.js';
import { constantsOf, COUNTER, FLAG, PLAN, RANGE } from '../../gpu/resident/constants.js';
import { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { engineKernels } from '../../gpu/resident/kernels.js';
import {
  idealCountOf,
  rankedLengthsOf,
  readingsOf,
  wakeMisfits,
} from '../../gpu/resident/measure.js';
import { DeviceSizing } from '../../gpu/resident/sizing.js';
import { Stages as DeviceStages, type Operation } from '../../gpu/resident/stages.js';
import type { Session } from '../../gpu/session.js';
import { sumOf } from '../../math/numbers.js';
import { rulesIfAdapted } from '../already-adapted.js';
import type { Stages } from '../stages.js';
import type { Backend, EngineJob, MetricStep, RankedLengths } from './backend.js';
import { Handover } from './handover.js';
import { HostVisits } from './host-visits.js';

const PENDING = constantsOf(
  'pending',
  'SET_PENDING',
  'NOTE_AWAKE',
  'WAKE_NEIGHBOURS',
  'REST_WHERE_GOOD',
  'REST_DEFERRED',
  'RELEASE_SEEDS',
);

/** By dimension. In a solid, a second stage of swaps gains next to nothing at the shorter edges. */
const LONGER = [0, 0, 1, 1.12, 1];

/** The `gpu` backend. The device holds the mesh and makes whole passes, and the host visits it between them. */
export class DeviceBackend implements Backend {
  readonly dimension: number;
  private readonly mesh: DeviceMesh;
  private readonly stages: DeviceStages;
  private readonly sizing: DeviceSizing;
  private readonly handover: Handover;
  private readonly visits: HostVisits;
  private readonly allocation: Allocation;
  private hasSource = false;

  private lastReadings: Readings[] | null = null;

  constructor(
    session: Session,
    private readonly job: EngineJob,
  ) {
    const { mesh } = job.operator;
    const { grading, sag } = job.sizing;
    this.dimension = mesh.dimension;
    this.mesh = new DeviceMesh(session, mesh, { hasGrading: grading !== null, sag });
    this.stages = new DeviceStages(this.mesh);
    this.allocation = new Allocation(this.mesh, this.stages);
    this.sizing = new DeviceSizing(this.mesh);
    this.handover = new Handover(this.mesh, job);
    this.visits = new HostVisits(this.mesh, this.sizing, this.handover, job);
    const interpolates = job.sizing.source.nodal?.()?.background;
    this.mesh.compileAhead(engineKernels(this.mesh.specialisation, !!interpolates));
  }

  get cellCount(): number {
    return this.mesh.cellCount;
  }

  /** Tells the device the job's metric as it is now. */
  takeSource(): void {
    const { source, grading, bounds, sag } = this.job.sizing;
    const { size } = this.mesh.frame;
    this.hasSource = true;
    this.sizing.setMetric(source.varies ? source.nodal?.() : undefined);
    Object.assign(this.mesh.commands.standing, {
      isVarying: Number(source.varies),
      gradesAll: Number(grading?.isWhole ?? false),
      growth: Math.log(grading?.ratio ?? 1),
      smallestSize: (bounds.hmin ?? 0) / size,
      largestSize: Math.min((bounds.hmax ?? Infinity) / size, 1e30),
      mostSag: sag ? mostSagOf(sag) : 0,
    });
  }

  async load(host: WorkMesh, expectedCells: number, mostCells: number): Promise<void> {
    const { mesh, sizing } = this;
    // The pipelines start compiling in this turn.
    await Promise.resolve();
    if (!this.hasSource) this.takeSource();
    this.allocation.reserveFor(host, expectedCells);
    mesh.commands.standing.mostCells = Math.min(mostCells, 2 ** 31);
    this.handover.upload(host);
    await mesh.prepare(engineKernels(mesh.specialisation, sizing.interpolates));
    mesh.commands.beginStage('renumber');
    mesh.link();
    sizing.takeFromHost();
  }

  /** The mesh as the device has made it of `host`, certified, and the number in `host` of each vertex. */
  async unload(host: WorkMesh): Promise<{ mesh: WorkMesh; ids: Int32Array }> {
    await this.renumber();
    return this.handover.downloadCertified(host);
  }

  async run(steps: Step[]): Promise<number> {
    const { mesh, sizing, visits } = this;
    await this.job.context.yield();
    this.allocation.beforePass();
    const before = sumOf([...mesh.done], Number);
    for (let lastHalted = 0; ;) {
      steps.forEach((step, k) => k + 1 >= lastHalted && this.encode(step, k));
      sizing.sizeAll();
      await visits.afterPass(steps);
      const halted = mesh.counters[COUNTER.HALTED_STEP];
      if (halted === 0) return sumOf([...mesh.done], Number) - before;
      const operation = operationOf(steps[halted - 1]);
      this.allocation.afterHalt(operation, halted === lastHalted, () => sizing.sizeNew());
      lastHalted = halted;
    }
  }

  setPending(work: number): void {
    this.changePending(PENDING.SET_PENDING, work);
  }

  wakeNeighbours(): void {
    this.changePending(PENDING.NOTE_AWAKE);
    this.changePending(PENDING.WAKE_NEIGHBOURS);
  }

  restWhereGood(): void {
    this.changePending(PENDING.REST_WHERE_GOOD);
  }

  restDeferred(): void {
    if (this.job.interfaces) this.changePending(PENDING.REST_DEFERRED);
  }

  async restIfAdapted(stages: Stages): Promise<boolean> {
    const readings = await readingsOf(this.mesh);
    const rules = rulesIfAdapted(readings, readings.distortionSum, this.dimension, stages);
    if (rules) await wakeMisfits(this.mesh, rules);
    return rules !== null;
  }

  rankLengths(): Promise<RankedLengths> {
    return rankedLengthsOf(this.mesh);
  }

  idealCount(): Promise<number> {
    return idealCountOf(this.mesh);
  }

  async renumber(): Promise<void> {
    this.allocation.compact();
  }

  async regrade(): Promise<void> {
    if (!this.job.sizing.grading) return;
    await this.visits.atWalls(Infinity, true);
    await this.sizing.grade();
  }

  async refresh(): Promise<void> {
    this.takeSource();
    this.setPending(ALL_WORK | (this.job.sizing.source.varies ? FLAG.IS_UNSAMPLED : 0));
    this.sizing.sizeAll();
    this.sizing.release();
    await this.visits.afterPass([]);
    await this.regrade();
  }

  async stepMetric(step: MetricStep): Promise<{ heldBack: number; deferred: number }> {
    const { mesh, sizing, job } = this;
    const regrades = step.regrades && job.sizing.grading !== null;
    const limit = (): void => sizing.limit(step.finer, step.coarser, !!job.interfaces);
    sizing.release();
    await this.visits.atWalls(step.longestWallEdge, regrades);
    if (regrades) await sizing.grade(limit);
    else {
      limit();
      await mesh.read();
    }
    const { counters, vertexCount } = mesh;
    return {
      heldBack: counters[COUNTER.LIMITED_COUNT] / vertexCount,
      deferred: counters[COUNTER.DEFERRED_COUNT] / vertexCount,
    };
  }

  async release(): Promise<void> {
    this.sizing.release();
    this.changePending(PENDING.RELEASE_SEEDS);
  }

  async snapshot(): Promise<WorkMesh> {
    const { mesh } = this.job.operator;
    return this.handover.inPlaceOf(mesh, await this.handover.download(mesh));
  }

  async finish(): Promise<void> {
    const { mesh, handover, job } = this;
    const host = job.operator.mesh;
    await this.renumber();
    if (job.fieldsFrom) await this.sizing.locate(job.fieldsFrom);
    const readings = await readingsOf(mesh);
    await mesh.freeWorkspace();
    const result = await handover.downloadCertified(host, () => this.dispose());
    host.adopt(handover.inPlaceOf(host, result));
    this.lastReadings = readings.isPartial || result.isResampled ? null : [readings];
  }

  async readings(hasChanged: boolean): Promise<Readings[] | null> {
    return hasChanged ? null : this.lastReadings;
  }

  async dispose(): Promise<void> {
    this.mesh.commands.dispose();
    await this.mesh.session.reclaim();
  }

  /** The steps that it passes over are the host's. */
  private encode({ kind, rules }: Step, step: number): void {
    const { stages } = this;
    // Only exploring changes so much at once that a stage may be worth repeating.
    const isExploring = rules.leastGain < 0;
    if (kind === 'wake') this.setPending(ALL_WORK);
    else if (kind === 'smooth') stages.smooth(rules);
    else if (kind === 'collapse' || kind === 'coarsen') {
      stages.operate('collapse', rules, step, PLAN.BEFORE_STAGE);
      if (kind === 'coarsen' && isExploring)
        stages.operate('collapse', rules, step, PLAN.BEFORE_MORE_COLLAPSES);
    } else if (kind === 'split') {
      stages.operate('split', rules, step, PLAN.BEFORE_STAGE);
      this.sizing.sizeNew();
    } else if (kind === 'swap') {
      // Half the edges that a solid explores lie between poor vertices, where all choices cost much.
      const swapRules = { ...rules, triesTwo: isExploring && this.dimension === 3 };
      stages.operate('swap', swapRules, step, PLAN.BEFORE_STAGE);
      const gaining = {
        ...swapRules,
        leastGain: 0.01,
        swapAbove: LONGER[this.dimension] * rules.swapAbove,
      };
      if (isExploring) stages.operate('swap', gaining, step, PLAN.BEFORE_MORE_SWAPS);
    }
  }

  private changePending(phase: number, work: number = 0): void {
    this.mesh.commands.run('pending', RANGE.VERTICES, { phase, work });
  }
}

function operationOf({ kind }: Step): Operation {
  return kind === 'split' || kind === 'swap' ? kind : 'collapse';
}
