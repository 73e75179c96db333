import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import { sortSpatially } from '../../../math/spatial-order.js';
import { scramble } from '../../../mesh/adjacency.js';
import type { ConstrainedTriangulation } from './constrained-triangulation.js';
import type { Star } from './star.js';

/** Each round of insertion has this many times the points of all before it. */
const GROWTH = 4;
const BETWEEN_PAUSES = 2048;

/**
 * Inserts the surface's vertices: at random, which keeps cavities small, but in rounds that are each
 * in curve order, which keeps walks short. Returns a vertex that lies on another, or NONE.
 */
export async function insertVertices(
  triangulation: ConstrainedTriangulation,
  star: Star,
  pause: () => Promise<void>,
): Promise<number> {
  const { ballSize } = triangulation.surface.topology;
  const order = new Uint32Array(triangulation.outerVertex)
    .map((_, vertex) => vertex)
    .filter((vertex) => ballSize[vertex] > 0)
    .sort((a, b) => scramble(a) - scramble(b));
  for (let end = order.length; end > 0; end = Math.floor(end / GROWTH))
    sortSpatially(order.subarray(Math.floor(end / GROWTH), end), triangulation.records, STRIDE);
  let near = 0;
  for (let i = 0; i < order.length; i++) {
    if (!star.insert(order[i], triangulation.locate(order[i], near))) return order[i];
    near = star.made.items[0];
    if (i % BETWEEN_PAUSES === 0) await pause();
  }
  return NONE;
}
