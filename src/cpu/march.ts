// The step of each column of a front in one layer. The twin of `shaders/march.wgsl`.
import { clamp } from '../math/numbers.js';
import { addScaled, between, copy, cross, dot, normalise, UP } from '../math/vector.js';
import { NONE } from './layout.js';

/** What a guide's fourth number says of its first three. */
export const [UNGUIDED, ON_FACE, ON_CURVE] = [0, 1, 2];

/** The top of the layers so far. */
export interface Front {
  points: Float64Array;
  /** The facets at vertex `v` are from `fanStart[v]` up to `fanStart[v + 1]`. */
  fanStart: Uint32Array;
  /** The two other corners of each, whose spokes' cross product points into the domain. In the plane one is NONE, for the z axis. */
  fans: Int32Array;
  /** Four numbers a vertex: the normal of the face or the tangent of the curve that it slides on. */
  guides: Float64Array;
  /** Four a vertex: the height asked for, or 0; the least worth making; the sum so far; and one unused. */
  wishes: Float64Array;
  /** Four a vertex: its way for each unit of height, and its height, or 0. Marching replaces the last layer's. */
  steps: Float64Array;
}

export const MARCHING = {
  /** The mean of the normals serves unless a facet sees it at a lesser cosine. */
  PLAINLY_VISIBLE: 0.9,
  /** Smoothing leaves a direction this share of the best cosine. */
  LEAST_SMOOTHED: 0.7,
  /** A cell leaves each of its corners this share, and at least the second. */
  LEAST_SHARE: 0.25,
  LEAST_COSINE: 0.01,
  /** Directions are smoothed over this many thicknesses. Thin layers stay straight, and so stack orthogonally. */
  REACH: 1.5,
  /** Of a step over its height, at a concave ridge and at a convex one. */
  LONGEST_CONCAVE: 4,
  LONGEST_CONVEX: 2,
  /** A layer as high as wide draws its nodes this share of the way to their neighbours' middle, which evens the front. */
  EVENING: 0.5,
  /** Of a layer's height over its width. */
  TALLEST: 1.5,
  /** Of the thickness, along the front. */
  STEEPEST: 0.7,
  /** A facet keeps this share of its area from one layer to the next. */
  LEAST_AREA: 0.5,
  SEARCHES: 12,
  SMOOTHING_SWEEPS: 8,
};
/** Heights are halved in each but the last, which ends the columns that are still at fault. */
export const VALIDATING_SWEEPS = 4;

export function march(front: Front): void {
  const marcher = new Marcher(front);
  const sweep = (visit: (vertex: number) => void): void => {
    marcher.last.set(front.steps);
    for (let v = 0; v < front.fanStart.length - 1; v++) {
      if (front.wishes[4 * v] > 0) visit(v);
      else front.steps[4 * v + 3] = 0;
    }
  };
  sweep((v) => marcher.aim(v));
  for (let k = 0; k < MARCHING.SMOOTHING_SWEEPS; k++) sweep((v) => marcher.smooth(v));
  sweep((v) => marcher.size(v));
  for (let k = 1; k <= VALIDATING_SWEEPS; k++) {
    sweep((v) => marcher.validate(v, k < VALIDATING_SWEEPS ? 0.5 : 0));
    if (front.steps.every((value, at) => value === marcher.last[at])) break;
  }
}

const vectors = (count: number): Float64Array[] =>
  Array.from({ length: count }, () => new Float64Array(3));
const [first, second, normal, direction, worst, tried, base, kept] = vectors(8);
const support = vectors(3);

class Marcher {
  /** The steps as the sweep before left them. */
  readonly last: Float64Array;
  /** The direction that each vertex's facets see best, and the least cosine of that. */
  private readonly aims: Float64Array;
  /** For each entry of the fans: its facet's unit normal, and the angle there. */
  private readonly normals: Float64Array;

  constructor(private readonly front: Front) {
    this.last = new Float64Array(front.steps.length);
    this.aims = new Float64Array(front.steps.length);
    this.normals = new Float64Array(2 * front.fans.length);
  }

  aim(v: number): void {
    const { aims, normals } = this;
    const { fanStart, fans, steps, wishes } = this.front;
    direction.fill(0);
    for (let i = fanStart[v]; i < fanStart[v + 1]; i++) {
      this.spoke(v, fans[2 * i], first);
      this.spoke(v, fans[2 * i + 1], second);
      cross(first, second, normals, 4 * i);
      normals[4 * i + 3] = Math.atan2(normalise(normals, 4 * i), dot(first, 0, second, 0));
      addScaled(direction, 0, normals[4 * i + 3], normals, 4 * i);
    }
    this.confine(v, direction);
    normalise(direction);
    if (this.visibility(v, direction) < MARCHING.PLAINLY_VISIBLE) this.findMostVisible(v);
    copy(direction, 0, aims, 4 * v);
    aims[4 * v + 3] = this.visibility(v, direction);
    if (normalise(steps, 4 * v) === 0) copy(direction, 0, steps, 4 * v);
    steps[4 * v + 3] = aims[4 * v + 3] > MARCHING.LEAST_COSINE ? wishes[4 * v] : 0;
  }

