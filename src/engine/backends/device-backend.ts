import type { Readings } from '../../cpu/measure.js';
import { mostSagOf } from '../../cpu/chords.js';
import type { Rules } from '../../cpu/rules.js';
import type { Step } from '../../cpu/steps.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import { CELLS_PER_VERTEX, type WorkMesh } from '../../cpu/work-mesh.js';
import { constantsOf, COUNTER, FLAG, PLAN, RANGE } from '../../gpu/resident/constants.js';
import { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { engineKernels } from '../../gpu/resident/kernels.js';
import {
  idealCountOf,
  rankedLengthsOf,
  readingsOf,
  wakeMisfits,
} from '../../gpu/resident/measure.js';
import { renumberOnDevice } from '../../gpu/resident/renumber.js';
import { DeviceSizing } from '../../gpu/resident/sizing.js';
import { Stages as DeviceStages } from '../../gpu/resident/stages.js';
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

/** By dimension. Removed simplices keep their slots until the mesh is renumbered. */
const SLOTS_PER_CELL = [0, 0, 2, 1.4, 1.8];
const SPARE_VERTICES = 1.3;
/** By dimension, how many edges for each cell a stage seldom exceeds. */
const EDGES_PER_CELL = [0, 0, 1.3, 0.75, 0.4];
/** Small meshes have much boundary, and room costs them little. */
const SPARE_CELLS = 10_000;
/** A buffer that has run out grows by this much. */
const GROWTH = 1.6;
/** A buffer needs this many times what it holds, or it would soon run out again. */
const TIGHT = 1.15;
/** The mesh is renumbered before a pass if less than this share of its buffers is free, and that would free more. */
const LEAST_FREE = 0.25;

/** What the device needs to adapt a mesh to about so many cells. */
export function roomFor({ topology, vertices, dimension }: WorkMesh, expectedCells: number, session: Session) {
  const spare = Math.min(SPARE_CELLS, session.mostWords / 100);
  const cells = Math.max(expectedCells, topology.cellCount) + spare;
  const simplices = Math.max(SLOTS_PER_CELL[dimension] * cells, 1.2 * topology.simplexSlots);
  return {
    vertices: SPARE_VERTICES * Math.max(cells / CELLS_PER_VERTEX[dimension], vertices.count),
    simplices,
    edges: EDGES_PER_CELL[dimension] * cells,
    largestWords: (dimension + 4) * simplices,
  };
}

/** The `gpu` backend. The device holds the mesh and makes whole passes, and the host visits it between them. */
export class DeviceBackend implements Backend {
  readonly dimension: number;
  private readonly mesh: DeviceMesh;
  private readonly stages: DeviceStages;
  private readonly sizing: DeviceSizing;
  private readonly handover: Handover;
  private readonly visits: HostVisits;
  /** The collapses, splits and swaps that had been made when the mesh was last renumbered. */
  private doneWhenCompact: Float64Array = new Float64Array(3);
  /** The slots that were in use for each cell when the mesh was last compact. */
  private slotsPerCell = 1;

  constructor(
    session: Session,
    private readonly job: EngineJob,
  ) {
    const { mesh } = job.operator;
    const { grading, sag } = job.sizing;
    this.dimension = mesh.dimension;
    this.mesh = new DeviceMesh(session, mesh, { hasGrading: grading !== null, sag });
    this.stages = new DeviceStages(this.mesh);
    this.sizing = new DeviceSizing(this.mesh);
    this.handover = new Handover(this.mesh, job);
    this.visits = new HostVisits(this.mesh, this.sizing, this.handover, job);
    this.takeSource();
  }

  get cellCount(): number {
    return this.mesh.cellCount;
  }

  /** Tells the device the job's metric as it is now. */
  takeSource(): void {
    const { source, grading, bounds, sag } = this.job.sizing;
    const { size } = this.mesh.frame;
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
    const room = roomFor(host, expectedCells, mesh.session);
    mesh.reserve(room);
    this.stages.reserveEdges(room.edges);
    // At once, so that the lists are not outgrown on the way.
    this.stages.layOut();
    mesh.commands.standing.mostCells = Math.min(mostCells, 2 ** 31);
    this.handover.upload(host);
    await mesh.prepare(engineKernels(mesh.specialisation, sizing.interpolates));
    mesh.commands.beginStage('renumber');
    mesh.link();
    sizing.takeFromHost();
    this.slotsPerCell = mesh.slotCount / mesh.cellCount;
    this.doneWhenCompact.fill(0);
  }

  /** The mesh as the device has made it of `host`, certified, and the number in `host` of each vertex. */
  async unload(host: WorkMesh): Promise<{ mesh: WorkMesh; ids: Int32Array }> {
    await this.renumber();
    return this.handover.downloadCertified(host);
  }

  async run(steps: Step[]): Promise<number> {
    const { mesh, sizing, visits } = this;
    await this.job.context.yield();
    await this.makeRoom();
    const before = sumOf([...mesh.done], Number);
    for (let lastHalted = 0; ;) {
      steps.forEach((step, k) => k + 1 >= lastHalted && this.encode(step, k));
      sizing.sizeAll();
      await visits.afterPass(steps);
      const halted = mesh.counters[COUNTER.HALTED_STEP];
      if (halted === 0) return sumOf([...mesh.done], Number) - before;
      await this.resume(halted === lastHalted);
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
    renumberOnDevice(this.mesh);
    this.doneWhenCompact = this.mesh.done.slice(0, 3);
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
    if (this.isCompact) this.slotsPerCell = mesh.slotCount / mesh.cellCount;
    return {
      heldBack: counters[COUNTER.LIMITED_COUNT] / vertexCount,
      deferred: counters[COUNTER.DEFERRED_COUNT] / vertexCount,
    };
  }

  release(): void {
    this.sizing.release();
    this.changePending(PENDING.RELEASE_SEEDS);
  }

  splitWalls(longest: number): Promise<number> {
    return this.visits.atWalls(longest, false);
  }

  async snapshot(): Promise<WorkMesh> {
    const { mesh } = this.job.operator;
    return this.handover.inPlaceOf(mesh, await this.handover.download(mesh));
  }

  async finish(): Promise<Readings | null> {
    const { mesh, handover, job } = this;
    const host = job.operator.mesh;
    await this.renumber();
    if (job.fieldsFrom) await this.sizing.locate(job.fieldsFrom);
    const readings = await readingsOf(mesh);
    mesh.freeWorkspace();
    const result = await handover.downloadCertified(host, () => this.dispose());
    host.adopt(handover.inPlaceOf(host, result));
    return readings.isPartial || result.isResampled ? null : readings;
  }

  dispose(): void {
    this.mesh.commands.dispose();
    this.mesh.session.freeStaging();
  }

  private encode({ kind, rules }: Step, step: number): void {
    const { stages } = this;
    const operate = (operation: 'collapse' | 'split' | 'swap', gate: number, own: Rules = rules) =>
      stages.operate(operation, own, step, gate);
    if (kind === 'wake') this.setPending(ALL_WORK);
    else if (kind === 'smooth') stages.smooth(rules);
    else if (kind !== 'periodic')
      operate(kind === 'coarsen' ? 'collapse' : kind, PLAN.BEFORE_STAGE);
    if (kind === 'coarsen' && rules.leastGain < 0) operate('collapse', PLAN.BEFORE_MORE_COLLAPSES);
    if (kind === 'split') this.sizing.sizeNew();
    if (kind === 'swap' && rules.leastGain < 0) {
      const gaining = { ...rules, leastGain: 0.01 };
      operate('swap', PLAN.BEFORE_MORE_SWAPS, gaining);
    }
  }

  /** Compacts the mesh if a pass might otherwise run out of room. */
  private async makeRoom(): Promise<void> {
    const { slotCount, cellCount, room, counters } = this.mesh;
    const isCrowded =
      slotCount > (1 - LEAST_FREE) * room.simplices &&
      slotCount > TIGHT * this.slotsPerCell * cellCount;
    const isScattered = counters[COUNTER.POOL_END] > (1 - LEAST_FREE / 2) * room.pool;
    if (!this.isCompact && (isCrowded || isScattered)) await this.renumber();
  }

  /**
   * After the device has halted: mends what it left half done, and makes room for what it wanted.
   * If it has halted at that step before, compacting is not enough.
   */
  private async resume(isRepeated: boolean): Promise<void> {
    const { mesh, stages, dimension } = this;
    const { counters, room, cellCount, slotCount, vertexCount } = mesh;
    const edges = counters[COUNTER.WANTED_EDGES];
    const moreSlots = counters[COUNTER.WANTED_SLOTS] - slotCount;
    const moreVertices = counters[COUNTER.WANTED_VERTICES] - vertexCount;
    if (edges > 0) stages.reserveEdges(GROWTH * edges, edges);
    // Linking the balls anew frees the places that they have moved from.
    const linked = mesh.poolFor(vertexCount, cellCount);
    const isPoolShort = edges === 0 && moreSlots < 0;
    mesh.reserve({ pool: isPoolShort && isRepeated ? GROWTH * room.pool : TIGHT * linked });
    mesh.link();
    stages.restart();
    this.sizing.sizeNew();
    if (moreSlots < 0) return;

    const slots = (this.isCompact ? slotCount : this.slotsPerCell * cellCount) + moreSlots;
    const vertices = vertexCount - this.removedVertices + moreVertices;
    const fullness = Math.max(slots / room.simplices, vertices / room.vertices);
    if (isRepeated || TIGHT * fullness > 1) {
      const growth = GROWTH * Math.max(fullness, 1 / TIGHT);
      mesh.reserve({ simplices: growth * room.simplices, vertices: growth * room.vertices });
      stages.reserveEdges((EDGES_PER_CELL[dimension] * room.simplices) / SLOTS_PER_CELL[dimension]);
    }
    await this.renumber();
  }

  private get removedVertices(): number {
    return this.mesh.done[0] - this.doneWhenCompact[0];
  }

  /** Whether no operation has been made since it was renumbered. */
  private get isCompact(): boolean {
    return this.doneWhenCompact.every((count, k) => count === this.mesh.done[k]);
  }

  private changePending(phase: number, work: number = 0): void {
    this.mesh.commands.run('pending', RANGE.VERTICES, { phase, work });
  }
}
