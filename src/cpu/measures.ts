// The measures that the host takes itself: lengths of vectors, and exact signs. `simd/` has the rest.
import { isPositive3, orientation2, orientation4 } from '../math/predicates.js';
import type { Space } from '../mesh/simplices.js';
import { FACTOR_4, STRIDE, STRIDE_4 } from './layout.js';

/** Distortion is the mean ratio to the power −d/2. */
export function distortionOfQuality(quality: number, dimension: number): number {
  return quality ** (-dimension / 2);
}

/** The length of the vector (x, y, z) in the metric of the record at `at`. */
export function lengthAt(r: Float64Array, at: number, x: number, y: number, z: number): number {
  const u = r[at + 4] * x + r[at + 5] * y + r[at + 7] * z;
  const v = r[at + 6] * y + r[at + 8] * z;
  const w = r[at + 9] * z;
  return Math.sqrt(u * u + v * v + w * w);
}

/** What is computed differently for each kind of cell. `r` is the vertices' records. */
export interface Arithmetic {
  /** Of a vector, in a vertex's metric. */
  lengthIn(r: Float64Array, vertex: number, vector: Float64Array): number;
  /** Whether a cell is the right way out, with the vertex `to` in the place of its vertex `from`. */
  isPositive(r: Float64Array, nodes: Int32Array, cell: number, from: number, to: number): boolean;
}

function lengthIn(r: Float64Array, vertex: number, vector: Float64Array): number {
  return lengthAt(r, STRIDE * vertex, vector[0], vector[1], vector[2]);
}

/** No branch, since none could be predicted. */
function substituted(node: number, from: number, to: number): number {
  return node ^ ((node ^ to) & -(node === from));
}

const TRIANGLES: Arithmetic = {
  lengthIn,
  isPositive(r, nodes, cell, from, to) {
    const a = STRIDE * substituted(nodes[3 * cell], from, to);
    const b = STRIDE * substituted(nodes[3 * cell + 1], from, to);
    return orientation2(r, a, b, STRIDE * substituted(nodes[3 * cell + 2], from, to)) > 0;
  },
};

const TETRAHEDRA: Arithmetic = {
  lengthIn,
  isPositive(r, nodes, cell, from, to) {
    const a = STRIDE * substituted(nodes[4 * cell], from, to);
    const b = STRIDE * substituted(nodes[4 * cell + 1], from, to);
    const c = STRIDE * substituted(nodes[4 * cell + 2], from, to);
    return isPositive3(r, a, b, c, STRIDE * substituted(nodes[4 * cell + 3], from, to));
  },
};

const PENTATOPES: Arithmetic = {
  lengthIn(r, vertex, vector) {
    const m = STRIDE_4 * vertex + FACTOR_4;
    const y = vector[1];
    const z = vector[2];
    const t = vector[3];
    const u = r[m] * vector[0] + r[m + 1] * y + r[m + 3] * z + r[m + 6] * t;
    const v = r[m + 2] * y + r[m + 4] * z + r[m + 7] * t;
    const w = r[m + 5] * z + r[m + 8] * t;
    const s = r[m + 9] * t;
    return Math.sqrt(u * u + v * v + w * w + s * s);
  },
  isPositive(r, nodes, cell, from, to) {
    const a = STRIDE_4 * substituted(nodes[5 * cell], from, to);
    const b = STRIDE_4 * substituted(nodes[5 * cell + 1], from, to);
    const c = STRIDE_4 * substituted(nodes[5 * cell + 2], from, to);
    const d = STRIDE_4 * substituted(nodes[5 * cell + 3], from, to);
    const e = STRIDE_4 * substituted(nodes[5 * cell + 4], from, to);
    return orientation4(r, a, b, c, d, e) > 0;
  },
};

export const ARITHMETIC: Record<Space, Arithmetic> = {
  plane: TRIANGLES,
  surface: TRIANGLES,
  solid: TETRAHEDRA,
  spacetime: PENTATOPES,
};
