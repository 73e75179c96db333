import { copy } from '../../math/vector.js';
import type { BoxTree } from '../../mesh/locate/box-tree.js';
import { buildPatchTree, type Patches } from '../surrogate/patches.js';
import { Projector } from './projector.js';

/** Closest points, as coordinates and as places on the patches. */
export interface ClosestPoints extends Sites {
  points: Float64Array;
  distances: Float64Array;
}

export function emptyClosestPoints(count: number): ClosestPoints {
  return {
    patchIds: new Int32Array(count),
    parameters: new Float64Array(2 * count),
    points: new Float64Array(3 * count),
    distances: new Float64Array(count),
  };
}

/** Finds the closest point of some patches, from anywhere. Mirrors `nearest.wgsl`. */
export class NearestFinder {
  readonly projector: Projector;
  readonly tree: BoxTree;
  /** Of the last point. */
  distance = Infinity;
  private patch = 0;
  private readonly point = new Float64Array(3);

  constructor(patches: Patches, patchIds: Uint32Array) {
    this.projector = new Projector(patches);
    this.tree = buildPatchTree(patches, patchIds);
  }

  /** Returns the patch, and leaves the foot in `projector`. */
  find(points: Float64Array, at: number): number {
    copy(points, at, this.point, 0);
    this.distance = Infinity;
    this.tree.nearest(this.point, this.visit);
    this.projector.closestOn(this.patch, this.point);
    return this.patch;
  }

  findAll(points: Float64Array): ClosestPoints {
    const closest = emptyClosestPoints(points.length / 3);
    for (let i = 0; i < closest.patchIds.length; i++)
      this.record(closest, i, this.find(points, 3 * i));
    return closest;
  }

  /** Refines the device's closest points to f64's accuracy, and finds those that it gave up on. */
  polish(points: Float64Array, closest: ClosestPoints): void {
    const { point, projector } = this;
    const { patchIds, parameters } = closest;
    for (let i = 0; i < patchIds.length; i++) {
      const patch = patchIds[i];
      copy(points, 3 * i, point, 0);
      if (patch >= 0) {
        const u = parameters[2 * i];
        this.distance = projector.closestFrom(patch, point, u, parameters[2 * i + 1]);
      }
      const isSettled = patch >= 0 && !projector.wouldLeave(patch);
      this.record(closest, i, isSettled ? patch : this.find(points, 3 * i));
    }
  }

  private record(closest: ClosestPoints, i: number, patch: number): void {
    closest.patchIds[i] = patch;
    closest.parameters[2 * i] = this.projector.u;
    closest.parameters[2 * i + 1] = this.projector.v;
    closest.distances[i] = this.distance;
    copy(this.projector.foot, 0, closest.points, 3 * i);
  }

  private readonly visit = (patch: number): number => {
    const { projector, point } = this;
    if (projector.leastDistance(patch, point) >= this.distance) return this.distance;
    const distance = projector.closestOn(patch, point);
    if (distance < this.distance) {
      this.distance = distance;
      this.patch = patch;
    }
    return this.distance;
  };
}

/** Places on the patches: a patch, and two parameters on it, for each. */
export interface Sites {
  patchIds: Int32Array;
  parameters: Float64Array;
}

/** Finds a finder's closest points on whichever backend a job has. */
export type ClosestPointSearch = (
  finder: NearestFinder,
  points: Float64Array,
) => Promise<ClosestPoints>;
