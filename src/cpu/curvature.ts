import type { Sites } from '../kernel/project/nearest.js';
import { Projector } from '../kernel/project/projector.js';
import { Curvature, largestSize, smallestSize, type Sag } from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import { PACKED } from '../math/symmetric.js';

export function middlesOf({ patchCount, triangleCount }: Patches): Sites {
  const patchIds = new Int32Array(patchCount).map((_, patch) => patch);
  const parameters = new Float64Array(2 * patchCount).fill(1 / 3);
  for (let patch = triangleCount; patch < patchCount; patch++)
    parameters.set([1 / 2, 0], 2 * patch);
  return { patchIds, parameters };
}

/** The curvature metric at each site, packed. The twin of `curvature.wgsl`. */
export function curvatureMetrics(
  patches: Patches,
  { patchIds, parameters }: Sites,
  sag: Sag,
): Float64Array {
  const metrics = new Float64Array(PACKED * patchIds.length);
  const largest = largestSize(patches);
  const projector = new Projector(patches);
  const curvature = new Curvature();
  const tensor = new Float64Array(PACKED);
  patchIds.forEach((patch, site) => {
    projector.evaluate(patch, parameters[2 * site], parameters[2 * site + 1]);
    if (patch < patches.triangleCount) curvature.ofSurface(projector.jet);
    else curvature.ofCurve(projector.jet);
    const smallest = smallestSize(patches, patches.entityOfPatch[patch], sag);
    curvature.toMetric(sag, smallest, largest, tensor);
    metrics.set(tensor, PACKED * site);
  });
  return metrics;
}
