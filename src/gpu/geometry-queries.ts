import { curvatureMetrics } from '../cpu/curvature.js';
import type { Feet, NearestFinder, Sites } from '../kernel/project/nearest.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import type { Atlas } from '../kernel/surrogate/patches.js';
import type { ComputeContext } from './compute-context.js';

/** Batched questions about the geometry, on whichever backend the job has. */

export function feetOf(
  finder: NearestFinder,
  points: Float64Array,
  context: ComputeContext,
): Promise<Feet> {
  return context.run(
    async (session) => {
      const { nearestOnDevice } = await import('./geometry.js');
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
  context: ComputeContext,
): Promise<Float64Array> {
  return context.run(
    async (session) => (await import('./geometry.js')).metricsOnDevice(session, atlas, sites, sag),
    () => curvatureMetrics(atlas, sites, sag),
  );
}
