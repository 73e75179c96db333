import type { CpuStages } from '../../cpu/cpu-stages.js';
import type { PeriodicOperator } from '../../cpu/periodic-operator.js';
import type { Rules } from '../../cpu/rules.js';
import type { Step } from '../../cpu/steps.js';
import { NONE } from '../../cpu/topology.js';
import { COLLAPSE, CUT, SMOOTH, SPLIT, SWAP } from '../../cpu/vertices.js';
import { FLAG } from '../../gpu/resident/constants.js';
import type { DeviceMesh } from '../../gpu/resident/device-mesh.js';
import { Excerpts, WHOLE_BALL, type Request } from '../../gpu/resident/excerpts.js';
import {
  WANTS_BOUNDARY,
  WANTS_LONG_WALLS,
  WANTS_OBLIQUE,
  WANTS_PERIODIC,
} from '../../gpu/resident/excerpts.js';
import type { DeviceSizing } from '../../gpu/resident/sizing.js';
import type { Periodicity } from '../../mesh/periodicity.js';
import type { EngineJob } from './backend.js';
import { ExcerptMesh } from './excerpt-mesh.js';
import type { Handover } from './handover.js';

const WORK = { collapse: COLLAPSE, split: SPLIT, swap: SWAP, smooth: SMOOTH };
/** Where the host's work reaches an excerpt's border, it asks for one this many times as deep. */
const DEEPENING = 2.5;

/** Changes an excerpt's mesh. What it returns is called once that is in rows again. */
type Work = () => Promise<(() => void) | undefined>;

/** What the host does between the device's passes, on excerpts of the mesh. */
export class HostVisits {
  private readonly excerpts: Excerpts;
  private readonly local: ExcerptMesh;
  /** Loaded once the device declines something, which most jobs never see. */
  private stages?: CpuStages;
  private periodic: PeriodicOperator | null;
  private boundaryDepth = WHOLE_BALL;

  constructor(
    private readonly device: DeviceMesh,
    private readonly sizing: DeviceSizing,
    private readonly handover: Handover,
    private readonly job: EngineJob,
  ) {
    this.excerpts = new Excerpts(device);
    this.local = new ExcerptMesh(device, handover, job);
    this.periodic = job.periodic;
  }

  /** Reads the counters, and does what the device has left of a pass. */
  async afterPass(steps: Step[]): Promise<void> {
    const periodic = this.periodic && steps.find(({ kind }) => kind === 'periodic');
    const longest = steps.find(({ kind }) => kind === 'walls')?.rules.splitAbove ?? Infinity;
    let isFirst = true;
    await this.visitWalls(periodic ? WANTS_PERIODIC : 0, longest, async () => {
      if (!isFirst) return undefined;
      isFirst = false;
      await this.makeDeclined(steps);
      return periodic ? this.conformPeriodic(periodic.rules) : undefined;
    });
  }

  /**
   * Splits the wall edges under thin layers that are longer than `longest`, and if it `grades`,
   * finds the sizes that the walls ask for.
   */
  async atWalls(longest: number, grades: boolean): Promise<void> {
    const { local, meetsLayers, patchMetrics } = (grades && this.job.sizing.grading) || {};
    const wants = local || meetsLayers ? WANTS_BOUNDARY : patchMetrics ? WANTS_OBLIQUE : 0;
    if (wants > 0 || this.splitsWalls(longest)) await this.visitWalls(wants, longest);
  }

  private splitsWalls(longest: number): boolean {
    const { hasCurves, space } = this.device.specialisation;
    return hasCurves && space !== 'surface' && longest < Infinity;
  }

  /** Visits with ever deeper excerpts, until the work at the walls has stayed clear of their borders. */
  private async visitWalls(given: number, splitAbove: number, first?: Work): Promise<void> {
    const splits = this.splitsWalls(splitAbove);
    const grades = (given & (WANTS_BOUNDARY | WANTS_OBLIQUE)) !== 0;
    const wants = given | (splits ? WANTS_LONG_WALLS : 0);
    for (let truncatedDepth = WHOLE_BALL, isDone = false; !isDone;) {
      isDone = true;
      const boundaryDepth = grades ? this.boundaryDepth : WHOLE_BALL;
      const request = { wants, boundaryDepth, truncatedDepth, ...(splits && { splitAbove }) };
      await this.visit(request, async () => {
        const complete = await first?.();
        const walls = splits
          ? new (await import('../../cpu/wall-splits.js')).WallSplitter(this.local.operator)
          : null;
        walls?.splitAbove(splitAbove);
        const truncated = walls?.truncated ?? new Set<number>();
        return () => {
          complete?.();
          for (const vertex of truncated) this.raise(vertex, FLAG.IS_TRUNCATED);
          if (truncated.size > 0) truncatedDepth = Math.ceil(DEEPENING * truncatedDepth);
          isDone = truncated.size === 0 && (!grades || this.findSources());
        };
      });
    }
  }