  /** One step of diffusion, whose time in all goes as the square of the thickness. */
  smooth(v: number): void {
    const { last, aims } = this;
    const { fanStart, fans, steps, wishes } = this.front;
    const [from, to] = [2 * fanStart[v], 2 * fanStart[v + 1]];
    const time = MARCHING.REACH ** 2 * wishes[4 * v + 2] * wishes[4 * v];
    const rate = (4 * time) / (to - from) / MARCHING.SMOOTHING_SWEEPS;
    copy(last, 4 * v, direction, 0);
    for (let at = from; at < to; at++) {
      const other = fans[at];
      if (other === NONE || last[4 * other + 3] === 0) continue;
      this.spoke(v, other, first);
      addScaled(direction, 0, rate / dot(first, 0, first, 0), last, 4 * other);
    }
    this.confine(v, direction);
    normalise(direction);
    const least = MARCHING.LEAST_SMOOTHED * aims[4 * v + 3];
    for (let k = 0; k < MARCHING.SEARCHES && this.visibility(v, direction) < least; k++) {
      addScaled(direction, 0, 0.4, aims, 4 * v);
      normalise(direction);
    }
    copy(direction, 0, steps, 4 * v);
  }

  /** Lengthens the way, so that the facets rise by the height, and keeps that near their width. */
  size(v: number): void {
    const { normals, aims } = this;
    const { fanStart, fans, steps, wishes } = this.front;
    let [angles, rise, bestRise, bend, narrowness, spokes] = [0, 0, 0, 0, 0, 0];
    direction.fill(0);
    for (let i = fanStart[v]; i < fanStart[v + 1]; i++) {
      angles += normals[4 * i + 3];
      rise += normals[4 * i + 3] * dot(normals, 4 * i, steps, 4 * v);
      bestRise += normals[4 * i + 3] * dot(normals, 4 * i, aims, 4 * v);
      for (let at = 2 * i; at < 2 * i + 2; at++) {
        if (fans[at] === NONE) continue;
        this.spoke(v, fans[at], first);
        addScaled(direction, 0, 1, first, 0);
        narrowness += 1 / normalise(first);
        bend += dot(first, 0, aims, 4 * v);
        spokes++;
      }
    }
    const [width, thickness, wanted] = [spokes / narrowness, wishes[4 * v + 2], steps[4 * v + 3]];
    if (wanted === 0) return;
    // Going slower round a convex ridge rounds it.
    const convex = Math.min(MARCHING.LONGEST_CONVEX, Math.sqrt(angles * bestRise) / rise);
    const mitre =
      bend > 0
        ? Math.min(MARCHING.LONGEST_CONCAVE, angles / rise)
        : 1 + (convex - 1) / (1 + (thickness / width) ** 2);
    const height = (steps[4 * v + 3] = Math.min(wanted, MARCHING.TALLEST * width));
    this.confine(v, direction);
    const offset = normalise(direction) / spokes;
    const pull = MARCHING.EVENING * Math.min(1, (height * offset) / width ** 2, offset / height);
    for (let k = 0; k < 3; k++) steps[4 * v + k] = mitre * steps[4 * v + k] + pull * direction[k];
  }

  /** A height at a faulty cell is multiplied by `factor`. */
  validate(v: number, factor: number): void {
    const { last } = this;
    const { fanStart, fans, steps, wishes } = this.front;
    let height = last[4 * v + 3];
    let isSound = true;
    for (let i = fanStart[v]; i < fanStart[v + 1] && height > 0; i++) {
      isSound &&= this.isSound(v, i);
      for (let at = 2 * i; at < 2 * i + 2; at++) {
        const other = fans[at];
        if (other === NONE) continue;
        this.spoke(v, other, first);
        const level = wishes[4 * other + 2] - wishes[4 * v + 2] + last[4 * other + 3];
        height = Math.min(height, level + MARCHING.STEEPEST * normalise(first));
      }
    }
    if (!isSound) height *= factor;
    steps[4 * v + 3] = height >= wishes[4 * v + 1] ? height : 0;
  }

