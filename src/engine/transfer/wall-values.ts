// Ties what is sampled on the input to walls that leave the input's chords.
import { heightOver } from '../../cpu/heights.js';
import { NONE } from '../../cpu/topology.js';
import { STRIDE } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { InputBoundary } from '../../kernel/project/input-boundary.js';
import { IntList } from '../../math/int-list.js';
import { copy } from '../../math/vector.js';
import { isHeld, isOnLayers } from '../../mesh/features/skeleton.js';
import type { MetricSource } from '../../metric/source.js';
import type { WallMap } from '../deform/wall-map.js';
import type { WallTransfer } from './node-values.js';

/** Of a mesh that has just been loaded. Space-time has none: its boundary is flat. */
export function inputBoundaryOf(mesh: WorkMesh): InputBoundary {
  const { topology, vertices, space, dimension } = mesh;
  const { nodes, width, patchIds, tags, roles } = topology;
  const list = new IntList();
  for (let s = 0; s < topology.simplexSlots && space !== 'spacetime'; s++)
    if (patchIds[s] !== NONE && topology.sizeOf(s) > 0) list.push(s);
  const simplices = list.view();
  const own = new Uint32Array(3 * simplices.length).map((_, at) => {
    const simplex = simplices[Math.floor(at / 3)];
    return nodes[width * simplex + Math.min(at % 3, topology.sizeOf(simplex) - 1)];
  });
  const corners = new Float64Array(3 * own.length);
  own.forEach((node, at) => copy(vertices.records, STRIDE * node, corners, 3 * at));
  const isWall = (s: number): boolean => space !== 'surface' && topology.sizeOf(s) === dimension;
  const mayBend = (s: number): boolean =>
    isWall(s) && mesh.patches.isCurved[patchIds[s]] === 1 && !isHeld(roles[s]);
  return {
    nodes: own,
    corners,
    patchIds: simplices.map((s) => patchIds[s]),
    tags: simplices.map((s) => tags[s]),
    heights: Float64Array.from(simplices, (s) => (mayBend(s) ? heightOver(mesh, s) : Infinity)),
  };
}

/** A metric at the input's nodes, which follows the walls as their layers do. */
export function followingWalls(source: MetricSource, map: WallMap): MetricSource {
  const mapped = new Float64Array(3);
  return {
    varies: true,
    nodal() {
      const nodal = source.nodal?.();
      return nodal && { ...nodal, isMapped: (point) => map.isWithinReach(point) };
    },
    atNode: (node, out) => source.atNode(node, out),
    atPoint: (point, near, out) => source.atPoint(map.toInput(point, mapped), near, out),
  };
}

/** `vertexOfNode` is for a mesh that is cut from the work mesh. */
export function wallsOf(
  mesh: WorkMesh,
  map: WallMap,
  vertexOfNode?: ArrayLike<number>,
): WallTransfer {
  const { topology, vertices, space, dimension } = mesh;
  return {
    map,
    onBoundary(node, point) {
      const vertex = vertexOfNode ? vertexOfNode[node] : node;
      if (space === 'spacetime' || vertices.freedom[vertex] >= dimension) return NONE;
      const held = topology.ballOf(vertex).filter((s) => topology.patchIds[s] !== NONE);
      if (held.some((s) => isOnLayers(topology.roles[s]))) return NONE;
      const least = Math.min(...held.map((s) => topology.sizeOf(s)));
      const lowest = held.filter((s) => topology.sizeOf(s) === least);
      if (lowest.length === 0) return NONE;
      const [first] = lowest;
      const found = map.locator.nearestLike(point, topology.patchIds[first], topology.tags[first]);
      const isLike = (s: number): boolean =>
        topology.tags[s] === topology.tags[first] &&
        mesh.patches.entityOfPatch[topology.patchIds[s]] ===
          mesh.patches.entityOfPatch[topology.patchIds[first]];
      // A corner was one before, though it may have been put on the geometry since.
      if (found !== NONE && least === 2 && !(lowest.length === 2 && lowest.every(isLike))) {
        const { weights } = map.locator;
        const end = +(weights[0] < 0.5);
        weights.fill(0)[end] = 1;
      }
      return found;
    },
  };
}
