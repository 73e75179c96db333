// A stretch of a mesh as plain arrays, which can be cut up, sent, and put together again.
import { NONE } from '../../cpu/topology.js';
import { IntList } from '../../math/int-list.js';
import { algebraFor } from '../../math/metric-algebra.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';

/** Flags of a vertex: finished cells have it; it is a point element's; it marks a fine spot. */
export const SETTLED = 1;
export const ON_POINT_ELEMENT = 2;
export const SEED = 4;

/** Shares that sum to a whole miss it by less than this, and no share is as small. */
const ROUNDING = 1e-14;

export interface Piece {
  /** Of a cell. `nodes`, `tags`, `roles` and `patchIds` are laid out as in a `Topology`. */
  width: number;
  nodes: Int32Array;
  tags: Int32Array;
  roles: Uint8Array;
  patchIds: Int32Array;
  points: Float64Array;
  /** The same for a vertex in every piece that has it. */
  ids: Float64Array;
  /** Pieces divide a vertex among them, so one that has all of it knows that no other has any. */
  shares: Float64Array;
  /** What it would be if the vertex were not shared. */
  freedom: Uint8Array;
  flags: Uint8Array;
  /** A cell of the input near each vertex. */
  hostCells: Int32Array;
  /** Empty if there is no graded metric. */
  graded: Float64Array;
}

export function isCellOf({ nodes, width }: Piece, simplex: number): boolean {
  return nodes[width * (simplex + 1) - 1] !== NONE;
}

export function cellsIn(piece: Piece): number {
  return piece.tags.reduce((count, _, simplex) => count + +isCellOf(piece, simplex), 0);
}

export function hasAllCells(share: number): boolean {
  return share > 1 - ROUNDING;
}

function vertexColumns(
  piece: Piece,
  rows: Uint32Array,
): Omit<Piece, 'width' | 'nodes' | 'tags' | 'roles' | 'patchIds'> {
  const { SIZE, PACKED } = algebraFor(piece.width - 1);
  return {
    points: gatherRows(piece.points, SIZE, rows),
    ids: gatherRows(piece.ids, 1, rows),
    shares: gatherRows(piece.shares, 1, rows),
    freedom: gatherRows(piece.freedom, 1, rows),
    flags: gatherRows(piece.flags, 1, rows),
    hostCells: gatherRows(piece.hostCells, 1, rows),
    graded: gatherRows(piece.graded, piece.graded.length > 0 ? PACKED : 0, rows),
  };
}

export interface Portion {
  piece: Piece;
  /** Its vertices' numbers in what it was cut from. */
  vertices: Uint32Array;
}

/** Cuts a piece by the labels of its cells, from 0 up to `count`. A label that none has gives nothing. */
export function cutPiece(piece: Piece, labels: Int32Array, count: number): (Portion | undefined)[] {
  const { nodes, width } = piece;
  labelBoundary(piece, labels);
  const members = Array.from({ length: count }, () => new IntList());
  labels.forEach((label, simplex) => members[label].push(simplex));
  const holders = new Uint16Array(piece.ids.length);
  const seenIn = new Int32Array(holders.length).fill(NONE);
  const newOfOld = new Int32Array(holders.length);
  const portions = members.map((list, label) => {
    if (list.length === 0) return undefined;
    const simplices = new Uint32Array(list.view());
    const own = gatherRows(nodes, width, simplices);
    const used = new IntList();
    for (let at = 0; at < own.length; at++) {
      const old = own[at];
      if (old === NONE) continue;
      if (seenIn[old] !== label) {
        seenIn[old] = label;
        holders[old]++;
        newOfOld[old] = used.length;
        used.push(old);
      }
      own[at] = newOfOld[old];
    }
    const vertices = new Uint32Array(used.view());
    const tags = gatherRows(piece.tags, 1, simplices);
    const patchIds = gatherRows(piece.patchIds, 1, simplices);
    const roles = gatherRows(piece.roles, 1, simplices);
    const columns = vertexColumns(piece, vertices);
    return { vertices, piece: { width, nodes: own, tags, roles, patchIds, ...columns } };
  });
  for (const portion of portions)
    portion?.vertices.forEach((old, v) => (portion.piece.shares[v] /= holders[old]));
  return portions;
}