  /**
   * Whether each corner of a facet moves away from it, whichever of the others have moved. The cell
   * is then valid however it is cut into simplices, and however short any of the steps falls.
   */
  private isSound(v: number, i: number): boolean {
    const { last, aims, normals } = this;
    const { fans } = this.front;
    const [b, c] = [fans[2 * i], fans[2 * i + 1]];
    let area = 0;
    for (let moved = 0; moved < 8; moved++) {
      this.movedSpoke(v, b, moved & 1, moved & 2, first);
      this.movedSpoke(v, c, moved & 1, moved & 4, second);
      cross(first, second, normal);
      const shadow = dot(normal, 0, normals, 4 * i);
      if (moved === 0) area = shadow;
      if (moved === 7) return shadow > MARCHING.LEAST_AREA * area;
      normalise(normal);
      for (let k = 0; k < 3; k++) {
        const corner = k === 0 ? v : k === 1 ? b : c;
        if (corner === NONE || moved & (1 << k) || last[4 * corner + 3] === 0) continue;
        const length = Math.sqrt(dot(last, 4 * corner, last, 4 * corner));
        const least = MARCHING.LEAST_SHARE * aims[4 * corner + 3] * length;
        if (!(dot(normal, 0, last, 4 * corner) > least)) return false;
      }
    }
    return false;
  }

  private spoke(v: number, other: number, out: Float64Array): void {
    if (other === NONE) copy(UP, 0, out, 0);
    else between(this.front.points, 3 * v, 3 * other, out);
  }

  private movedSpoke(v: number, other: number, own: number, its: number, out: Float64Array): void {
    const { last } = this;
    this.spoke(v, other, out);
    if (other === NONE) return;
    if (own) addScaled(out, 0, -last[4 * v + 3], last, 4 * v);
    if (its) addScaled(out, 0, last[4 * other + 3], last, 4 * other);
  }

  private confine(v: number, vector: Float64Array): void {
    const { guides } = this.front;
    const kind = guides[4 * v + 3];
    if (kind === UNGUIDED) return;
    const along = dot(vector, 0, guides, 4 * v);
    if (kind === ON_CURVE) vector.fill(0);
    addScaled(vector, 0, kind === ON_CURVE ? along : -along, guides, 4 * v);
  }

  /** The least cosine with the vertex's facets. Leaves that facet's normal in `worst`. */
  private visibility(v: number, way: Float64Array): number {
    const { fanStart } = this.front;
    let [least, at] = [Infinity, 0];
    for (let i = fanStart[v]; i < fanStart[v + 1]; i++) {
      const cosine = dot(this.normals, 4 * i, way, 0);
      if (cosine >= least) continue;
      least = cosine;
      at = i;
    }
    copy(this.normals, 4 * at, worst, 0);
    return least;
  }

  /**
   * It points at the nearest point of the normals' hull, which at most three of them span. Each
   * round takes in the normal that sees it worst. `visibility` has left the first.
   */
  private findMostVisible(v: number): void {
    this.confine(v, worst);
    for (const one of support) one.set(worst);
    direction.set(worst);
    let cosine = normalise(direction);
    for (let round = 0; round < MARCHING.SEARCHES; round++) {
      if (this.visibility(v, direction) > 0.999 * cosine) return;
      this.confine(v, worst);
      let chosen = 0;
      cosine = -Infinity;
      for (let k = 0; k < 6; k++) {
        nearestWay(worst, support[k % 3], k < 3 ? null : support[(k + 1) % 3], tried);
        let least = dot(tried, 0, worst, 0);
        for (const one of support) least = Math.min(least, dot(tried, 0, one, 0));
        if (least <= cosine) continue;
        [cosine, chosen] = [least, k];
        direction.set(tried);
      }
      base.set(support[chosen % 3]);
      kept.set(support[chosen < 3 ? chosen : (chosen + 1) % 3]);
      [worst, base, kept].forEach((one, k) => support[k].set(one));
    }
  }
}

/** The direction of the nearest point of the segment `ab`, or of the plane through it and `c`. */
function nearestWay(
  a: Float64Array,
  b: Float64Array,
  c: Float64Array | null,
  out: Float64Array,
): void {
  for (let k = 0; k < 3; k++) first[k] = b[k] - a[k];
  if (c) {
    for (let k = 0; k < 3; k++) second[k] = c[k] - a[k];
    cross(first, second, out);
    if (dot(out, 0, a, 0) < 0) addScaled(out, 0, -2, out, 0);
  } else {
    out.set(a);
    addScaled(out, 0, clamp(-dot(a, 0, first, 0) / dot(first, 0, first, 0) || 0, 0, 1), first, 0);
  }
  normalise(out);
}
