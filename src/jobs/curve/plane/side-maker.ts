import { CavitasError } from '../../../core/error.js';
import { lengthAt } from '../../../cpu/measures.js';
import type { Sizer } from '../../../cpu/operator.js';
import { FACTOR, STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { inverse, product, transpose, type Matrix } from '../../../math/dense.js';
import type { Side, SideRule } from './side.js';

/** A bend under this, in the metric, is left out, so that most edges stay straight. */
const NEGLIGIBLE_BEND = 0.02;
/** The metric is sampled again if a correction moves the edge by this much in it. */
const MOVED = 0.2;
const MOST_ROUNDS = 3;
/** A fine direction that turns further from its mean than this cosine is not one to follow. */
const FOLLOWED_COSINE = 0.75;

/**
 * Measures curved edges in the metric, and bends new ones along it. An edge that crosses the
 * metric's fine direction at an even rate is the image of a straight edge in a flat layer, so thin
 * cells between such edges stay valid however far they sag.
 */
export class SideMaker {
  /** From an edge's slopes at the samples to the offsets of its inner nodes, by least squares. */
  private readonly fit: Matrix;
  /** At each sample: the metric's factor, its fine direction, and how much finer that is. */
  private readonly factors: Float64Array;
  private readonly normals: Float64Array;
  private readonly anisotropies: Float64Array;
  private readonly slopes: Float64Array;
  private readonly offsets: Float64Array;

  constructor(
    private readonly work: WorkMesh,
    private readonly sizer: Sizer,
    private readonly rule: SideRule,
  ) {
    const { samples, order } = rule;
    const slopes = samples.map((sample) => [...sample.slopes.subarray(1, order)]);
    const weighted = transpose(slopes.map((row, q) => row.map((s) => s * samples[q].weight)));
    this.fit = product(inverse(product(weighted, slopes)), weighted);
    this.factors = new Float64Array(3 * samples.length);
    this.normals = new Float64Array(2 * samples.length);
    [this.anisotropies, this.slopes, this.offsets] = [0, 1, 2].map(
      () => new Float64Array(order + 1),
    );
  }

  /** Finds an edge's length and tangents. */
  measure(side: Side): void {
    this.readEnds(side);
    this.sample(side);
    this.integrate(side);
  }

  /**
   * Like `measure`, for an edge that is only proposed, and that is first bent along the metric if
   * asked. Returns false if it runs where the metric fails, as it may outside the domain.
   */
  propose(side: Side, isBent: boolean): boolean {
    const { order } = this.rule;
    this.readEnds(side);
    this.offsets.fill(0);
    if (isBent) {
      for (let q = 1; q < order; q++) this.guess(q);
      this.bend(side);
    }
    try {
      let rounds = 0;
      do this.sample(side);
      while (isBent && this.bend(side) > MOVED && ++rounds < MOST_ROUNDS);
    } catch (error) {
      if (error instanceof CavitasError && error.code === 'invalid-metric') return false;
      throw error;
    }
    this.integrate(side);
    return true;
  }

  private readEnds({ start, end }: Side): void {
    this.read(0, start);
    this.read(this.rule.order, end);
  }

  private read(q: number, vertex: number): void {
    const { factors, normals } = this;
    const { records } = this.work.vertices;
    const l0 = (factors[3 * q] = records[STRIDE * vertex + FACTOR]);
    const l1 = (factors[3 * q + 1] = records[STRIDE * vertex + FACTOR + 1]);
    const l2 = (factors[3 * q + 2] = records[STRIDE * vertex + FACTOR + 2]);
    const half = (l0 * l0 - l1 * l1 - l2 * l2) / 2;
    const spread = Math.sqrt(half * half + l0 * l1 * l0 * l1);
    const x = half > 0 ? half + spread : l0 * l1;
    const y = half > 0 ? l0 * l1 : spread - half;
    const length = Math.sqrt(x * x + y * y) || 1;
    normals[2 * q] = x / length;
    normals[2 * q + 1] = y / length;
    this.anisotropies[q] = spread / (l0 * l0 - half);
  }

  /** Takes the fine direction at a sample to turn evenly from one end to the other. */
  private guess(q: number): void {
    const { normals, rule } = this;
    const end = 2 * rule.order;
    const { t } = rule.samples[q];
    const toward = normals[0] * normals[end] + normals[1] * normals[end + 1] < 0 ? -t : t;
    const x = (1 - t) * normals[0] + toward * normals[end];
    const y = (1 - t) * normals[1] + toward * normals[end + 1];
    const length = Math.sqrt(x * x + y * y) || 1;
    normals[2 * q] = x / length;
    normals[2 * q + 1] = y / length;
    this.anisotropies[q] = 1;
  }

  /** The slot after the proposed vertex's serves for the samples. */
  private sample(side: Side): void {
    const { vertices } = this.work;
    const { samples, order } = this.rule;
    const slot = vertices.count + 1;
    for (let q = 1; q < order; q++) {
      for (let k = 0; k < 3; k++)
        vertices.records[STRIDE * slot + k] = side.points[k] + side.combine(samples[q].values, k);
      this.sizer.sizeNew(slot, side.start, side.end, samples[q].t);
      this.read(q, slot);
    }
  }

  /** Offsets the inner nodes along the mean fine direction. Returns how far they moved in the metric. */
  private bend(side: Side): number {
    const { normals, slopes, offsets, rule, fit } = this;
    const { samples, order } = rule;
    const { points } = side;
    const [ex, ey] = [points[3 * order] - points[0], points[3 * order + 1] - points[1]];
    const turn = normals[0] * normals[2 * order] + normals[1] * normals[2 * order + 1] < 0 ? -1 : 1;
    let dx = normals[0] + turn * normals[2 * order];
    let dy = normals[1] + turn * normals[2 * order + 1];
    const length = Math.sqrt(dx * dx + dy * dy) || 1;
    dx /= length;
    dy /= length;
    let [share, advance, ease] = [1, 0, 0];
    for (let q = 0; q <= order; q++) {
      const cosine = dx * normals[2 * q] + dy * normals[2 * q + 1];
      share = Math.abs(cosine) < FOLLOWED_COSINE ? 0 : Math.min(share, this.anisotropies[q] ** 2);
      slopes[q] = (ex * normals[2 * q] + ey * normals[2 * q + 1]) / cosine;
      advance += samples[q].weight * slopes[q];
      ease += samples[q].weight / Math.abs(cosine);
    }
    for (let q = 0; q <= order && share > 0; q++) {
      const cosine = Math.abs(dx * normals[2 * q] + dy * normals[2 * q + 1]);
      slopes[q] = share * (advance / (ease * cosine) - slopes[q]);
    }

    const { records } = this.work.vertices;
    const atStart = lengthAt(records, STRIDE * side.start, dx, dy, 0);
    const fineness = Math.max(atStart, lengthAt(records, STRIDE * side.end, dx, dy, 0));
    let [moved, furthest] = [0, 0];
    for (let i = 1; i < order; i++) {
      let offset = 0;
      for (let q = 0; q <= order && share > 0; q++) offset += fit[i - 1][q] * slopes[q];
      moved = Math.max(moved, Math.abs(offset - offsets[i]));
      furthest = Math.max(furthest, Math.abs((offsets[i] = offset)));
    }
    const kept = +(fineness * furthest > NEGLIGIBLE_BEND);
    for (let i = 1; i < order; i++) {
      points[3 * i] = points[0] + (i / order) * ex + kept * offsets[i] * dx;
      points[3 * i + 1] = points[1] + (i / order) * ey + kept * offsets[i] * dy;
    }
    return fineness * moved;
  }

  private integrate(side: Side): void {
    const { factors: l, rule } = this;
    side.length = 0;
    for (let q = 0; q <= rule.order; q++) {
      const { slopes, weight } = rule.samples[q];
      const [x, y] = [side.combine(slopes, 0), side.combine(slopes, 1)];
      const [u, v] = [l[3 * q] * x + l[3 * q + 1] * y, l[3 * q + 2] * y];
      side.length += weight * Math.sqrt(u * u + v * v);
    }
    side.findTangents();
  }
}
