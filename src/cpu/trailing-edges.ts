import { IntList } from '../math/int-list.js';
import { trailingEdges, type TrailingEdge } from '../mesh/features/trailing-edges.js';
import { apexOf, cellsOn } from './heights.js';
import { NONE, STRIDE } from './layout.js';
import type { WorkMesh } from './work-mesh.js';

/** The sharp trailing edges of a planar or solid mesh. */
export function trailingEdgesOf(mesh: WorkMesh): TrailingEdge[] {
  const { topology, vertices, dimension, space } = mesh;
  if (space !== 'plane' && space !== 'solid') return [];
  const [nodes, apexes] = [new IntList(), new IntList()];
  const { patchIds, simplexSlots } = topology;
  for (let facet = 0; facet < simplexSlots; facet++) {
    if (patchIds[facet] === NONE || topology.sizeOf(facet) !== dimension) continue;
    let least = dimension;
    for (let at = topology.width * facet, end = at + dimension; at < end; at++)
      least = Math.min(least, vertices.freedom[topology.nodes[at]]);
    if (least > dimension - 2) continue;
    const cells = cellsOn(mesh, facet);
    if (cells.length !== 1) continue;
    for (const vertex of topology.cornersOf(facet)) nodes.push(vertex);
    apexes.push(apexOf(mesh, cells[0], facet));
  }
  const facets = { size: dimension, nodes: Uint32Array.from(nodes.view()), apexes: apexes.items };
  return trailingEdges(vertices.records, STRIDE, facets).filter(({ ridge }) =>
    ridge.every((vertex) => vertices.freedom[vertex] <= dimension - 2),
  );
}
