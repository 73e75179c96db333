// Rewrites the topology. The host has made room first.
import { ALL_WORK, CELL_COUNT, FIRST_FREE, FREE_COUNT, NONE, SLOT_COUNT } from '../layout.js';
import { ballOf } from './balls.js';
import { cavitySize } from './cavity.js';
import { ballRoom, ballSize, ballStart, colours, counters, patchIds, pending } from './mesh.js';
import { byteAt, cornersWith, intAt, isCell, rowOf, setByte, setInt, width } from './mesh.js';
import { pool, poolEnd, roles, tags } from './mesh.js';
import { cavityCorners, cavitySimplices, labels } from './scratch.js';

function count(counter: i32, change: i32): i32 {
  const before = intAt(counters, counter);
  setInt(counters, counter, before + change);
  return before;
}

/** Moves a full ball to the pool's end. The next renumbering reclaims its old place. */
function widenBall(vertex: i32): void {
  const size = intAt(ballSize, vertex);
  const usualSize = width * width * (width - 2);
  const room = max(size + (size >> 1), usualSize);
  const moved = atomic.add<i32>(poolEnd, room);
  for (let k = 0; k < size; k++) setInt(pool, moved + k, intAt(ballOf(vertex), k));
  setInt(ballStart, vertex, moved);
  setInt(ballRoom, vertex, room);
}

export function link(vertex: i32, simplex: i32): void {
  const size = intAt(ballSize, vertex);
  if (size === intAt(ballRoom, vertex)) widenBall(vertex);
  setInt(ballOf(vertex), size, simplex);
  setInt(ballSize, vertex, size + 1);
}

/** Searches from the ball's end, four entries at a time. */
export function unlink(vertex: i32, simplex: i32): void {
  const ball = ballOf(vertex);
  const last = intAt(ballSize, vertex) - 1;
  const wanted = i32x4.splat(simplex);
  let from = last + 1;
  let found = 0;
  while (!found) {
    from -= 4;
    found = i32x4.bitmask(i32x4.eq(v128.load(ball + ((from as usize) << 2)), wanted));
  }
  // What lies before the ball's start is another's, and may have the simplex too.
  setInt(ball, from + 31 - clz(found), intAt(ball, last));
  setInt(ballSize, vertex, last);
}

export function remove(simplex: i32): void {
  const row = rowOf(simplex);
  count(CELL_COUNT, -i32(isCell(row)));
  for (let k = 0; k < width && intAt(row, k) !== NONE; k++) {
    unlink(intAt(row, k), simplex);
    setInt(row, k, NONE);
  }
  setInt(tags, simplex, intAt(counters, FIRST_FREE));
  setInt(counters, FIRST_FREE, simplex);
  count(FREE_COUNT, 1);
}

/** A free slot, or else a new one. */
function takeSlot(): i32 {
  if (intAt(counters, FREE_COUNT) === 0) return count(SLOT_COUNT, 1);
  const slot = intAt(counters, FIRST_FREE);
  setInt(counters, FIRST_FREE, intAt(tags, slot));
  count(FREE_COUNT, -1);
  return slot;
}

/** Adds a copy of a simplex, with its tag and role, that has `vertex` at one corner. */
function addWith(source: i32, corner: i32, vertex: i32): i32 {
  const simplex = takeSlot();
  const row = rowOf(simplex);
  for (let k = 0; k < width; k++) {
    const node = select(vertex, intAt(rowOf(source), k), k === corner);
    setInt(row, k, node);
    if (node !== NONE) link(node, simplex);
  }
  setInt(tags, simplex, intAt(tags, source));
  setByte(roles, simplex, byteAt(roles, source));
  setInt(patchIds, simplex, intAt(patchIds, source));
  count(CELL_COUNT, i32(isCell(row)));
  return simplex;
}

export function replace(simplex: i32, corner: i32, vertex: i32): void {
  unlink(intAt(rowOf(simplex), corner), simplex);
  setInt(rowOf(simplex), corner, vertex);
  link(vertex, simplex);
}

/** Joins the cavity to a point. Fills `labels` with the simplices that it made or changed, and returns how many. */
export function join(point: i32): i32 {
  let made = 0;
  // Backwards, since a ball is searched from its end.
  for (let i = cavitySize() - 1; i >= 0; i--) {
    const simplex = intAt(cavitySimplices, i);
    let open = cornersWith(rowOf(simplex), point) ? 0 : intAt(cavityCorners, i);
    if (open === 0) remove(simplex);
    while (open !== 0) {
      const corner = 31 - clz(open);
      open ^= 1 << corner;
      if (open === 0) replace(simplex, corner, point);
      setInt(labels, made++, open === 0 ? simplex : addWith(simplex, corner, point));
    }
  }
  return made;
}

/** Makes all work pending at the cavity's vertices, and then joins it. */
export function commit(point: i32): i32 {
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    for (let k = 0; k < width && intAt(row, k) !== NONE; k++)
      setByte(pending, intAt(row, k), ALL_WORK);
  }
  setByte(colours, point, 0);
  return join(point);
}
