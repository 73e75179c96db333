import { NONE } from '../../cpu/topology.js';
import { REACH_IN_SAGS, sagDisplacement } from '../../engine/deform/sag-displacement.js';
import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { copy } from '../../math/vector.js';
import type { CurvedMesh } from './curved-mesh.js';
import type { PeriodicNodes } from './periodic-nodes.js';
import { blendInsides } from './place.js';

/**
 * Within this many sags of a wall, a cell can be thinner than the difference between the wall's own
 * shape and one blended from its edges.
 */
const THIN_WITHIN_SAGS = 1;
const NODES_A_PAUSE = 4096;

/** Places the nodes off the curved walls, so that layers thinner than the sag bend together. */
export async function carryInward(
  mesh: CurvedMesh,
  projector: GeometryProjector,
  periodic: PeriodicNodes,
  pause: () => Promise<void>,
): Promise<void> {
  const { first, inner, table } = mesh.parts[1];
  const firstInside = first + inner * table.count;
  const carry = mesh.work.space === 'surface' ? null : carrierOf(mesh, projector);
  const wasPlaced = mesh.isPlaced.slice();
  const carryAll = async (from: number, to: number, withinSags: number): Promise<void> => {
    for (let node = from; carry && node < to; node++) {
      if (node % NODES_A_PAUSE === 0) await pause();
      if (!wasPlaced[node]) carry(node, withinSags);
    }
  };
  await carryAll(0, firstInside, REACH_IN_SAGS);
  periodic.mirror();
  blendInsides(mesh);
  await carryAll(firstInside, mesh.count, THIN_WITHIN_SAGS);
  periodic.mirror();
}

/** What gives the walls' bend to a node within some sags of them; or null if nothing bends. */
function carrierOf(
  mesh: CurvedMesh,
  projector: GeometryProjector,
): ((node: number, withinSags: number) => void) | null {
  const { work, points, straight, patchIds } = mesh;
  const block = mesh.blocks[work.dimension - 1];
  const facets = Array.from(block.simplices.keys())
    .filter((e) => projector.bends(work.topology.patchIds[block.simplices[e]]))
    .map((e) => mesh.nodesOf(block, e));
  if (facets.length === 0) return null;
  const carry = sagDisplacement(block.element, facets, straight, points);
  const point = new Float64Array(3);
  return (node, withinSags) => {
    if (!carry(node, withinSags, point)) return;
    if (patchIds[node] !== NONE) projector.project(point, patchIds[node]);
    copy(point, 0, points, 3 * node);
  };
}
