import { metricOnLayers } from '../../cpu/layer-tops.js';
import { CUT, NONE, WHOLE_MESH } from '../../cpu/layout.js';
import type { Region } from '../../cpu/region.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Sag } from '../../kernel/surrogate/curvature.js';
import { axisLength } from '../../math/vector.js';
import { IntList, IntSet } from '../../math/int-list.js';
import type { Algebra, Spectrum } from '../../math/metric-algebra.js';
import { isHeld } from '../../mesh/features/skeleton.js';
import { WallSizes } from '../curvature/wall-sizes.js';

/** A change of size under about 2 percent is not passed on. */
const NOTICEABLE = 1.04;

/** Sizes that depend on where a vertex lies, or on its elements. */
export interface LocalSizer {
  /** Makes the tensor that a vertex has so far finer, where it must be. */
  refine(mesh: WorkMesh, vertex: number, tensor: Float64Array): void;
  /** Then passes on to inner vertices what must not grow on the way. */
  spreadInward?(mesh: WorkMesh, graded: Float64Array): void;
}

export interface Grading {
  /** The ratio of neighbouring sizes. */
  ratio: number;
  /** Whether the user's metric is graded too, or only the curvature's. */
  isWhole: boolean;
  /** The curvature metric of each patch, packed; null without a tolerance. */
  patchMetrics: Float64Array | null;
  /** What those were made for, if the result's edges are straight. */
  sag?: Sag;
  /**
   * For a sampled metric, which may ask for layers that are thinner than its own edges' sag: the
   * chord on a unit circle that `patchMetrics` were made with.
   */
  layerChord?: number;
  /**
   * Whether a vertex that grading leaves as it is keeps nothing. Between such vertices the user's
   * metric then holds alone: a very thin one loses its stretch to any interpolated copy of itself.
   */
  isSparse?: boolean;
  /** Whether some facets are the tops of layers, whose sizes the cells go on from. */
  meetsLayers?: boolean;
  /** Needs `isWhole`. */
  local?: LocalSizer;
}

/** What a sizing is given, so that a job with nothing to grade need not load this file. */
export type GraderMaker = (mesh: WorkMesh) => Grader;

export function graderFor(grading: Grading | null): GraderMaker | null {
  return grading && ((mesh) => new Grader(mesh, grading));
}

/**
 * Spreads fine sizes over the mesh being adapted, each principal size growing in step with the
 * distance. Working on that mesh, not on the input, resolves the result wherever it is fine.
 */
export class Grader {
  private readonly axes: number;
  private readonly algebra: Algebra;
  private readonly source: Spectrum;
  private readonly wallSizes: WallSizes;
  private readonly neighbours = new IntList();
  private readonly entities = new IntSet();
  private readonly tensor: Float64Array;
  private readonly other: Float64Array;
  private readonly edge = new Float64Array(4);
  private last = { ratio: NaN, growth: NaN };

  constructor(
    private readonly mesh: WorkMesh,
    readonly grading: Grading,
  ) {
    this.axes = mesh.metricAxes;
    this.algebra = mesh.vertices.algebra;
    this.source = new this.algebra.Spectrum();
    this.tensor = new Float64Array(this.algebra.PACKED);
    this.other = new Float64Array(this.algebra.PACKED);
    this.wallSizes = new WallSizes(mesh);
  }

  /**
   * Fills `vertices.graded` with what walls and the user's metric ask for at each vertex by itself.
   * The vertices must hold the user's metric alone. Returns false if that reaches a cut vertex.
   */
  findSources(): boolean {
    const { mesh, tensor } = this;
    const { vertices, topology } = mesh;
    const { PACKED, copyPacked } = this.algebra;
    const graded = vertices.ensureGraded();
    const inherited = new Float64Array(PACKED);
    const cut = new Map<number, number>();
    const traceOf = (v: number): number =>
      graded[PACKED * v] + graded[PACKED * v + 2] + graded[PACKED * v + 5];
    for (let v = 0; v < vertices.count; v++) {
      // What other parts have passed on is known only at the vertices shared with them.
      if (vertices.isShared[v]) copyPacked(graded, PACKED * v, inherited, 0);
      this.algebra.setIsotropic(tensor, 0);
      copyPacked(tensor, 0, graded, PACKED * v);
      if (topology.ballSize[v] === 0) continue;
      if (this.grading.isWhole) {
        vertices.readMetric(v, tensor);
        copyPacked(tensor, 0, graded, PACKED * v);
      }
      if (vertices.isShared[v] === CUT) {
        if (this.grading.local?.spreadInward) cut.set(v, traceOf(v));
        continue;
      }
      this.addCurvature(v);
      if (vertices.isShared[v] && inherited[0] > 0) this.offer(v, inherited);
      if (this.grading.meetsLayers && vertices.freedom[v] === 0 && metricOnLayers(mesh, v, tensor))
        this.offer(v, tensor);
      else if (
        this.grading.local &&
        (mesh.space === 'surface' || vertices.freedom[v] < mesh.dimension)
      )
        this.grading.local.refine(mesh, v, graded.subarray(PACKED * v, PACKED * (v + 1)));
    }
    this.grading.local?.spreadInward?.(mesh, graded);
    return [...cut].every(([v, trace]) => traceOf(v) === trace);
  }

