import { NONE, Topology } from '../cpu/topology.js';
import { ALL_WORK, Vertices } from '../cpu/vertices.js';
import { WorkMesh } from '../cpu/work-mesh.js';
import type { Classification } from '../kernel/classify/classification.js';
import { emptyNetwork } from '../kernel/surrogate/network.js';
import { patchesOf, type Patches } from '../kernel/surrogate/patches.js';
import { FROZEN, LISTED, roleOf } from '../mesh/features/skeleton.js';
import type { Simplices } from '../mesh/simplices.js';

/**
 * The editable form of a mesh, with room to grow to about `room` cells. Its vertices keep their
 * numbers, and have no metric yet.
 */
export function load(mesh: Simplices, classification: Classification, room: number = 0): WorkMesh {
  const { triangles, edges, isCorner } = classification.features;
  const levels = [
    ...(classification.spaceTime ? [classification.spaceTime.facets] : []),
    { list: triangles, patchIds: classification.patchOfTriangle },
    { list: edges, patchIds: classification.patchOfEdge },
  ];
  const boundaryCount = levels.reduce((sum, { list }) => sum + list.count, 0);
  const work = emptyMesh(mesh, classification.patches, boundaryCount, room);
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
  const work = emptyMesh(mesh, patchesOf(emptyNetwork()), 0, 0);
  addCells(work, mesh);
  work.topology.linkBalls(work.vertices.count);
  return work;
}

function emptyMesh(
  mesh: Simplices,
  patches: Patches,
  boundaryCount: number,
  room: number,
): WorkMesh {
  const { dimension, space, points, blocks } = mesh;
  const { nodes, tags } = blocks[dimension];
  const vertices = new Vertices(dimension);
  const topology = new Topology(dimension + 1, 0, vertices.arena);
  const work = new WorkMesh(space, topology, vertices, patches, blocks[0].nodes.slice());
  // Before anything is written, so that no array is left behind.
  if (room > 0) work.reserveFor(Math.max(room, tags.length));
  const count = points.length / vertices.axes;
  vertices.reserve(count);
  vertices.count = count;
  topology.reserve(tags.length + boundaryCount);
  topology.reserveVertices(vertices.capacity);
  const { records, hostCells, stride, axes } = vertices;
  vertices.freedom.fill(dimension, 0, count);
  vertices.pending.fill(ALL_WORK, 0, count);
  for (let v = 0; v < count; v++)
    for (let k = 0; k < axes; k++) records[stride * v + k] = points[axes * v + k];
  for (let cell = 0, at = 0; cell < tags.length; cell++) {
    for (let k = 0; k <= dimension; k++) hostCells[nodes[at++]] = cell;
  }
  return work;
}

function addCells({ topology, vertices }: WorkMesh, { blocks, dimension }: Simplices): void {
  const cells = blocks[dimension];
  const count = (topology.simplexSlots = topology.cellCount = cells.tags.length);
  topology.nodes.set(cells.nodes);
  topology.tags.set(cells.tags);
  topology.roles.fill(LISTED, 0, count);
  topology.patchIds.fill(NONE, 0, count);
  for (let cell = 0; (cells.required || cells.sharp) && cell < count; cell++) {
    topology.roles[cell] = roleOf(cells, cell);
    if (topology.roles[cell] & FROZEN)
      for (const v of topology.cornersOf(cell)) vertices.freedom[v] = 0;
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
