import type { Sizer } from '../../cpu/operator.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Sag } from '../../kernel/surrogate/curvature.js';
import { algebraFor } from '../../math/metric-algebra.js';
import type { MetricSource } from '../source.js';
import type { Grader, GraderMaker, Grading } from './grader.js';
import { Limiter } from './limiter.js';

export interface SizeBounds {
  hmin?: number;
  hmax?: number;
}

/** A vertex whose metric's density changes by less than this share has no new work. */
const UNNOTICED = 0.05;

/** Keeps each vertex's metric: the user's, with graded sizes, bounded, and limited for the pass. */
export class Sizing implements Sizer {
  readonly grader: Grader | null;
  private readonly limiter: Limiter;
  private readonly point: Float64Array;
  private readonly tensor: Float64Array;
  private readonly graded: Float64Array;

  /** With `isAtNodes`, the mesh's vertices are numbered as the source's nodes are, and get their metrics. */
  constructor(
    private readonly mesh: WorkMesh,
    readonly source: MetricSource,
    readonly bounds: SizeBounds,
    private readonly makeGrader: GraderMaker | null,
    isAtNodes: boolean = true,
  ) {
    const { axes, algebra } = mesh.vertices;
    this.point = new Float64Array(axes);
    this.tensor = new Float64Array(algebra.PACKED);
    this.graded = new Float64Array(algebra.PACKED);
    this.grader = makeGrader?.(mesh) ?? null;
    this.limiter = new Limiter(mesh);
    for (let v = 0; isAtNodes && v < mesh.vertices.count; v++) {
      source.atNode(v, this.tensor);
      this.store(v);
    }
  }

  /** The same sizing, for a mesh whose vertices have their metrics. */
  continuedOn(mesh: WorkMesh): Sizing {
    return new Sizing(mesh, this.source, this.bounds, this.makeGrader, false);
  }

  get grading(): Grading | null {
    return this.grader?.grading ?? null;
  }

  get sag(): Sag | undefined {
    return this.grading?.sag;
  }

  sizeNew(vertex: number, a: number, b: number, share: number = 0.5): void {
    this.inherit(vertex, a, b, share);
    this.resample(vertex);
  }

  inherit(vertex: number, a: number, b: number, share: number = 0.5): void {
    const { hostCells, isLimited } = this.mesh.vertices;
    hostCells[vertex] = hostCells[a];
    isLimited[vertex] = isLimited[a] | isLimited[b];
    this.grader?.interpolate(vertex, a, b, share);
  }

  sizeMoved(vertex: number): void {
    if (this.source.varies) this.resample(vertex);
  }

  /** Takes the metric anew, unless the vertex is held back. */
  resample(vertex: number): void {
    if (!this.mesh.vertices.isLimited[vertex]) this.evaluate(vertex);
  }

  /** Gives a vertex its target metric, from the user's there. */
  take(vertex: number, given: Float64Array): void {
    this.tensor.set(given);
    this.store(vertex);
  }

  /** In an excerpt whose vertices hold the user's metric alone. Returns false if it is too shallow. */
  findSources(): boolean {
    return this.grader?.findSources() ?? true;
  }

  /** Gives the vertices that were held back their target metric. */
  release(from: number = 0, to: number = this.mesh.vertices.count): void {
    const { isLimited, pending } = this.mesh.vertices;
    const { ballSize } = this.mesh.topology;
    for (let v = from; v < to; v++) {
      if (!isLimited[v]) continue;
      isLimited[v] = 0;
      pending[v] = ALL_WORK;
      if (ballSize[v] > 0) this.evaluate(v);
    }
  }

  /** Takes the metric anew at every vertex, after its source has changed. */
  refresh(): void {
    this.reset(0, this.mesh.vertices.count);
    this.regrade();
  }

  /** Gives a range of vertices the user's metric alone. */
  reset(from: number, to: number): void {
    const { vertices, topology } = this.mesh;
    const { PACKED } = vertices.algebra;
    vertices.isLimited.fill(0, from, to);
    vertices.pending.fill(ALL_WORK, from, to);
    vertices.graded?.fill(0, PACKED * from, PACKED * to);
    for (let v = from; v < to; v++) if (topology.ballSize[v] > 0) this.evaluate(v);
  }

  /** Grades anew on the mesh as it stands. */
  regrade(): void {
    if (!this.grader) return;
    this.removeGraded(0, this.mesh.vertices.count);
    this.grader.grade();
    this.applyGraded(0, this.mesh.vertices.count);
  }

  /** Leaves a range of vertices with the user's metric, and saves the densities that they had. */
  removeGraded(from: number, to: number): void {
    const { vertices, topology } = this.mesh;
    const { graded, saved, algebra } = vertices;
    for (let v = from; v < to; v++) {
      saved[v] = vertices.densityOf(v);
      if (!graded || !(graded[algebra.PACKED * v] > 0) || topology.ballSize[v] === 0) continue;
      this.sample(v);
      this.storeBounded(v);
    }
  }

  /** Joins the graded metric to the user's, and makes work pending where the result has changed. */
  applyGraded(from: number, to: number): void {
    const { vertices } = this.mesh;
    const { graded, saved, pending, algebra } = vertices;
    for (let v = from; v < to; v++) {
      if (graded && graded[algebra.PACKED * v] > 0) {
        vertices.readMetric(v, this.tensor);
        this.store(v);
      }
      if (Math.abs(vertices.densityOf(v) / saved[v] - 1) > UNNOTICED) pending[v] = ALL_WORK;
    }
  }

  /** Holds back the vertices whose target is far from the mesh. Returns how many. */
  limit(
    finer: number,
    coarser: number,
    from: number = 0,
    to: number = this.mesh.vertices.count,
  ): number {
    const { isLimited, pending } = this.mesh.vertices;
    let limited = 0;
    for (let v = from; v < to; v++) {
      if (!this.limiter.limit(v, finer, coarser)) continue;
      isLimited[v] = 1;
      pending[v] = ALL_WORK;
      limited++;
    }
    return limited;
  }

  private evaluate(vertex: number): void {
    this.sample(vertex);
    this.store(vertex);
  }

  private sample(vertex: number): void {
    const { hostCells } = this.mesh.vertices;
    this.mesh.vertices.readPoint(vertex, this.point);
    hostCells[vertex] = this.source.atPoint(this.point, hostCells[vertex], this.tensor);
  }

  private store(vertex: number): void {
    const { tensor, mesh } = this;
    const { graded, algebra } = mesh.vertices;
    const { PACKED, copyPacked, intersect } = algebra;
    if (graded && graded[PACKED * vertex] > 0) {
      copyPacked(graded, PACKED * vertex, this.graded, 0);
      intersect(tensor, this.graded);
    }
    this.storeBounded(vertex);
  }

  private storeBounded(vertex: number): void {
    applyBounds(this.tensor, this.mesh.metricAxes, this.bounds);
    this.mesh.vertices.setMetric(vertex, this.tensor);
  }
}

export function applyBounds(tensor: Float64Array, axes: number, { hmin, hmax }: SizeBounds): void {
  if (hmin !== undefined || hmax !== undefined)
    algebraFor(axes).clampSizes(tensor, axes, hmin ?? 0, hmax ?? Infinity);
}
