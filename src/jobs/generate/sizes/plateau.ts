import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { NOTICEABLE } from '../../../math/axes.js';
import { IntList } from '../../../math/int-list.js';
import { dominates, intersect } from '../../../math/metric-algebra.js';
import { PACKED } from '../../../math/symmetric.js';
import { between, dot } from '../../../math/vector.js';

/** The way across a gap from a vertex on its wall, and the metric that its layers need. */
export interface GapCrossing {
  vertex: number;
  direction: Float64Array;
  width: number;
  /** How far to either side of the way it holds. */
  breadth: number;
  tensor: Float64Array;
}

/**
 * Holds a wall's size all the way across its gap, where gradation would let it grow. Each crossing
 * is passed on for as long as it makes a difference.
 */
export function spreadAcrossGaps(
  crossings: GapCrossing[],
  mesh: WorkMesh,
  graded: Float64Array,
): void {
  const { records } = mesh.vertices;
  const neighbours = new IntList();
  const way = new Float64Array(3);
  const queue = crossings.map((crossing) => ({ at: crossing.vertex, crossing }));
  for (const { at, crossing } of queue) {
    const { vertex, direction, width, breadth, tensor } = crossing;
    mesh.neighboursOf(at, neighbours);
    for (const next of neighbours.view()) {
      between(records, STRIDE * vertex, STRIDE * next, way);
      const along = dot(way, 0, direction, 0);
      if (along < 0 || along > width || dot(way, 0, way, 0) - along ** 2 > breadth ** 2) continue;
      const own = graded.subarray(PACKED * next, PACKED * (next + 1));
      if (dominates(own, tensor, NOTICEABLE ** 2)) continue;
      intersect(own, tensor);
      queue.push({ at: next, crossing });
    }
  }
}
