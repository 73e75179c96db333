import type { Atlas } from '../kernel/atlas.js';
import { curvatureMetrics, type Sites } from '../kernel/chart-metrics.js';
import type { Sag } from '../kernel/curvature.js';
import type { Feet, NearestFinder } from '../kernel/nearest.js';
import type { Compute } from './compute.js';

/** Batched questions about the geometry, on whichever backend the job has. */

export function feetOf(
  finder: NearestFinder,
  points: Float64Array,
  compute: Compute,
): Promise<Feet> {
  return compute.run(
    async (session) => {
      const { nearestOnDevice } = await import('../gpu/geometry.js');
      const feet = await nearestOnDevice(session, finder.projector.atlas, finder.tree, points);
      finder.polish(points, feet);
      return feet;
    },
    () => finder.findAll(points),
  );
}

export function metricsAt(
  atlas: Atlas,
  sites: Sites,
  sag: Sag,
  compute: Compute,
): Promise<Float64Array> {
  return compute.run(
    async (session) =>
      (await import('../gpu/geometry.js')).metricsOnDevice(session, atlas, sites, sag),
    () => curvatureMetrics(atlas, sites, sag),
  );
}
