import { march, type Front } from '../../cpu/march.js';
import { NONE } from '../../cpu/topology.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { copy } from '../../math/vector.js';
import type { Stacks } from './stacks.js';

/** The wall's facets, as the marching kernels take them. */
export function frontOf(stacks: Stacks): Front {
  const { count } = stacks.wall.vertices;
  const fanStart = new Uint32Array(count + 1);
  const fans = new Int32Array(2 * stacks.size * stacks.facets().length);
  for (let v = 0, i = 0; v < count; fanStart[++v] = i) {
    for (const facet of stacks.facets(v)) {
      const corners = stacks.cornersOf(facet);
      const k = corners.indexOf(v);
      if (corners.length === 3) fans.set([corners[(k + 1) % 3], corners[(k + 2) % 3]], 2 * i++);
      else fans.set(k === 0 ? [NONE, corners[1]] : [corners[0], NONE], 2 * i++);
    }
  }
  const [guides, wishes, steps] = [0, 1, 2].map(() => new Float64Array(4 * count));
  return { points: new Float64Array(3 * count), fanStart, fans, guides, wishes, steps };
}

/** Finds the next steps from the columns' tops, on the job's backend. */
export function marchFront(front: Front, stacks: Stacks, context: ComputeContext): Promise<void> {
  for (let v = 0; v < stacks.wall.vertices.count; v++)
    copy(stacks.points, stacks.at(v, stacks.counts[v]), front.points, 3 * v);
  return context.run(
    async (session) => (await import('../../gpu/march.js')).marchOnDevice(session, front),
    () => march(front),
  );
}