  private async visit(request: Request, work: Work): Promise<void> {
    const { device, local, excerpts } = this;
    const fetched = await excerpts.fetch(request);
    if (!fetched) return;
    local.open(fetched);
    const complete = await work();
    const { excerpt, counts } = local.close(excerpts);
    complete?.();

    const { collapses, splits, swaps, moves } = local.operator.counts;
    const made = [collapses, splits, swaps, moves];
    made.forEach((count, k) => (device.done[k] += count));
    device.isFull ||= local.operator.isFull;
    const [vertices, simplices] = counts;
    const { room } = device;
    if (vertices > room.vertices || simplices > room.simplices)
      device.reserve({ vertices: 1.3 * vertices, simplices: 1.3 * simplices });
    excerpts.writeBack(excerpt);
    if (collapses + splits + swaps > 0) {
      device.setCounts(...counts);
      device.link();
    }
    this.sizing.takeFromHost();
  }

  /** Scores in f64 the edges and the vertices that the device has declined, by the rules of their step. */
  private async makeDeclined(steps: Step[]): Promise<void> {
    const { local } = this;
    const { vertices } = local.mesh;
    const { count } = vertices;
    const woken: number[] = [];
    for (const { kind: given, rules } of steps) {
      const kind = given === 'coarsen' ? 'collapse' : given;
      if (kind === 'periodic' || kind === 'walls' || kind === 'wake') continue;
      let isAny = false;
      for (let vertex = 0; vertex < vertices.count; vertex++) {
        const isDeclined = vertex < count && local.flagsOf(vertex) & (FLAG.DECLINED * WORK[kind]);
        woken[vertex] |= vertices.pending[vertex];
        vertices.pending[vertex] = isDeclined ? WORK[kind] : 0;
        isAny ||= vertices.pending[vertex] > 0;
      }
      if (!isAny) continue;
      this.stages ??= new (await import('../../cpu/cpu-stages.js')).CpuStages(local.operator);
      this.stages[kind](rules);
    }
    woken.forEach((work, vertex) => (vertices.pending[vertex] |= work));
  }

  /** Returns what notes the new vertices' images, once they have ids. */
  private conformPeriodic(rules: Rules): () => void {
    const { local, handover, device } = this;
    const { vertices } = local.mesh;
    const ids = new Int32Array(vertices.count).map((_, vertex) => local.idOf(vertex));
    const vertexOfId = new Int32Array(device.codec.idCount).fill(NONE);
    ids.forEach((id, vertex) => {
      if (id !== NONE) vertexOfId[id] = vertex;
      vertices.heldFreedom[vertex] = handover.heldFreedom.get(id) ?? 0;
    });
    const periodicity: Periodicity = handover.periodicity!.copy();
    periodicity.keep(ids, vertexOfId);
    this.periodic = this.periodic!.continuedOn(local.operator, periodicity);
    this.periodic.conform(rules);
    return () => {
      for (let vertex = ids.length; vertex < vertices.count; vertex++) {
        if (!periodicity.has(vertex)) continue;
        this.raise(vertex, FLAG.IS_PERIODIC);
        handover.heldFreedom.set(local.idOf(vertex), vertices.heldFreedom[vertex]);
        for (const way of periodicity.crossings.keys()) {
          const image = periodicity.imageOf(way, vertex);
          if (image !== NONE)
            handover.periodicity!.match(way, local.idOf(vertex), local.idOf(image));
        }
      }
    };
  }

  /** Makes the vertices that grading starts from. Returns false if the excerpt was too shallow for that. */
  private findSources(): boolean {
    const { local, device } = this;
    const { mesh, sizing } = local;
    const { vertices } = mesh;
    const tensor = new Float64Array(vertices.algebra.PACKED);
    const graded = vertices.graded;
    vertices.graded = null;
    for (let vertex = 0; vertex < vertices.count; vertex++) {
      device.codec.readGiven(local.rowOf(vertex), tensor);
      sizing.take(vertex, tensor);
    }
    vertices.graded = graded;
    if (!sizing.findSources()) {
      this.boundaryDepth = Math.ceil(DEEPENING * this.boundaryDepth);
      return false;
    }
    for (let vertex = 0; vertex < vertices.count; vertex++) {
      if (vertices.isShared[vertex] === CUT) continue;
      device.codec.putGraded(local.rowOf(vertex), mesh, vertex);
      this.raise(vertex, FLAG.IS_SOURCE);
    }
    return true;
  }

  private raise(vertex: number, flags: number): void {
    const { codec } = this.device;
    const row = this.local.rowOf(vertex);
    codec.setFlags(row, codec.flagsOf(row) | flags);
  }
}
