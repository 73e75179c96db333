// The sizes that marks ask for, as one function that grows away from them.
import { NearestFinder } from '../../kernel/project/nearest.js';
import { entityAt, type Atlas } from '../../kernel/surrogate/patches.js';
import { addScaled, dot, subtract, ZERO } from '../../math/tuple-vector.js';
import { distance } from '../../math/vector.js';
import type { MetricFunction } from '../../metric/metric.js';
import { directionAt, vectorAt } from '../compare/moments.js';
import type { Located } from './located.js';

/** How far a point is from something; any number from `within` up, if it is that far. */
type Gap = (point: Float64Array, within: number) => number;

/** Nothing if no mark has a size. */
export function sizesOf(
  atlas: Atlas,
  located: Located,
  { largest, gradation }: { largest: number; gradation: number },
): MetricFunction | undefined {
  const { network, patchCount, entityOfChart } = atlas;
  const charts = Uint32Array.from(entityOfChart.keys());
  const sources: { size: number; gapOf: Gap }[] = [];
  const marksOf = (chart: number) =>
    located[chart < patchCount ? 'faces' : 'edges'].get(entityAt(atlas, entityOfChart[chart]).tag);
  for (const size of new Set(Array.from(charts, (chart) => marksOf(chart)?.size))) {
    const own = charts.filter((chart) => marksOf(chart)?.size === size);
    if (size) sources.push({ size, gapOf: gapToCharts(new NearestFinder(atlas, own)) });
  }
  for (const [vertex, { size }] of located.vertices)
    if (size)
      sources.push({ size, gapOf: (point) => distance(network.points, 3 * vertex, point, 0) });
  for (const [body, { size }] of located.bodies)
    if (size) sources.push({ size, gapOf: gapToBody(atlas, body) });
  if (sources.length === 0) return undefined;

  sources.sort((one, other) => one.size - other.size);
  const slope = Math.log(gradation);
  const point = new Float64Array(3);
  return (x, y, z) => {
    point.set([x, y, z]);
    let least = largest;
    for (const { size, gapOf } of sources)
      if (size < least)
        least = Math.min(least, size + slope * gapOf(point, (least - size) / slope));
    return least;
  };
}

function gapToCharts({ tree, projector }: NearestFinder): Gap {
  return (point, within) => {
    let least = within;
    const visit = (chart: number): number => {
      if (projector.leastDistance(chart, point) < least)
        least = Math.min(least, projector.closestOn(chart, point));
      return least;
    };
    tree.nearest(point, visit, within);
    return least;
  };
}

/** 0 inside it. Where the nearest point is on an edge, the faces there tell the side together. */
function gapToBody(atlas: Atlas, body: number): Gap {
  const { faceOfPatch, faces } = atlas.network;
  const signOf = (patch: number): number =>
    +(faces[faceOfPatch[patch]].body === body) - +(faces[faceOfPatch[patch]].beyond === body);
  const patches = Uint32Array.from(faceOfPatch.keys()).filter(signOf);
  if (patches.length === 0) return () => Infinity;
  const finder = new NearestFinder(atlas, patches);
  const { tree, projector } = finder;
  return (point) => {
    const nearest = finder.find(point, 0);
    const offset = subtract(vectorAt(point), vectorAt(projector.foot));
    const gap = finder.distance;
    const height = signOf(nearest) * dot(offset, directionAt(projector, nearest));
    if (Math.abs(height) >= 0.999 * gap) return height > 0 ? gap : 0;
    const seen = new Set<number>();
    let outward = ZERO;
    const visit = (patch: number): number => {
      if (!seen.has(faceOfPatch[patch]) && projector.closestOn(patch, point) <= 1.000001 * gap) {
        seen.add(faceOfPatch[patch]);
        outward = addScaled(outward, signOf(patch), directionAt(projector, patch));
      }
      return 1.000001 * gap;
    };
    tree.nearest(point, visit, 1.000001 * gap);
    return dot(offset, outward) > 0 ? gap : 0;
  };
}
