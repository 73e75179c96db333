import { between, cross, dot, normalise, triangleNormal, UP } from '../math/vector.js';
import { NONE } from './topology.js';
import { STRIDE } from './vertices.js';
import type { WorkMesh } from './work-mesh.js';

const normal = new Float64Array(3);
const spoke = new Float64Array(3);

/** The corner of a cell that is not on one of its facets. */
export function apexOf({ topology }: WorkMesh, cell: number, facet: number): number {
  let at = topology.width * cell;
  while (topology.cornerBit(facet, topology.nodes[at])) at++;
  return topology.nodes[at];
}

/** The cells that have a facet of a planar or solid mesh: one, or two at an interface. */
export function cellsOn({ topology }: WorkMesh, facet: number): number[] {
  const { nodes, width, pool, ballStart, ballSize } = topology;
  const [a, b, c] = [nodes[width * facet], nodes[width * facet + 1], nodes[width * facet + 2]];
  const cells: number[] = [];
  for (let i = ballStart[a], end = i + ballSize[a]; i < end; i++) {
    if (!topology.isCell(pool[i]) || !topology.cornerBit(pool[i], b)) continue;
    if (c === NONE || topology.cornerBit(pool[i], c)) cells.push(pool[i]);
  }
  return cells;
}

/** Fills `out` with a facet's unit normal, and returns its length or its area. */
export function facetNormal(mesh: WorkMesh, facet: number, out: Float64Array): number {
  const { nodes, width } = mesh.topology;
  const { records } = mesh.vertices;
  const [a, b, c] = [nodes[width * facet], nodes[width * facet + 1], nodes[width * facet + 2]];
  if (c !== NONE) triangleNormal(records, STRIDE * a, STRIDE * b, STRIDE * c, out);
  else {
    between(records, STRIDE * a, STRIDE * b, out);
    cross(out, UP, out);
  }
  return normalise(out) / (c === NONE ? 1 : 2);
}

/** How far a cell on a facet reaches along the facet's normal: below zero if it lies behind. */
export function reachOf(mesh: WorkMesh, cell: number, facet: number, along: Float64Array): number {
  const { nodes, width } = mesh.topology;
  const apex = apexOf(mesh, cell, facet);
  between(mesh.vertices.records, STRIDE * nodes[width * facet], STRIDE * apex, spoke);
  return dot(spoke, 0, along, 0);
}

/** The height of the lowest cell on a facet. */
export function heightOver(mesh: WorkMesh, facet: number): number {
  facetNormal(mesh, facet, normal);
  const reaches = cellsOn(mesh, facet).map((cell) => reachOf(mesh, cell, facet, normal));
  return Math.min(...reaches.map(Math.abs));
}
