// Edits single simplices, for the steps that are no cavity operations.
import { NONE, type Topology } from './topology.js';
import type { WorkMesh } from './work-mesh.js';

/** Adds a simplex, whose tag, role and patch are yet to be set. */
export function addSimplex(mesh: WorkMesh, vertices: number[]): number {
  const simplex = mesh.topology.append(vertices, 0, vertices.length);
  for (const vertex of vertices) {
    makeRoomAt(mesh, vertex);
    mesh.simd.link(vertex, simplex);
  }
  return simplex;
}

/** Adds a copy of another topology's simplex, whose vertices have other numbers here. */
export function copySimplex(
  mesh: WorkMesh,
  other: Topology,
  source: number,
  vertexOfOther: Int32Array,
): number {
  const vertices: number[] = [];
  for (let at = other.width * source, end = at + other.width; at < end; at++)
    if (other.nodes[at] !== NONE) vertices.push(vertexOfOther[other.nodes[at]]);
  const simplex = addSimplex(mesh, vertices);
  const { tags, roles, patchIds } = mesh.topology;
  tags[simplex] = other.tags[source];
  roles[simplex] = other.roles[source];
  patchIds[simplex] = other.patchIds[source];
  return simplex;
}

export function replaceCorner(
  mesh: WorkMesh,
  simplex: number,
  corner: number,
  vertex: number,
): void {
  makeRoomAt(mesh, vertex);
  mesh.simd.replace(simplex, corner, vertex);
}

/** For the ball to move, should it be full. */
function makeRoomAt({ topology }: WorkMesh, vertex: number): void {
  const room = 2 * topology.ballSize[vertex] + topology.width ** 3;
  topology.makeRoom(0, room, room);
}
