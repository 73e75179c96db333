import { NONE } from '../../cpu/topology.js';
import { wallFollower } from '../../engine/deform/follow-walls.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import type { PeriodicPairs } from '../../mesh/periodic-pairs.js';
import type { CurvedMesh } from './curved-mesh.js';
import { mirrorShifts } from './periodic-nodes.js';
import { blendInsides } from './place.js';

/**
 * Within this many sags of a wall, a cell can be thinner than the difference between the wall's own
 * shape and one blended from its edges.
 */
const THIN_WITHIN_SAGS = 1;

/** Places the nodes off the curved walls, so that layers thinner than the sag bend together. */
export async function placeInterior(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  periodic: PeriodicPairs,
  pause: () => Promise<void>,
): Promise<void> {
  const { work, points, straight, patchIds } = mesh;
  const { first, inner, table } = mesh.parts[1];
  const firstInside = first + inner * table.count;
  const walls = mesh.blocks[work.dimension - 1];
  const facets = Array.from(work.space === 'surface' ? [] : walls.simplices.keys())
    .filter((e) => projector.bends(work.topology.patchIds[walls.simplices[e]]))
    .map((e) => mesh.nodesOf(walls, e));
  const follow = wallFollower(walls.element, facets, { points, straight, bent: points });
  const wasPlaced = mesh.isPlaced.slice();
  const rules = {
    isFree: (node: number) => !wasPlaced[node],
    snap: (point: Float64Array, node: number) =>
      patchIds[node] !== NONE && projector.project(point, patchIds[node]),
    pause,
  };
  await follow({ ...rules, from: 0, to: firstInside });
  mirrorShifts(mesh, periodic);
  blendInsides(mesh);
  await follow({ ...rules, from: firstInside, to: mesh.count, withinSags: THIN_WITHIN_SAGS });
  mirrorShifts(mesh, periodic);
}
