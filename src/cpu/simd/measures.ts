/**
 * Lengths and shapes in the metric, in f64: the twin of `measures.wgsl`.
 *
 * Shape is measured by distortion, the mean ratio to the power −d/2: 1 for a regular simplex and
 * unbounded as it flattens. It needs no cube root, and its sum makes a smooth barrier.
 */
import { DENSITY, FACTOR, FACTOR_4 } from '../layout.js';
import { INVALID, REGULAR_TETRAHEDRON, REGULAR_TRIANGLE } from '../penalties.js';
import { cornerRecord, isPlanar, numberAt, recordOf, rowOf, width } from './mesh.js';
import { pentatopeDistortion } from './pentatopes.js';

/** One entry of two records. */
export function pairAt(first: usize, second: usize, index: i32): v128 {
  const at = (index as usize) << 3;
  return v128.load_lane<f64>(second + at, v128.load_zero<f64>(first + at), 1);
}

export function sumOfProducts(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

export function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** One instruction, where `max` has branches for NaN and a comparison cannot be predicted. */
export function greater(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

function offsetAlong(from: usize, to: usize, axis: i32): v128 {
  const at = (axis as usize) << 3;
  return f64x2.sub(v128.load_splat<f64>(to + at), v128.load_splat<f64>(from + at));
}

/** An edge's squared lengths in the metrics of its two ends' records, one in each lane. */
export function squaredLengths(i: usize, j: usize): v128 {
  const at = width === 5 ? FACTOR_4 : FACTOR;
  const m = i + ((at as usize) << 3);
  const n = j + ((at as usize) << 3);
  const y = offsetAlong(i, j, 1);
  const z = offsetAlong(i, j, 2);
  let u = sumOfProducts(pairAt(m, n, 0), offsetAlong(i, j, 0), pairAt(m, n, 1), y);
  u = addProduct(u, pairAt(m, n, 3), z);
  let v = sumOfProducts(pairAt(m, n, 2), y, pairAt(m, n, 4), z);
  let w = f64x2.mul(pairAt(m, n, 5), z);
  if (width < 5) return addProduct(sumOfProducts(u, u, v, v), w, w);
  const t = offsetAlong(i, j, 3);
  u = addProduct(u, pairAt(m, n, 6), t);
  v = addProduct(v, pairAt(m, n, 7), t);
  w = addProduct(w, pairAt(m, n, 8), t);
  const s = f64x2.mul(pairAt(m, n, 9), t);
  return addProduct(addProduct(sumOfProducts(u, u, v, v), w, w), s, s);
}

/** The logarithmic mean of two lengths, without a logarithm: within 0.2 percent up to 4 to 1. */
export function meanLength(lengths: v128): f64 {
  const first = f64x2.extract_lane(lengths, 0);
  const second = f64x2.extract_lane(lengths, 1);
  return (first + second) / 6.0 + (2.0 / 3.0) * sqrt(first * second);
}

export function edgeLength(a: i32, b: i32): f64 {
  return meanLength(f64x2.sqrt(squaredLengths(recordOf(a), recordOf(b))));
}

/** Of two records, the one whose metric is finer: a cell is judged in that of its finest vertex. */
export function finer(i: usize, j: usize): usize {
  // No branch, since none could be predicted.
  return i ^ ((i ^ j) & (-i32(numberAt(j, DENSITY) > numberAt(i, DENSITY)) as usize));
}

export function factorOf(record: usize): usize {
  return record + ((FACTOR as usize) << 3);
}

/** The components of the edge between two records, mapped by the factor at `m`. */
export function mappedU(m: usize, a: usize, b: usize): f64 {
  const x = numberAt(b, 0) - numberAt(a, 0);
  const y = numberAt(b, 1) - numberAt(a, 1);
  const z = numberAt(b, 2) - numberAt(a, 2);
  return numberAt(m, 0) * x + numberAt(m, 1) * y + numberAt(m, 3) * z;
}

export function mappedV(m: usize, a: usize, b: usize): f64 {
  const y = numberAt(b, 1) - numberAt(a, 1);
  const z = numberAt(b, 2) - numberAt(a, 2);
  return numberAt(m, 2) * y + numberAt(m, 4) * z;
}

export function mappedW(m: usize, a: usize, b: usize): f64 {
  return numberAt(m, 5) * (numberAt(b, 2) - numberAt(a, 2));
}

function tetrahedronDistortion(a: usize, b: usize, c: usize, d: usize): f64 {
  const m = factorOf(finer(finer(a, b), finer(c, d)));
  const u1 = mappedU(m, a, b);
  const v1 = mappedV(m, a, b);
  const w1 = mappedW(m, a, b);
  const u2 = mappedU(m, a, c);
  const v2 = mappedV(m, a, c);
  const w2 = mappedW(m, a, c);
  const u3 = mappedU(m, a, d);
  const v3 = mappedV(m, a, d);
  const w3 = mappedW(m, a, d);
  const jacobian = u1 * (v2 * w3 - v3 * w2) + u2 * (v3 * w1 - v1 * w3) + u3 * (v1 * w2 - v2 * w1);
  if (!(jacobian > 0)) return INVALID;
  const u = u1 + u2 + u3;
  const v = v1 + v2 + v3;
  const w = w1 + w2 + w3;
  const spokes = u1 * u1 + u2 * u2 + u3 * u3 + v1 * v1 + v2 * v2 + v3 * v3 + w1 * w1 + w2 * w2;
  const squares = 4 * (spokes + w3 * w3) - u * u - v * v - w * w;
  return (squares * sqrt(squares)) / (REGULAR_TETRAHEDRON * jacobian);
}

function triangleDistortion(a: usize, b: usize, c: usize): f64 {
  const m = factorOf(finer(finer(a, b), c));
  const u1 = mappedU(m, a, b);
  const v1 = mappedV(m, a, b);
  const w1 = mappedW(m, a, b);
  const u2 = mappedU(m, a, c);
  const v2 = mappedV(m, a, c);
  const w2 = mappedW(m, a, c);
  const nx = v1 * w2 - v2 * w1;
  const ny = w1 * u2 - w2 * u1;
  const nz = u1 * v2 - u2 * v1;
  const jacobian = isPlanar ? nz : sqrt(nx * nx + ny * ny + nz * nz);
  if (!(jacobian > 0)) return INVALID;
  const halfSquares =
    u1 * (u1 - u2) + u2 * u2 + v1 * (v1 - v2) + v2 * v2 + w1 * (w1 - w2) + w2 * w2;
  return (2 * halfSquares) / (REGULAR_TRIANGLE * jacobian);
}

/** A cell's distortion, with the vertex `to` in the place of its vertex `from`. */
export function distortion(cell: i32, from: i32, to: i32): f64 {
  const row = rowOf(cell);
  if (width === 5) return pentatopeDistortion(row, from, to);
  const a = cornerRecord(row, 0, from, to);
  const b = cornerRecord(row, 1, from, to);
  const c = cornerRecord(row, 2, from, to);
  if (width === 3) return triangleDistortion(a, b, c);
  return tetrahedronDistortion(a, b, c, cornerRecord(row, 3, from, to));
}
