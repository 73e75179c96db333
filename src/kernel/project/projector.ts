import {
  D_U,
  D_UU,
  D_UV,
  D_V,
  D_VV,
  evaluatePatch,
  evaluateSegment,
  JET_LENGTH,
  PATCH_OFFSETS,
  POINT,
} from '../../math/bezier.js';
import { IntSet } from '../../math/int-list.js';
import { clamp } from '../../math/numbers.js';
import { addScaled, copy, dot } from '../../math/vector.js';
import { patchTreeOf, type Patches } from '../surrogate/patches.js';

const NEWTON_STEPS = 12;
/** Newton's next step would be about the square of this, in a patch's own parameters. */
const SETTLED = 1e-7;
/** Patches that may fail to come nearer in a row, as when the walk turns about a vertex. */
const PATIENCE = 8;

/** Closest points on the patches, in f64. Mirrors `project.wgsl`. */
export class Projector {
  /** The last closest point, and its parameters on its patch. */
  readonly foot = new Float64Array(3);
  u = 0;
  v = 0;
  /** Whether the point lay beyond the edge of its face, or the end of its curve. */
  isBeyond = false;
  /** At the foot, once `closestOn` has run. */
  readonly jet = new Float64Array(JET_LENGTH);
  /** The weights of the unconstrained closest point, which tell where to go on. */
  private readonly weights = new Float64Array(3);
  private readonly gap = new Float64Array(3);
  private readonly visited = new IntSet();

  constructor(readonly patches: Patches) {}

  /** Moves `point` onto the entity of the patch `start`. */
  snap(point: Float64Array, start: number): void {
    const support = this.patches.supports[this.snapToEntity(point, start)];
    if (support < 0 || this.isBeyond) return;
    this.snapToEntity(point, support);
    this.isBeyond = false;
  }

  private snapToEntity(point: Float64Array, start: number): number {
    const { patches, gap } = this;
    if (patches.isCurved[start]) {
      const patch = this.walk(point, start);
      copy(this.foot, 0, point, 0);
      return patch;
    }
    this.isBeyond = false;
    this.measureFromAnchor(point, start);
    const along = dot(gap, 0, patches.directions, 3 * start);
    const isTriangle = start < patches.triangleCount;
    if (!isTriangle) copy(patches.anchors, 3 * start, point, 0);
    addScaled(point, 0, isTriangle ? -along : along, patches.directions, 3 * start);
    return start;
  }

  /** Goes from patch to patch within one entity, so it never jumps across a thin wall. */
  walk(point: Float64Array, start: number): number {
    const { visited } = this;
    let patch = this.approach(point, start);
    let best = patch;
    let last = patch;
    let nearest = Infinity;
    visited.clear();
    for (let misses = 0; patch >= 0 && misses < PATIENCE; patch = this.exitFrom(patch)) {
      visited.add((last = patch));
      const distance = this.closestOn(patch, point);
      misses = distance < nearest ? 0 : misses + 1;
      if (distance < nearest) {
        nearest = distance;
        best = patch;
      }
    }
    if (best !== last) this.closestOn(best, point);
    this.isBeyond = false;
    for (let k = 0; k < 3; k++) {
      if (this.weights[k] < -1e-6 && this.patches.neighbours[3 * best + k] < 0)
        this.isBeyond = true;
    }
    return best;
  }

  /** The patch under a point, going by the patches' straight triangles and chords alone. */
  approach(point: Float64Array, start: number): number {
    this.visited.clear();
    for (let patch = start; ;) {
      this.visited.add(patch);
      this.guess(patch, point);
      const next = this.exitFrom(patch);
      if (next < 0) return this.isShortOf(patch, point) ? this.search(point, patch, start) : patch;
      patch = next;
    }
  }

  /** Whether a walk has ended beside the point, not under it. Among long thin patches a hole can stop it. */
  private isShortOf(patch: number, point: Float64Array): boolean {
    const { weights, gap, patches } = this;
    if (patch >= patches.triangleCount || Math.min(weights[0], weights[1], weights[2]) > -1e-6)
      return false;
    const distance = this.leastDistance(patch, point);
    return distance > 2 * Math.abs(dot(gap, 0, patches.directions, 3 * patch));
  }

  /** A patch of the same face that is much nearer than `reached`, and faces as `start` does. */
  private search(point: Float64Array, reached: number, start: number): number {
    const { entityOfPatch, directions, bulges } = this.patches;
    let [best, nearest] = [reached, this.leastDistance(reached, point) / 2];
    const visit = (patch: number): number => {
      if (entityOfPatch[patch] !== entityOfPatch[start]) return nearest;
      if (dot(directions, 3 * patch, directions, 3 * start) <= 0) return nearest;
      const distance = this.leastDistance(patch, point) + bulges[patch];
      if (distance < nearest) [best, nearest] = [patch, distance];
      return nearest;
    };
    patchTreeOf(this.patches).nearest(point, visit, nearest);
    this.guess(best, point);
    return best;
  }

  /** Newton's method, held inside one patch. Returns the distance. */
  closestOn(patch: number, point: Float64Array): number {
    this.guess(patch, point);
    return this.closestFrom(patch, point, this.u, this.v);
  }

  /** A bound under the distance to a patch: that to its straight form, less its bulge. */
  leastDistance(patch: number, point: Float64Array): number {
    const { gap } = this;
    const { offsets, bulges } = this.patches;
    this.guess(patch, point);
    addScaled(gap, 0, -this.u, offsets, PATCH_OFFSETS * patch);
    addScaled(gap, 0, -this.v, offsets, PATCH_OFFSETS * patch + 3);
    return Math.sqrt(dot(gap, 0, gap, 0)) - bulges[patch];
  }

