import { NONE, Topology } from '../cpu/topology.js';
import { ALL_WORK, Vertices } from '../cpu/vertices.js';
import { WorkMesh } from '../cpu/work-mesh.js';
import type { Classification } from '../kernel/classify/classification.js';
import { emptyNetwork } from '../kernel/surrogate/network.js';
import { patchesOf, type Patches } from '../kernel/surrogate/patches.js';
import { FROZEN, roleOf } from '../mesh/features/skeleton.js';
import type { Simplices } from '../mesh/simplices.js';

/** The editable form of a mesh. Its vertices keep their numbers, and have no metric yet. */
export function load(mesh: Simplices, classification: Classification): WorkMesh {
  const { triangles, edges, isCorner } = classification.features;
  const levels = [
    ...(classification.spaceTime ? [classification.spaceTime.facets] : []),
    { list: triangles, patchIds: classification.patchOfTriangle },
    { list: edges, patchIds: classification.patchOfEdge },
  ];
  const boundaryCount = levels.reduce((sum, { list }) => sum + list.count, 0);
  const work = emptyMesh(mesh, classification.patches, boundaryCount);
  work.flats = classification.spaceTime?.flats ?? null;
  // A surface's cells are its skeleton's triangles.
  if (mesh.space !== 'surface') addCells(work, mesh);
  for (const { list, patchIds } of levels) {
    const { nodes, size, tags, roles } = list;
    for (let e = 0; e < list.count; e++) {
      const simplex = add(work, nodes.items, e, size, tags.items[e], roles.items[e]);
      work.topology.patchIds[simplex] = patchIds[e];
    }
  }
  for (let v = 0; v < isCorner.length; v++) if (isCorner[v]) work.vertices.freedom[v] = 0;
  work.topology.linkBalls(work.vertices.count);
  return work;
}

/** The cells alone, with no geometry: enough to measure them. */
export function loadCells(mesh: Simplices): WorkMesh {
  const work = emptyMesh(mesh, patchesOf(emptyNetwork()), 0);
  addCells(work, mesh);
  work.topology.linkBalls(work.vertices.count);
  return work;
}

function emptyMesh(mesh: Simplices, patches: Patches, boundaryCount: number): WorkMesh {
  const { dimension, space, points, blocks } = mesh;
  const { nodes, tags } = blocks[dimension];
  const vertices = new Vertices(dimension);
  vertices.reserve((vertices.count = points.length / vertices.axes));
  vertices.freedom.fill(dimension);
  vertices.pending.fill(ALL_WORK);
  for (let v = 0; v < vertices.count; v++) vertices.setPoint(v, points, vertices.axes * v);
  for (let cell = 0, at = 0; cell < tags.length; cell++) {
    for (let k = 0; k <= dimension; k++) vertices.hostCells[nodes[at++]] = cell;
  }
  const topology = new Topology(dimension + 1, tags.length + boundaryCount, vertices.arena);
  topology.reserveVertices(vertices.capacity);
  return new WorkMesh(space, topology, vertices, patches, blocks[0].nodes.slice());
}

function addCells(work: WorkMesh, { blocks, dimension }: Simplices): void {
  const cells = blocks[dimension];
  for (let e = 0; e < cells.tags.length; e++) {
    add(work, cells.nodes, e, dimension + 1, cells.tags[e], roleOf(cells, e));
  }
}

function add(
  work: WorkMesh,
  nodes: ArrayLike<number>,
  e: number,
  size: number,
  tag: number,
  role: number,
): number {
  const { topology, vertices } = work;
  const simplex = topology.append(nodes, size * e, size);
  topology.tags[simplex] = tag;
  topology.roles[simplex] = role;
  topology.patchIds[simplex] = NONE;
  const freedom = role & FROZEN ? 0 : size - 1;
  for (let at = size * e; at < size * (e + 1) && freedom < topology.width - 1; at++) {
    vertices.freedom[nodes[at]] = Math.min(vertices.freedom[nodes[at]], freedom);
  }
  return simplex;
}
