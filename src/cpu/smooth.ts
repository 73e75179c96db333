import { D_U, D_V } from '../math/bezier.js';
import { multiplyUpper, solveLower } from '../math/symmetric.js';
import { addScaled, copy, cross, dot, normalise } from '../math/vector.js';
import { GRADIENT, NONE, SMOOTH, STRIDE, WORST, WORST_TILT } from './layout.js';
import type { Moves } from './moves.js';
import type { Operator } from './operator.js';
import { INVALID } from './penalties.js';
import type { Rules } from './rules.js';
import type { WorkMesh } from './work-mesh.js';

/** Going past the minimum, as in over-relaxation, since the neighbours will follow. */
const OVERSHOOT = 1.3;
/** In the metric, which stays as it is while the vertex moves. */
export const LONGEST_STEP = 0.4;
const SHORTEST_STEP = 0.005;
const TRIES = 2;
/** A wall triangle with this area penalty is worked on like a poor cell. */
const POOR_AREA_PENALTY = 0.2;

/** Moves one vertex down its cells' distortion and its edges' length penalty. The twin of `smooth.wgsl`. */
export class Smoother {
  private readonly mesh: WorkMesh;
  private readonly factor: Float64Array;
  private readonly step: Float64Array;
  private readonly guide = new Float64Array(3);
  private readonly point: Float64Array;
  private readonly origin: Float64Array;

  constructor(private readonly operator: Operator) {
    this.mesh = operator.mesh;
    const { axes, algebra } = operator.mesh.vertices;
    this.factor = new Float64Array(algebra.PACKED);
    this.step = new Float64Array(axes);
    this.point = new Float64Array(axes);
    this.origin = new Float64Array(axes);
  }

  /**
   * Tries a vertex where smoothing is pending, and wakes its neighbours if it moves far. Returns false
   * if the operator's region must leave it to a larger one.
   */
  visit(vertex: number, rules: Rules, moves: Moves): boolean {
    const { mesh, origin } = this;
    const { region } = this.operator;
    const { pending } = mesh.vertices;
    const count = mesh.simd.listNeighbours(vertex);
    const { listed } = mesh.scratch;
    if (region && !region.mayMove(listed, count)) return false;
    pending[vertex] &= ~SMOOTH;
    if (count === 0) return true;
    mesh.vertices.readPoint(vertex, origin);
    const distance = this.move(vertex, rules, count);
    if (distance > 0) moves.record(vertex, origin);
    if (distance <= rules.restingMove) return true;
    pending[vertex] |= SMOOTH;
    for (let i = 0; i < count; i++) if (!region || region.has(listed[i])) pending[listed[i]] |= SMOOTH;
    return true;
  }

  /** Returns how far the vertex moved, in the metric. A caller that has just listed its neighbours gives their count. */
  move(vertex: number, rules: Rules, neighbours: number = this.mesh.simd.listNeighbours(vertex)): number {
    const { mesh, step, point } = this;
    const { vertices } = mesh;
    const { records: r, count: trial, axes, stride } = vertices;
    const carrier = mesh.carrierOf(vertex);
    const patch = carrier === NONE ? NONE : mesh.topology.patchIds[carrier];
    const simd = mesh.simdFor(rules);
    const { model } = mesh.scratch;
    simd.buildModel(vertex, neighbours);
    const isPoor = model[WORST_TILT] > POOR_AREA_PENALTY || model[WORST] > rules.poorDistortion;
    vertices.isPoor[vertex] = +isPoor;
    if (mesh.vertices.freedom[vertex] === 0 || !this.solveStep(vertex, patch)) return 0;

    const at = stride * vertex;
    const length = mesh.arithmetic.lengthIn(r, vertex, step);
    if (!(length > SHORTEST_STEP)) return 0;
    let scale = Math.min(OVERSHOOT, LONGEST_STEP / length);
    for (let k = axes; k < stride; k++) r[stride * trial + k] = r[at + k];
    for (let attempt = 0; attempt < TRIES; attempt++, scale *= 0.3) {
      for (let k = 0; k < axes; k++) point[k] = r[at + k] + scale * step[k];
      if (patch !== NONE && !mesh.flats) {
        this.operator.projector.snap(point, patch);
        if (this.operator.projector.isBeyond) continue;
      }
      vertices.setPoint(trial, point);
      if (!simd.isBetter(vertex, trial, neighbours)) continue;
      vertices.setPoint(vertex, point);
      return scale * length;
    }
    return 0;
  }

  /** Newton's step, along the vertex's curve or face if it has one. */
  private solveStep(vertex: number, patch: number): boolean {
    const { factor, step, guide } = this;
    const { model } = this.mesh.scratch;
    const { flats, vertices } = this.mesh;
    const { algebra } = vertices;
    if (model[WORST] >= INVALID || !algebra.cholesky(model, factor)) return false;
    for (let k = 0; k < step.length; k++) step[k] = -model[GRADIENT + k];
    algebra.solveLower(factor, 0, step);
    if (patch !== NONE && flats) {
      flats.nearestStep(patch, factor, step);
      return true;
    }
    if (patch !== NONE) {
      this.findGuide(vertex, patch);
      if (patch >= this.mesh.patches.triangleCount) {
        step.set(guide);
        multiplyUpper(factor, 0, step);
        const along = -dot(model, GRADIENT, guide, 0) / dot(step, 0, step, 0);
        for (let k = 0; k < 3; k++) step[k] = along * guide[k];
        return true;
      }
      solveLower(factor, 0, guide);
      addScaled(step, 0, -dot(step, 0, guide, 0) / dot(guide, 0, guide, 0), guide, 0);
    }
    algebra.solveUpper(factor, 0, step);
    return true;
  }

  /** The normal of the vertex's face, or the tangent of its curve. */
  private findGuide(vertex: number, start: number): void {
    const { guide, point } = this;
    const { projector } = this.operator;
    const { directions, isCurved, triangleCount } = this.mesh.patches;
    copy(directions, 3 * start, guide, 0);
    if (!isCurved[start]) return;
    copy(this.mesh.vertices.records, STRIDE * vertex, point, 0);
    const patch = projector.approach(point, start);
    projector.evaluate(patch, projector.u, projector.v);
    copy(projector.jet, D_U, guide, 0);
    copy(projector.jet, D_V, point, 0);
    if (patch < triangleCount) cross(guide, point, guide);
    normalise(guide);
  }
}
