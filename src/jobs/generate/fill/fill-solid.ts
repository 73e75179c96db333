import { NONE } from '../../../cpu/topology.js';
import type { WorkMesh } from '../../../cpu/work-mesh.js';
import { crossingFault, faultOn } from '../faults.js';
import type { Model } from '../model.js';
import { ConstrainedTriangulation } from './constrained-triangulation.js';
import { insertVertices } from './delaunay.js';
import { evict } from './evict.js';
import { addInnerPoints } from './inner-points.js';
import { meetingPairs } from './meeting-pairs.js';
import { partWalls } from './part-walls.js';
import { Recovery } from './recover.js';
import { keepRegions, type Filling } from './regions.js';
import { Star } from './star.js';

/** Tetrahedra on a surface's own vertices, and the few more that it may take. The surface gains those too. */
export async function fillSolid(
  surface: WorkMesh,
  model: Model,
  pause: () => Promise<void>,
): Promise<Filling> {
  surface.renumber();
  const triangulation = new ConstrainedTriangulation(surface);
  const star = new Star(triangulation);
  const twin = await insertVertices(triangulation, star, pause);
  if (twin !== NONE) {
    const around = surface.topology.ballOf(twin);
    throw crossingFault(surface, [...around, ...meetingPairs(surface, around).flat()], [twin]);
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
  const stuck = (simplices: number[]): Error =>
    faultOn(
      surface,
      simplices,
      (faces, place) =>
        `no tetrahedra could be made to fit ${faces} near ${place}. The boundary all but touches itself there.`,
    );
  if (recovery.missing.length > 0) throw stuck(recovery.missing);
  keepRegions(triangulation, triangulation.outerVertex, model);
  for (const point of recovery.steinerPoints.toReversed()) {
    if (point.isTrespassing && !evict(triangulation, point))
      throw stuck(surface.topology.ballOf(point.vertex));
  }
  await addInnerPoints(triangulation, star, pause);
  return triangulation;
}
