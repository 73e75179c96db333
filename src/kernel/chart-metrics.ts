import { D_U, D_V, PATCH_OFFSETS, POINT } from '../math/bezier.js';
import { PACKED } from '../math/symmetric.js';
import { addScaled, copy, cosineBetween, cross, distance, dot, normalise } from '../math/vector.js';
import type { Atlas } from './atlas.js';
import { chordPerRadius, Curvature, largestSize, smallestSize, type Sag } from './curvature.js';
import { Projector } from './projector.js';

/** Places on an atlas: a chart, and two parameters on it, for each. */
export interface Sites {
  charts: Int32Array;
  parameters: Float64Array;
}

export function middlesOf({ chartCount, patchCount }: Atlas): Sites {
  const charts = new Int32Array(chartCount).map((_, chart) => chart);
  const parameters = new Float64Array(2 * chartCount).fill(1 / 3);
  for (let chart = patchCount; chart < chartCount; chart++) parameters.set([1 / 2, 0], 2 * chart);
  return { charts, parameters };
}

/** The curvature metric at each site, packed. The twin of `curvature.wgsl`. */
export function curvatureMetrics(
  atlas: Atlas,
  { charts, parameters }: Sites,
  sag: Sag,
): Float64Array {
  const metrics = new Float64Array(PACKED * charts.length);
  const largest = largestSize(atlas);
  const projector = new Projector(atlas);
  const curvature = new Curvature();
  const tensor = new Float64Array(PACKED);
  charts.forEach((chart, site) => {
    projector.evaluate(chart, parameters[2 * site], parameters[2 * site + 1]);
    if (chart < atlas.patchCount) curvature.ofSurface(projector.jet);
    else curvature.ofCurve(projector.jet);
    curvature.toMetric(sag, smallestSize(atlas, atlas.entityOfChart[chart], sag), largest, tensor);
    metrics.set(tensor, PACKED * site);
  });
  return metrics;
}

/** A true bend goes on turning over this many of its own sizes, and noise does not. */
const CONFIRMING_SIZES = 4;

/**
 * Corrects the metrics at the middles of a mesh's own patches. Across a thin patch a slight error
 * of the normals looks like a tight bend, so the bend is halved until a wider look confirms it.
 */
export function calmNoise(atlas: Atlas, sag: Sag, firstPatch: number, metrics: Float64Array): void {
  const chord = chordPerRadius(sag.tolerance);
  const largest = largestSize(atlas);
  const projector = new Projector(atlas);
  const curvature = new Curvature();
  const [du, dv] = [D_U, D_V].map((at) => projector.jet.subarray(at, at + 3));
  const [middle, across, foot, firstFoot, normal, otherNormal] = Array.from(
    { length: 6 },
    () => new Float64Array(3),
  );
  const visit = (patch: number, reach: number, out: Float64Array): void => {
    copy(middle, 0, foot, 0);
    addScaled(foot, 0, reach, across, 0);
    projector.walk(foot, patch);
    cross(du, dv, out);
  };

  for (let patch = firstPatch; patch < atlas.patchCount; patch++) {
    if (!atlas.isCurved[patch]) continue;
    const at = PATCH_OFFSETS * patch;
    const length = Math.sqrt(
      Math.max(
        dot(atlas.offsets, at, atlas.offsets, at),
        dot(atlas.offsets, at + 3, atlas.offsets, at + 3),
      ),
    );
    projector.evaluate(patch, 1 / 3, 1 / 3);
    curvature.ofSurface(projector.jet);
    if (chord / curvature.greater >= length) continue;
    copy(atlas.anchors, 3 * patch, middle, 0);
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
    const smallest = smallestSize(atlas, atlas.entityOfChart[patch], sag);
    curvature.toMetric(sag, smallest, largest, metrics.subarray(PACKED * patch));
  }
}