  /** Fills `vertices.graded`. The vertices must hold the user's metric alone. */
  grade(): void {
    this.spread(this.listSources());
    this.finish();
  }

  /** Finds the sources, and lists the vertices that have one. */
  listSources(): Int32Array {
    this.findSources();
    const { graded, count } = this.mesh.vertices;
    const sources = new IntList();
    for (let v = 0; v < count; v++) if (graded![this.algebra.PACKED * v] > 0) sources.push(v);
    return sources.view();
  }

  /**
   * Passes on the graded sizes of some vertices, as far as they make a difference. Returns those
   * that have neighbours outside the region, each followed by the level of a region that has them.
   */
  spread(sources: Int32Array, region?: Region): Int32Array {
    const { marks: isQueued } = this.mesh.vertices;
    const [next, deferred] = [new IntList(), new IntList()];
    const queue = (vertex: number): void => {
      if (!isQueued[vertex]) next.push(vertex);
      isQueued[vertex] = 1;
    };
    sources.forEach(queue);
    while (next.length > 0) {
      // Finest first, so that most vertices pass their size on once.
      const sorted = this.finestFirst(next.view());
      next.length = 0;
      for (let k = 0; k < sorted.length; k++) {
        isQueued[sorted[k]] = 0;
        const level = this.passOn(sorted[k], queue, region);
        if (level > 0) deferred.push(sorted[k]);
        if (level > 0) deferred.push(level);
      }
    }
    return deferred.view();
  }

  /** Drops what adds nothing to the user's metric. */
  finish(): void {
    const { vertices } = this.mesh;
    const { PACKED } = this.algebra;
    const graded = vertices.graded!.subarray(0, PACKED * vertices.count);
    for (let v = 0; this.grading.isSparse && this.grading.isWhole && v < vertices.count; v++) {
      vertices.readMetric(v, this.tensor);
      if (this.tensor.every((entry, k) => entry === graded[PACKED * v + k]))
        graded.fill(0, PACKED * v, PACKED * (v + 1));
    }
    if (!graded.some((entry) => entry > 0)) vertices.graded = null;
  }

  /** Returns the least level at which it has more neighbours, or 0. */
  private passOn(from: number, queue: (vertex: number) => void, region?: Region): number {
    const { mesh, tensor, neighbours } = this;
    this.algebra.principalSizes(mesh.vertices.graded!, this.algebra.PACKED * from, this.source);
    mesh.neighboursOf(from, neighbours);
    let level = 0;
    for (let i = 0; i < neighbours.length; i++) {
      const to = neighbours.items[i];
      const needed = region ? region.levelOf(to) : 0;
      if (needed) level = Math.min(level || WHOLE_MESH, needed);
      else {
        this.growTo(from, to, tensor);
        if (this.offer(to, tensor)) queue(to);
      }
    }
    return level;
  }

  /** By the leading bits of their tensors' traces, which with a vertex's number fit one double. */
  private finestFirst(vertices: Int32Array): Int32Array {
    const graded = this.mesh.vertices.graded!;
    const { PACKED } = this.algebra;
    const traces = new Float32Array(vertices.length);
    const bits = new Int32Array(traces.buffer);
    const keys = new Float64Array(vertices.length);
    for (let k = 0; k < keys.length; k++) {
      const at = PACKED * vertices[k];
      traces[k] = graded[at] + graded[at + 2] + (this.axes - 2) * graded[at + PACKED - 1];
      keys[k] = (~bits[k] >>> 11) * 2 ** 32 + vertices[k];
    }
    // Converting keeps the low 32 bits.
    return new Int32Array(keys.sort());
  }

