// Sizes, centres and samples of faces and edges. None depends on how they were parametrised.
import type { Projector } from '../../kernel/project/projector.js';
import { D_U, D_V, POINT } from '../../math/bezier.js';
import { simplexRule } from '../../math/quadrature.js';
import { addOuter, PACKED } from '../../math/symmetric.js';
import { addScaled, copy, cross, cross3, dot, normalise, unit } from '../../math/vector.js';
import type { Vector } from '../../math/vector.js';

/** A point, with the unit normal of its face or the unit tangent of its edge. */
export interface EntitySample {
  point: Vector;
  direction: Vector;
}

export interface Moments {
  /** An area or a length. */
  measure: number;
  /** The share of it that each patch has. */
  shares: Float64Array;
  centre: Vector;
  /** The covariance of its points, packed. */
  spread: Float64Array;
  /** Of a face: the mean of its unit normals. */
  facing: Vector;
  /** Of a face: the mean height of its tangent planes over its centre. A hole's is negative. */
  bulge: number;
}

const RULES = [simplexRule(1, 7), simplexRule(2, 5)];
/** Steps by powers of the plastic number spread any count of points evenly. */
const STEPS = [0.7548776662466927, 0.5698402909980532];

export function vectorAt(values: ArrayLike<number>, at: number = 0): Vector {
  return [values[at], values[at + 1], values[at + 2]];
}

/** The mean squared distance from the centre. */
export function varianceOf(spread: Float64Array): number {
  return spread[0] + spread[2] + spread[5];
}

export function momentsOf(projector: Projector, patchIds: Uint32Array): Moments {
  const { jet, patches } = projector;
  const isFace = patchIds[0] < patches.triangleCount;
  const [alongU, alongV] = [jet.subarray(D_U), jet.subarray(D_V)];
  const [offset, normal, mean, facing] = [0, 1, 2, 3].map(() => new Float64Array(3));
  const spread = new Float64Array(PACKED);
  const shares = new Float64Array(patchIds.length);
  let [measure, height] = [0, 0];
  for (let i = 0; i < patchIds.length; i++) {
    for (const { at, weight } of RULES[+isFace]) {
      projector.evaluate(patchIds[i], at[1], isFace ? at[2] : 0);
      if (isFace) cross(alongU, alongV, normal);
      else copy(alongU, 0, normal, 0);
      const piece = (weight * normalise(normal)) / (isFace ? 2 : 1);
      copy(patches.anchors, 3 * patchIds[i], offset, 0);
      addScaled(offset, 0, -1, patches.anchors, 3 * patchIds[0]);
      addScaled(offset, 0, 1, jet, POINT);
      addScaled(mean, 0, piece, offset, 0);
      addScaled(facing, 0, piece, normal, 0);
      addOuter(spread, piece, offset);
      height += piece * dot(offset, 0, normal, 0);
      shares[i] += piece;
      measure += piece;
    }
  }
  for (const sums of [mean, facing, spread, shares])
    sums.forEach((sum, k) => (sums[k] = sum / measure));
  addOuter(spread, -1, mean);
  const bulge = height / measure - dot(mean, 0, facing, 0);
  addScaled(mean, 0, 1, patches.anchors, 3 * patchIds[0]);
  return { measure, shares, centre: vectorAt(mean), spread, facing: vectorAt(facing), bulge };
}

export function sampleAt(projector: Projector, patch: number, u: number, v: number): EntitySample {
  const { jet, patches } = projector;
  projector.evaluate(patch, u, v);
  const point = vectorAt(patches.anchors, 3 * patch).map((x, k) => x + jet[POINT + k]) as Vector;
  return { point, direction: directionAt(projector, patch) };
}

/** Where the projector last evaluated the patch. */
export function directionAt({ jet, patches }: Projector, patch: number): Vector {
  if (patch >= patches.triangleCount) return unit(vectorAt(jet, D_U));
  if (!patches.isCurved[patch]) return vectorAt(patches.directions, 3 * patch);
  return unit(cross3(vectorAt(jet, D_U), vectorAt(jet, D_V)));
}

export function entityMiddle(projector: Projector, patch: number): EntitySample {
  const isTriangle = patch < projector.patches.triangleCount;
  return sampleAt(projector, patch, isTriangle ? 1 / 3 : 1 / 2, isTriangle ? 1 / 3 : 0);
}

/** Samples that each stand for as much of the area or the length. */
export function evenSamples(
  projector: Projector,
  { patchIds, shares }: { patchIds: Uint32Array; shares: Float64Array },
  count: number,
): EntitySample[] {
  let [at, passed] = [0, shares[0]];
  return Array.from({ length: count }, (_, i) => {
    while (passed < (i + 0.5) / count && at + 1 < patchIds.length) passed += shares[++at];
    const [u, v] = STEPS.map((step) => (0.5 + i * step) % 1);
    const patch = patchIds[at];
    if (patch >= projector.patches.triangleCount) return sampleAt(projector, patch, u, 0);
    return u + v > 1 ? sampleAt(projector, patch, 1 - u, 1 - v) : sampleAt(projector, patch, u, v);
  });
}
