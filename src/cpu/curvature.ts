import type { Sites } from '../kernel/project/nearest.js';
import { Projector } from '../kernel/project/projector.js';
import { Curvature, largestSize, smallestSize, type Sag } from '../kernel/surrogate/curvature.js';
import type { Atlas } from '../kernel/surrogate/patches.js';
import { PACKED } from '../math/symmetric.js';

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
