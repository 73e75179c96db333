// A job's metric as data, from which a part or a thread makes its own source.
import type { NodalMetric } from '../gpu/resident/background.js';
import { NearestFinder } from '../kernel/project/nearest.js';
import { patchesOf } from '../kernel/surrogate/patches.js';
import { algebraFor } from '../math/metric-algebra.js';
import type { Background } from '../mesh/background.js';
import { byDistance } from '../metric/distance-source.js';
import type { Origin } from '../metric/origin.js';
import { intersectionOf } from '../metric/resolve.js';
import { metricSource, type MetricSource } from '../metric/source.js';
import type { WallMap } from './deform/wall-map.js';
import { followingWalls } from './transfer/wall-values.js';

export interface Sampling {
  origins: Origin[];
  background: Background;
  /** All sizes are multiplied by this. */
  scale: number;
}

/** It knows no mesh's nodes, so `atNode` is the caller's. */
export function sourceOf(
  { origins, background, scale }: Sampling,
  wallMap: WallMap | null,
  atNode: MetricSource['atNode'],
): MetricSource {
  const { space, dimension } = background.mesh;
  const memberOf = (origin: Origin): MetricSource => {
    if (origin.kind === 'size') return metricSource(origin.size, background);
    if (origin.kind === 'function') return metricSource(origin.metric, background);
    if (origin.kind === 'distance') {
      const finder = new NearestFinder(patchesOf(origin.network), origin.patchIds.slice());
      return { varies: true, atNode, atPoint: byDistance(finder, origin.law, space) };
    }
    const { field, rowOfNode: oldNodeOfNew } = origin;
    const oldNodeCount = field.values.length / field.components;
    const source = metricSource(field, { ...background, oldNodeOfNew, oldNodeCount });
    return wallMap ? followingWalls(source, wallMap) : source;
  };
  const whole = intersectionOf(origins.map(memberOf), dimension);
  const entries = space === 'plane' ? 3 : algebraFor(dimension).PACKED;

  function rescale(tensor: Float64Array): void {
    for (let k = 0; k < entries && scale !== 1; k++) tensor[k] /= scale ** 2;
  }
  function atPoint(point: Float64Array, near: number, out: Float64Array): number {
    const cell = whole.atPoint(point, near, out);
    rescale(out);
    return cell;
  }
  function nodal(): NodalMetric | undefined {
    const own = whole.nodal?.();
    const fields = own?.fields.map((unscaled) => (node: number, out: Float64Array) => {
      unscaled(node, out);
      rescale(out);
    });
    return own && { ...own, fields: fields!, size: scale * own.size };
  }
  return { varies: whole.varies, atNode, atPoint, nodal };
}
