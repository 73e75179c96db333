// Walks of a vertex's ball.
import { NONE } from '../layout.js';
import {
  ballSize,
  ballStart,
  byteAt,
  freedom,
  innerFreedom,
  intAt,
  pool,
  rowOf,
  setInt,
  sizeOf,
  width,
} from './mesh.js';
import { listed, places } from './scratch.js';

/** The address of a ball's simplices. */
export function ballOf(vertex: i32): usize {
  return pool + ((intAt(ballStart, vertex) as usize) << 2);
}

/** A simplex of the curve or face that the vertex lies on, or NONE inside the domain. */
export function carrierOf(vertex: i32): i32 {
  const dimension = byteAt(freedom, vertex);
  for (let i = 0; dimension !== innerFreedom && i < intAt(ballSize, vertex); i++) {
    const simplex = intAt(ballOf(vertex), i);
    if (sizeOf(rowOf(simplex)) === dimension + 1) return simplex;
  }
  return NONE;
}

/** Notes a number for a vertex, or for NONE. Each function that does so sets it back to zero. */
export function setPlace(vertex: i32, place: i32): void {
  store<u8>(places + ((vertex + 1) as usize), place);
}

export function placeOf(vertex: i32): i32 {
  return byteAt(places, vertex + 1);
}

export function clearPlaces(count: i32): void {
  for (let i = 0; i < count; i++) setPlace(intAt(listed, i), 0);
}

/** No branch, since none could be predicted. Returns the list's new length. */
function listOnce(list: usize, length: i32, flags: usize, vertex: i32): i32 {
  const flag = flags + (vertex as usize);
  const isNew = 1 - load<u8>(flag);
  setInt(list, length, vertex);
  store<u8>(flag, 1);
  return length + isNew;
}

/** Fills `listed` with the vertices of some simplices, but for `a` and `b`. Returns how many. */
export function listVertices(simplices: usize, count: i32, a: i32, b: i32): i32 {
  const list = listed;
  const flags = places + 1;
  const corners = width;
  setPlace(NONE, 1);
  setPlace(a, 1);
  setPlace(b, 1);
  let length = 0;
  for (let i = 0; i < count; i++) {
    const row = rowOf(intAt(simplices, i));
    length = listOnce(list, length, flags, intAt(row, 0));
    length = listOnce(list, length, flags, intAt(row, 1));
    length = listOnce(list, length, flags, intAt(row, 2));
    if (corners > 3) length = listOnce(list, length, flags, intAt(row, 3));
    if (corners > 4) length = listOnce(list, length, flags, intAt(row, 4));
  }
  clearPlaces(length);
  setPlace(NONE, 0);
  setPlace(a, 0);
  setPlace(b, 0);
  return length;
}

/** Fills `listed` with the vertices that share an edge with one. Returns how many. */
export function listNeighbours(vertex: i32): i32 {
  return listVertices(ballOf(vertex), intAt(ballSize, vertex), vertex, NONE);
}