  /** Gives a new vertex, `share` of the way along the edge `ab`, what its ends have. */
  interpolate(vertex: number, a: number, b: number, share: number): void {
    const { tensor, other } = this;
    const { graded } = this.mesh.vertices;
    if (!graded) return;
    const { PACKED, copyPacked, setIsotropic, logarithm, exponential } = this.algebra;
    setIsotropic(tensor, 0);
    if (graded[PACKED * a] > 0 && graded[PACKED * b] > 0) {
      copyPacked(graded, PACKED * a, tensor, 0);
      copyPacked(graded, PACKED * b, other, 0);
      logarithm(tensor);
      logarithm(other);
      for (let k = 0; k < PACKED; k++) tensor[k] = (1 - share) * tensor[k] + share * other[k];
      exponential(tensor);
    } else if (graded[PACKED * a] > 0 || graded[PACKED * b] > 0) {
      const end = graded[PACKED * a] > 0 ? a : b;
      this.algebra.principalSizes(graded, PACKED * end, this.source);
      this.growTo(end, vertex, tensor);
    }
    copyPacked(tensor, 0, graded, PACKED * vertex);
  }

  /** How much a size grows over a unit of distance. */
  private growth(): number {
    const { ratio } = this.grading;
    if (ratio !== this.last.ratio) this.last = { ratio, growth: Math.log(ratio) };
    return this.last.growth;
  }

  private growTo(from: number, to: number, out: Float64Array): void {
    const { vertices } = this.mesh;
    vertices.readOffset(from, to, this.edge);
    const growth = this.growth() * axisLength(vertices.axes, this.edge, 0);
    this.algebra.grown(this.source, this.axes, growth, out);
  }

  /** The mean over each curved face or curve at the vertex, since one patch's curvature is noisy. */
  private addCurvature(vertex: number): void {
    const { patchMetrics, layerChord } = this.grading;
    if (!patchMetrics) return;
    const { tensor, entities } = this;
    const { PACKED, setIsotropic } = this.algebra;
    const { pool, ballStart, ballSize, patchIds, roles } = this.mesh.topology;
    const { isCurved, entityOfPatch } = this.mesh.patches;
    const end = ballStart[vertex] + ballSize[vertex];
    entities.clear();
    for (let i = ballStart[vertex]; i < end; i++) {
      const patch = patchIds[pool[i]];
      // No size can make a frozen facet follow its curvature better.
      if (isHeld(roles[pool[i]])) continue;
      if (patch === NONE || !isCurved[patch] || !entities.add(entityOfPatch[patch])) continue;
      let count = 0;
      setIsotropic(tensor, 0);
      for (let j = i; j < end; j++) {
        const other = patchIds[pool[j]];
        if (other === NONE || entityOfPatch[other] !== entityOfPatch[patch]) continue;
        const scale = this.wallSizes.coneScale(other, vertex);
        for (let k = 0; k < PACKED; k++) tensor[k] += scale * patchMetrics[PACKED * other + k];
        count++;
      }
      for (let k = 0; k < PACKED; k++) tensor[k] /= count;
      if (this.axes === 2) tensor.set([0, 0, 1], 3);
      if (layerChord) this.wallSizes.fitToLayer(tensor, patch, vertex, layerChord);
      this.offer(vertex, tensor);
    }
  }

  /** Takes a tensor into a vertex's graded metric. Returns whether that made a difference. */
  private offer(vertex: number, tensor: Float64Array): boolean {
    const { other } = this;
    const { graded } = this.mesh.vertices;
    const { PACKED, copyPacked, exceeds, intersect } = this.algebra;
    if (!graded || exceeds(graded, PACKED * vertex, NOTICEABLE, tensor)) return false;
    if (!this.grading.isWhole) {
      this.mesh.vertices.readMetric(vertex, other);
      if (exceeds(other, 0, NOTICEABLE, tensor)) return false;
    }
    copyPacked(graded, PACKED * vertex, other, 0);
    if (other[0] > 0) intersect(other, tensor);
    copyPacked(other[0] > 0 ? other : tensor, 0, graded, PACKED * vertex);
    return true;
  }
}