/** What is no cell goes with a cell that has it. */
function labelBoundary(piece: Piece, labels: Int32Array): void {
  const { nodes, width } = piece;
  const MIXED = -2;
  const labelAt = new Int32Array(piece.ids.length).fill(NONE);
  const eachCorner = (visit: (vertex: number, cell: number) => void): void => {
    for (let cell = 0; cell < labels.length; cell++) {
      if (isCellOf(piece, cell))
        for (let k = 0; k < width; k++) visit(nodes[width * cell + k], cell);
    }
  };
  eachCorner(
    (v, cell) =>
      (labelAt[v] = labelAt[v] === NONE || labelAt[v] === labels[cell] ? labels[cell] : MIXED),
  );
  const cornersOf = (simplex: number): Int32Array =>
    nodes.subarray(width * simplex, width * (simplex + 1));
  const undecided = new Map<number, number[]>();
  for (let simplex = 0; simplex < labels.length; simplex++) {
    if (isCellOf(piece, simplex)) continue;
    const plain = cornersOf(simplex).find((v) => v !== NONE && labelAt[v] >= 0);
    const first = nodes[width * simplex];
    if (plain === undefined) undecided.set(first, [...(undecided.get(first) ?? []), simplex]);
    else labels[simplex] = labelAt[plain];
  }
  if (undecided.size === 0) return;
  eachCorner((v, cell) => {
    for (const simplex of (labelAt[v] === MIXED && undecided.get(v)) || []) {
      if (cornersOf(simplex).every((other) => other === NONE || cornersOf(cell).includes(other)))
        labels[simplex] = labels[cell];
    }
  });
}

export function joinPieces(pieces: Piece[]): Piece {
  if (pieces.length === 1) return pieces[0];
  const { width } = pieces[0];
  const { PACKED, intersect } = algebraFor(width - 1);
  const column = <Key extends Exclude<keyof Piece, 'width'>>(key: Key): Piece[Key] =>
    concatenate(pieces.map((piece) => piece[key]));
  const isGraded = pieces.some(({ graded }) => graded.length > 0);
  const gradedOf = ({ graded, ids }: Piece): Float64Array =>
    graded.length > 0 ? graded : new Float64Array(isGraded ? PACKED * ids.length : 0);
  const graded = concatenate(pieces.map(gradedOf));
  const all: Piece = {
    width,
    graded,
    nodes: column('nodes'),
    tags: column('tags'),
    roles: column('roles'),
    patchIds: column('patchIds'),
    points: column('points'),
    ids: column('ids'),
    shares: column('shares'),
    freedom: column('freedom'),
    flags: column('flags'),
    hostCells: column('hostCells'),
  };

  const kept = new IntList();
  const newOfOld = new Int32Array(all.ids.length);
  const firstOfId = new Map<number, number>();
  all.ids.forEach((id, v) => {
    const first = hasAllCells(all.shares[v]) ? undefined : firstOfId.get(id);
    newOfOld[v] = first === undefined ? kept.length : newOfOld[first];
    if (first === undefined) {
      if (!hasAllCells(all.shares[v])) firstOfId.set(id, v);
      return kept.push(v);
    }
    all.shares[first] += all.shares[v];
    all.flags[first] |= all.flags[v];
    const [own, other] = [first, v].map((row) => graded.subarray(PACKED * row, PACKED * (row + 1)));
    if (own[0] > 0) intersect(own, other);
    else own.set(other);
  });
  let [at, firstVertex] = [0, 0];
  for (const { nodes, ids } of pieces) {
    for (let k = 0; k < nodes.length; k++)
      all.nodes[at++] = nodes[k] === NONE ? NONE : newOfOld[firstVertex + nodes[k]];
    firstVertex += ids.length;
  }
  return { ...all, ...vertexColumns(all, new Uint32Array(kept.view())) };
}
