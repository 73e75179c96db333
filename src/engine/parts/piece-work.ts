// Between a piece and the engine's own mesh.
import { Topology } from '../../cpu/topology.js';
import { ALL_WORK, Vertices } from '../../cpu/vertices.js';
import { WorkMesh } from '../../cpu/work-mesh.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { flagged } from '../../mesh/blocks.js';
import type { Space } from '../../mesh/simplices.js';
import { cellsIn, hasAllCells, ON_POINT_ELEMENT, SEED, type Piece } from './piece.js';

/** The vertices that others know by their ids. They stay, and are the work mesh's pinned ones. */
export function knownVertices({ shares, flags }: Piece): Uint32Array {
  return flagged(
    flags.map((bits, v) => +(!hasAllCells(shares[v]) || (bits & ON_POINT_ELEMENT) > 0)),
  );
}

/** Its vertices keep their numbers, and have no metric yet. */
export function workOf(piece: Piece, space: Space, patches: Patches): WorkMesh {
  const { width, ids, shares } = piece;
  const vertices = new Vertices(width - 1);
  vertices.reserve((vertices.count = ids.length));
  vertices.freedom.set(piece.freedom);
  vertices.hostCells.set(piece.hostCells);
  vertices.pending.fill(ALL_WORK);
  for (let v = 0; v < ids.length; v++) {
    vertices.setPoint(v, piece.points, vertices.axes * v);
    if (hasAllCells(shares[v])) continue;
    vertices.isShared[v] = 1;
    vertices.freedom[v] = 0;
  }
  if (piece.graded.length > 0) vertices.ensureGraded().set(piece.graded);

  const topology = new Topology(width, piece.tags.length, vertices.arena);
  for (const column of ['nodes', 'tags', 'roles', 'patchIds'] as const)
    topology[column].set(piece[column]);
  topology.simplexSlots = piece.tags.length;
  topology.cellCount = cellsIn(piece);
  topology.reserveVertices(vertices.capacity);
  topology.linkBalls(ids.length);
  const work = new WorkMesh(space, topology, vertices, patches, knownVertices(piece));
  work.seeds = flagged(
    piece.flags.map((bits, v) => +((bits & SEED) > 0 && hasAllCells(shares[v]))),
  );
  for (const seed of work.seeds) vertices.freedom[seed] = 0;
  return work;
}

/** Of a renumbered work mesh, whose table it shares. Its vertices are whole, with ids from `firstId` on. */
export function pieceOf(
  { topology, vertices, seeds, dimension }: WorkMesh,
  firstId: number,
): Piece {
  const { width, simplexSlots: slots } = topology;
  const { count, axes, algebra } = vertices;
  const points = new Float64Array(axes * count);
  for (let v = 0; v < count; v++) vertices.readPoint(v, points, axes * v);
  const piece: Piece = {
    width,
    nodes: topology.nodes.subarray(0, width * slots),
    tags: topology.tags.subarray(0, slots),
    roles: topology.roles.subarray(0, slots),
    patchIds: topology.patchIds.subarray(0, slots),
    points,
    ids: new Float64Array(count).map((_, v) => firstId + v),
    shares: new Float64Array(count).fill(1),
    freedom: vertices.freedom.slice(0, count),
    flags: new Uint8Array(count),
    hostCells: vertices.hostCells.slice(0, count),
    graded: vertices.graded?.slice(0, algebra.PACKED * count) ?? new Float64Array(0),
  };
  for (const seed of seeds) {
    piece.flags[seed] = SEED;
    piece.freedom[seed] = dimension;
  }
  return piece;
}

/** Tells an adapted piece what its work mesh's pinned vertices were in the piece before. */
export function recall(piece: Piece, pinned: Uint32Array, before: Piece): void {
  knownVertices(before).forEach((old, k) => {
    for (const column of ['ids', 'shares', 'freedom', 'flags'] as const)
      piece[column][pinned[k]] = before[column][old];
    if (hasAllCells(before.shares[old])) piece.shares[pinned[k]] = 1;
  });
}
