import { boxDiagonal } from '../../math/bounds.js';
import { distance } from '../../math/vector.js';
import type { Skeleton } from '../../mesh/features/skeleton.js';
import { entityAt, type Patches } from '../surrogate/patches.js';

/** A vertex that was put on a chord is this share of its edges off the arc, at the most. */
export const CHORD_SHARE = 0.1;
/** However coarse the mesh, a vertex further off than this share of a face is not on it. */
const FACE_SHARE = 0.005;

/** How near to an entity of the CAD a vertex must be to lie on it. */
export class Nearness {
  readonly longest: Float64Array;
  readonly shortest: Float64Array;
  private readonly patches: Patches;

  constructor(patches: Patches, { points, triangles, edges }: Skeleton) {
    this.patches = patches;
    this.longest = new Float64Array(points.length / 3);
    this.shortest = new Float64Array(points.length / 3).fill(Infinity);
    for (const list of [triangles, edges]) {
      list.nodes.view().forEach((v, at) => {
        for (let k = 1; k < list.size; k++) {
          const other = list.node(Math.floor(at / list.size), at + k);
          const length = distance(points, 3 * v, points, 3 * other);
          this.longest[v] = Math.max(this.longest[v], length);
          this.shortest[v] = Math.min(this.shortest[v], length);
        }
      });
    }
  }

  /** What the CAD and its sampling leave uncertain. */
  uncertainty(patch: number): number {
    const { entityOfPatch, boxes } = this.patches;
    const entity = entityOfPatch[patch];
    const { tolerance } = entityAt(this.patches, entity);
    return 2 * tolerance + 1e-5 * boxDiagonal(boxes, 6 * entity);
  }

  /** The furthest that a vertex can be and still be meant to lie on the patch's entity. */
  reach(vertex: number, patch: number): number {
    const size = boxDiagonal(this.patches.boxes, 6 * this.patches.entityOfPatch[patch]);
    return (
      this.uncertainty(patch) + Math.min(CHORD_SHARE * this.longest[vertex], FACE_SHARE * size)
    );
  }
}
