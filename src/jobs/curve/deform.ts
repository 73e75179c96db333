import { NONE } from '../../cpu/topology.js';
import { REACH_IN_SAGS, wallCarrier } from '../../engine/deform/sag-displacement.js';
import type { Ground } from '../../kernel/project/geometry-projector.js';
import { copy } from '../../math/vector.js';
import type { CurvedMesh } from './curved-mesh.js';
import type { Twins } from './periodic-nodes.js';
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
  ground: Ground,
  twins: Twins,
  pause: () => Promise<void>,
): Promise<void> {
  const { first, inner, table } = mesh.parts[1];
  const firstInside = first + inner * table.count;
  const carry = mesh.work.space === 'surface' ? null : carrierOf(mesh, ground);
  const wasPlaced = mesh.isPlaced.slice();
  const carryAll = async (from: number, to: number, withinSags: number): Promise<void> => {
    for (let node = from; carry && node < to; node++) {
      if (node % NODES_A_PAUSE === 0) await pause();
      if (!wasPlaced[node]) carry(node, withinSags);
    }
  };
  await carryAll(0, firstInside, REACH_IN_SAGS);
  twins.mirror();
  blendInsides(mesh);
  await carryAll(firstInside, mesh.count, THIN_WITHIN_SAGS);
  twins.mirror();
}

/** What gives the walls' bend to a node within some sags of them; or null if nothing bends. */
function carrierOf(
  mesh: CurvedMesh,
  ground: Ground,
): ((node: number, withinSags: number) => void) | null {
  const { work, points, straight, charts } = mesh;
  const block = mesh.blocks[work.dimension - 1];
  const facets = Array.from(block.simplices.keys())
    .filter((e) => ground.bends(work.topology.charts[block.simplices[e]]))
    .map((e) => mesh.nodesOf(block, e));
  if (facets.length === 0) return null;
  const carry = wallCarrier(block.element, facets, straight, points);
  const point = new Float64Array(3);
  return (node, withinSags) => {
    if (!carry(node, withinSags, point)) return;
    if (charts[node] !== NONE) ground.settle(point, charts[node]);
    copy(point, 0, points, 3 * node);
  };
}
