// The host's mesh, by the addresses of its arrays. `../simd.ts` sets these under the arrays' names.
import { NONE } from '../layout.js';

/** The number of a cell's nodes, and of the bytes in a vertex's record. */
export let width: i32;
export let recordBytes: usize;
export let isPlanar: bool;
/** The freedom of a vertex whose simplices are all cells, off the geometry and not frozen. */
export let innerFreedom: i32;
export let frozenRole: i32;

export let counters: usize;
export let slotCapacity: i32;
export let nodes: usize;
export let tags: usize;
export let roles: usize;
export let patchIds: usize;
export let pool: usize;
export let poolEnd: usize;
export let poolLength: i32;
export let ballRoom: usize;
export let ballStart: usize;
export let ballSize: usize;

export let records: usize;
export let freedom: usize;
export let isPoor: usize;
export let isShared: usize;
export let pending: usize;
export let colours: usize;
export let blocks: usize;
export let marks: usize;
export let saved: usize;

export let directions: usize;
export let isCurved: usize;
export let triangleCount: i32;

export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((index as usize) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((index as usize) << 2), value);
}

export function byteAt(array: usize, index: i32): i32 {
  return load<u8>(array + (index as usize));
}

export function setByte(array: usize, index: i32, value: i32): void {
  store<u8>(array + (index as usize), value);
}

export function numberAt(array: usize, index: i32): f64 {
  return load<f64>(array + ((index as usize) << 3));
}

export function setNumber(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((index as usize) << 3), value);
}

export function addTo(array: usize, index: i32, value: f64): void {
  setNumber(array, index, numberAt(array, index) + value);
}

/** The address of a simplex's nodes. */
export function rowOf(simplex: i32): usize {
  return nodes + (((simplex * width) as usize) << 2);
}

export function isCell(row: usize): bool {
  return intAt(row, width - 1) !== NONE;
}

/** The bits of the corners that have a vertex. One comparison covers four of them. */
export function cornersWith(row: usize, vertex: i32): i32 {
  const bits = i32x4.bitmask(i32x4.eq(v128.load(row), i32x4.splat(vertex)));
  if (width === 5) return bits | (i32(intAt(row, 4) === vertex) << 4);
  return bits & ((1 << width) - 1);
}

export function sizeOf(row: usize): i32 {
  return width - popcnt(cornersWith(row, NONE));
}

export function recordOf(vertex: i32): usize {
  return records + (vertex as usize) * recordBytes;
}

/** The record of a simplex's corner, or that of `to` if the corner is `from`. */
export function cornerRecord(row: usize, corner: i32, from: i32, to: i32): usize {
  const node = intAt(row, corner);
  return recordOf(select(to, node, node === from));
}
