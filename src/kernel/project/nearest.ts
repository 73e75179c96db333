import { copy } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { enclosePatch, type Patches } from '../surrogate/patches.js';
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

/** Finds the closest point of some patches, from anywhere. The twin of `nearest.wgsl`. */
export class NearestFinder {
  readonly projector: Projector;
  readonly tree: BoxTree;
  /** Of the last point. */
  distance = Infinity;
  private patch = 0;
  private readonly point = new Float64Array(3);

  constructor(patches: Patches, patchIds: Uint32Array) {
    this.projector = new Projector(patches);
    this.tree = new BoxTree(patchIds, (patch, box, at) => enclosePatch(patches, patch, box, at));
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

  /** Takes the device's closest points on to f64's accuracy, and finds those that it gave up on. */
  polish(points: Float64Array, closest: ClosestPoints): void {
    const { point, projector } = this;
    for (let i = 0; i < closest.patchIds.length; i++) {
      copy(points, 3 * i, point, 0);
      if (closest.patchIds[i] < 0) {
        this.record(closest, i, this.find(points, 3 * i));
        continue;
      }
      this.distance = projector.closestFrom(
        closest.patchIds[i],
        point,
        closest.parameters[2 * i],
        closest.parameters[2 * i + 1],
      );
      if (projector.wouldLeave(closest.patchIds[i]))
        this.record(closest, i, this.find(points, 3 * i));
      else this.record(closest, i, closest.patchIds[i]);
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
