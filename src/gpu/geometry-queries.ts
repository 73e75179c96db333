import { curvatureMetrics } from '../cpu/curvature.js';
import type {
  ClosestPoints,
  ClosestPointSearch,
  NearestFinder,
  Sites,
} from '../kernel/project/nearest.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import type { Patches } from '../kernel/surrogate/patches.js';
import type { ComputeContext } from './compute-context.js';

/** Batched questions about the geometry, on whichever backend the job has. */

export function closestPointsOf(
  finder: NearestFinder,
  points: Float64Array,
  context: ComputeContext,
): Promise<ClosestPoints> {
  return context.run(
    async (session) => {
      const { nearestOnDevice } = await import('./geometry.js');
      const closest = await nearestOnDevice(session, finder.projector.patches, finder.tree, points);
      finder.polish(points, closest);
      return closest;
    },
    () => finder.findAll(points),
  );
}

export function metricsAt(
  patches: Patches,
  sites: Sites,
  sag: Sag,
  context: ComputeContext,
): Promise<Float64Array> {
  return context.run(
    async (session) =>
      (await import('./geometry.js')).metricsOnDevice(session, patches, sites, sag),
    () => curvatureMetrics(patches, sites, sag),
  );
}

export function closestPointSearch(context: ComputeContext): ClosestPointSearch {
  return (finder, points) => closestPointsOf(finder, points, context);
}