  /** Whether the last foot was held back at a side, beyond which the entity goes on. */
  wouldLeave(patch: number): boolean {
    this.visited.clear();
    return this.exitFrom(patch) >= 0;
  }

  closestFrom(patch: number, point: Float64Array, startU: number, startV: number): number {
    const { jet, gap } = this;
    const isTriangle = patch < this.patches.triangleCount;
    this.u = startU;
    this.v = startV;
    for (let step = 0, change = 1; ; step++) {
      const { u, v } = this;
      this.evaluate(patch, u, v);
      this.measureFromAnchor(point, patch);
      addScaled(gap, 0, -1, jet, POINT);
      if (change < SETTLED || step === NEWTON_STEPS) break;
      if (isTriangle) this.stepOnPatch();
      else this.stepOnSegment();
      change = Math.abs(this.u - u) + Math.abs(this.v - v);
    }
    copy(this.patches.anchors, 3 * patch, this.foot, 0);
    addScaled(this.foot, 0, 1, jet, POINT);
    return Math.sqrt(dot(gap, 0, gap, 0));
  }

  evaluate(patch: number, u: number, v: number): void {
    const { offsets, triangleCount } = this.patches;
    if (patch < triangleCount) evaluatePatch(offsets, PATCH_OFFSETS * patch, u, v, this.jet);
    else evaluateSegment(offsets, PATCH_OFFSETS * patch, u, this.jet);
  }

  private measureFromAnchor(point: Float64Array, patch: number): void {
    for (let k = 0; k < 3; k++) this.gap[k] = point[k] - this.patches.anchors[3 * patch + k];
  }

  private exitFrom(patch: number): number {
    let exit = -1;
    let lowest = -1e-12;
    for (let k = 0; k < 3; k++) {
      const next = this.patches.neighbours[3 * patch + k];
      if (this.weights[k] >= lowest || next < 0 || this.visited.has(next)) continue;
      lowest = this.weights[k];
      exit = next;
    }
    return exit;
  }

  /** The closest point of the patch's straight triangle or chord. */
  private guess(patch: number, point: Float64Array): void {
    const { offsets, triangleCount } = this.patches;
    const { gap } = this;
    const b = PATCH_OFFSETS * patch;
    const c = b + 3;
    this.measureFromAnchor(point, patch);
    this.u = this.v = 0;
    const bb = dot(offsets, b, offsets, b);
    const towardB = dot(gap, 0, offsets, b);
    if (patch >= triangleCount) return this.moveOnChord(towardB / bb);
    const bc = dot(offsets, b, offsets, c);
    this.moveInTriangle(bb, bc, dot(offsets, c, offsets, c), towardB, dot(gap, 0, offsets, c));
  }

  private stepOnSegment(): void {
    const { jet, gap } = this;
    const speed = dot(jet, D_U, jet, D_U);
    const bent = speed - dot(gap, 0, jet, D_UU);
    this.moveOnChord(dot(gap, 0, jet, D_U) / (bent > 0.25 * speed ? bent : speed));
  }

  private stepOnPatch(): void {
    const { jet, gap } = this;
    let uu = dot(jet, D_U, jet, D_U);
    let uv = dot(jet, D_U, jet, D_V);
    let vv = dot(jet, D_V, jet, D_V);
    const bentUU = uu - dot(gap, 0, jet, D_UU);
    const bentUV = uv - dot(gap, 0, jet, D_UV);
    const bentVV = vv - dot(gap, 0, jet, D_VV);
    // Near a centre of curvature Newton's matrix is not definite; the tangent plane's always is.
    if (bentUU > 0 && bentUU * bentVV - bentUV * bentUV > 0.1 * (uu * vv - uv * uv)) {
      uu = bentUU;
      uv = bentUV;
      vv = bentVV;
    }
    this.moveInTriangle(uu, uv, vv, dot(gap, 0, jet, D_U), dot(gap, 0, jet, D_V));
  }

  private moveOnChord(step: number): void {
    const u = this.u + step;
    this.setWeights(u, 0);
    this.u = clamp(u, 0, 1);
  }

  /** Minimises ½ dᵀ[uu uv; uv vv]d − (pullU, pullV)·d over the steps d that stay in the triangle. */
  private moveInTriangle(uu: number, uv: number, vv: number, pullU: number, pullV: number): void {
    const determinant = uu * vv - uv * uv;
    if (!(determinant > 0)) return this.setWeights(this.u, this.v);
    const u = this.u + (vv * pullU - uv * pullV) / determinant;
    const v = this.v + (uu * pullV - uv * pullU) / determinant;
    this.setWeights(u, v);
    this.u = u;
    this.v = v;
    let least = Infinity;
    for (let side = 0; side < 3; side++) {
      if (this.weights[side] >= 0) continue;
      // The side opposite A runs from B to C, and the other two from A.
      const fromU = (side === 0 ? 1 : 0) - u;
      const du = side - 1;
      const dv = side === 2 ? 0 : 1;
      const slope = (uu * du + uv * dv) * fromU - (uv * du + vv * dv) * v;
      const t = clamp(-slope / (uu * du * du + 2 * uv * du * dv + vv * dv * dv), 0, 1);
      const offU = fromU + t * du;
      const offV = t * dv - v;
      const cost = uu * offU * offU + 2 * uv * offU * offV + vv * offV * offV;
      if (cost >= least) continue;
      least = cost;
      this.u = (side === 0 ? 1 : 0) + t * du;
      this.v = t * dv;
    }
  }

  private setWeights(u: number, v: number): void {
    this.weights[0] = 1 - u - v;
    this.weights[1] = u;
    this.weights[2] = v;
  }
}
