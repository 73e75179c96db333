import { NONE } from '../../../cpu/topology.js';
import { STRIDE } from '../../../cpu/vertices.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { sortSpatially } from '../../../math/spatial-order.js';
import { scramble } from '../../../mesh/adjacency.js';
import { crossingFault, faultOn } from '../faults.js';
import type { Model } from '../model.js';
import { ConstrainedTriangulation } from './constrained-triangulation.js';
import { evict } from './evict.js';
import { addInnerPoints } from './inner-points.js';
import { meetingPairs, partWalls } from './part-walls.js';
import { Recovery } from './recover.js';
import { keepRegions, type Filling } from './regions.js';
import { Star } from './star.js';

/** Each round of insertion has this many times the points of all before it. */
const GROWTH = 4;
const BETWEEN_PAUSES = 2048;

/** Tetrahedra on a surface's own vertices, and the few more that it may take. The surface gains those too. */
export async function fillSolid(
  surface: WorkMesh,
  model: Model,
  pause: () => Promise<void>,
): Promise<Filling> {
  surface.renumber();
  const triangulation = new ConstrainedTriangulation(surface);
  const star = new Star(triangulation);
  const duplicate = await insertVertices(triangulation, star, pause);
  if (duplicate !== NONE) {
    const around = surface.topology.ballOf(duplicate);
    throw crossingFault(surface, [...around, ...meetingPairs(surface, around).flat()], [duplicate]);
  }
  const recovery = new Recovery(triangulation, star);
  await recovery.flip(pause);
  // Of two simplices that cross, one at least is missing.
  const crossings = meetingPairs(surface, recovery.missing);
  if (crossings.length > 0) {
    await partWalls(surface, crossings, pause);
    return fillSolid(surface, model, pause);
  }
  await recovery.split(pause);
  const describe = (faces: string, place: string): string =>
    `no tetrahedra could be made to fit ${faces} near ${place}. The boundary all but touches itself there.`;
  if (recovery.missing.length > 0) throw faultOn(surface, recovery.missing, describe);
  keepRegions(triangulation, triangulation.outerVertex, model);
  for (const point of recovery.steinerPoints.toReversed()) {
    if (point.isOnFrozen && !evict(triangulation, point))
      throw faultOn(surface, surface.topology.ballOf(point.vertex), describe);
  }
  await addInnerPoints(triangulation, star, pause);
  return triangulation;
}

/**
 * Inserts the surface's vertices: at random, which keeps cavities small, but in rounds that are each
 * in curve order, which keeps walks short. Returns a vertex that lies on another, or NONE.
 */
async function insertVertices(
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
