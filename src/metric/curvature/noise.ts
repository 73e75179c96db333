import { Projector } from '../../kernel/project/projector.js';
import {
  chordPerRadius,
  Curvature,
  largestSize,
  smallestSize,
  type Sag,
} from '../../kernel/surrogate/curvature.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { D_U, D_V, POINT } from '../../math/bezier.js';
import { PACKED } from '../../math/symmetric.js';
import { addScaled, copy, cosineBetween, cross, distance, normalise } from '../../math/vector.js';
import { longestSpoke } from './clearance.js';

/** A true bend goes on turning over this many of its own sizes, and noise does not. */
const CONFIRMING_SIZES = 4;

/**
 * Corrects the metrics at the middles of a mesh's own patches. Across a thin patch a slight error
 * of the normals looks like a tight bend, so the bend is halved until a wider look confirms it.
 */
export function calmNoise(
  patches: Patches,
  sag: Sag,
  firstPatch: number,
  metrics: Float64Array,
): void {
  const chord = chordPerRadius(sag.tolerance);
  const largest = largestSize(patches);
  const projector = new Projector(patches);
  const curvature = new Curvature();
  const [du, dv] = [D_U, D_V].map((at) => projector.jet.subarray(at, at + 3));
  const [middle, across, foot] = [0, 1, 2].map(() => new Float64Array(3));
  const [firstFoot, normal, otherNormal] = [0, 1, 2].map(() => new Float64Array(3));
  const visit = (patch: number, reach: number, out: Float64Array): void => {
    copy(middle, 0, foot, 0);
    addScaled(foot, 0, reach, across, 0);
    projector.walk(foot, patch);
    cross(du, dv, out);
  };

  for (let patch = firstPatch; patch < patches.triangleCount; patch++) {
    if (!patches.isCurved[patch]) continue;
    const length = longestSpoke(patches, patch);
    projector.evaluate(patch, 1 / 3, 1 / 3);
    curvature.ofSurface(projector.jet);
    if (chord / curvature.greater >= length) continue;
    copy(patches.anchors, 3 * patch, middle, 0);
    addScaled(middle, 0, 1, projector.jet, POINT);
    cross(du, dv, normal);
    cross(normal, curvature.direction, across);
    normalise(across);
    while (chord / curvature.greater < length && curvature.greater > curvature.lesser) {
      const reach = (CONFIRMING_SIZES * chord) / curvature.greater / 2;
      visit(patch, reach, normal);
      copy(projector.foot, 0, firstFoot, 0);
      visit(patch, -reach, otherNormal);
      const turn = Math.acos(Math.min(1, cosineBetween(normal, otherNormal)));
      if (!(turn / distance(firstFoot, 0, projector.foot, 0) < curvature.greater / 2)) break;
      curvature.greater = Math.max(curvature.greater / 2, curvature.lesser);
    }
    const smallest = smallestSize(patches, patches.entityOfPatch[patch], sag);
    curvature.toMetric(sag, smallest, largest, metrics.subarray(PACKED * patch));
  }
}
