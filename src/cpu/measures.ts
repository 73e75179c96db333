import { isPositive3, orientation2 } from '../math/predicates.js';
import { DENSITY, FACTOR, STRIDE } from './vertices.js';

/**
 * Lengths and shapes in the metric, in f64: the twin of `measures.wgsl`.
 *
 * Shape is measured by distortion, the mean ratio to the power −d/2: 1 for a regular simplex and
 * unbounded as it flattens. It needs no cube root, and its sum makes a smooth barrier.
 */

/** What `distortion` gives for an inverted or flat cell. */
export const INVALID = 1e30;

/** Sum of squared edges to the power d/2, over the Jacobian, for a regular simplex. */
export const REGULAR_TRIANGLE = 2 * Math.sqrt(3);
export const REGULAR_TETRAHEDRON = 12 * Math.sqrt(3);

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

export function lengthIn(r: Float64Array, vertex: number, vector: Float64Array): number {
  return lengthAt(r, STRIDE * vertex, vector[0], vector[1], vector[2]);
}

/** The logarithmic mean of two lengths, without a logarithm: within 0.2 percent up to 4 to 1. */
export function meanLength(first: number, second: number): number {
  return (first + second) / 6 + (2 / 3) * Math.sqrt(first * second);
}

export function edgeLength(r: Float64Array, a: number, b: number): number {
  const i = STRIDE * a;
  const j = STRIDE * b;
  const x = r[j] - r[i];
  const y = r[j + 1] - r[i + 1];
  const z = r[j + 2] - r[i + 2];
  return meanLength(lengthAt(r, i, x, y, z), lengthAt(r, j, x, y, z));
}

/** Of two records, the one whose metric is finer: a cell is judged in that of its finest vertex. */
export function finer(r: Float64Array, i: number, j: number): number {
  // No branch, since none could be predicted.
  return i ^ ((i ^ j) & -(r[j + DENSITY] > r[i + DENSITY]));
}

/** The record of a node, or of `to` if the node is `from`. */
export function recordOf(node: number, from: number, to: number): number {
  return STRIDE * (node ^ ((node ^ to) & -(node === from)));
}

/** A cell's distortion, with the vertex `to` in the place of its vertex `from`. */
export type Distortion = (
  r: Float64Array,
  nodes: Int32Array,
  cell: number,
  from: number,
  to: number,
) => number;

export const ofTetrahedron: Distortion = (r, nodes, cell, from, to) => {
  const at = 4 * cell;
  const a = recordOf(nodes[at], from, to);
  const b = recordOf(nodes[at + 1], from, to);
  const c = recordOf(nodes[at + 2], from, to);
  const d = recordOf(nodes[at + 3], from, to);
  const m = finer(r, finer(r, a, b), finer(r, c, d)) + FACTOR;
  const y1 = r[b + 1] - r[a + 1];
  const y2 = r[c + 1] - r[a + 1];
  const y3 = r[d + 1] - r[a + 1];
  const z1 = r[b + 2] - r[a + 2];
  const z2 = r[c + 2] - r[a + 2];
  const z3 = r[d + 2] - r[a + 2];
  const u1 = r[m] * (r[b] - r[a]) + r[m + 1] * y1 + r[m + 3] * z1;
  const u2 = r[m] * (r[c] - r[a]) + r[m + 1] * y2 + r[m + 3] * z2;
  const u3 = r[m] * (r[d] - r[a]) + r[m + 1] * y3 + r[m + 3] * z3;
  const v1 = r[m + 2] * y1 + r[m + 4] * z1;
  const v2 = r[m + 2] * y2 + r[m + 4] * z2;
  const v3 = r[m + 2] * y3 + r[m + 4] * z3;
  const w1 = r[m + 5] * z1;
  const w2 = r[m + 5] * z2;
  const w3 = r[m + 5] * z3;
  const jacobian = u1 * (v2 * w3 - v3 * w2) + u2 * (v3 * w1 - v1 * w3) + u3 * (v1 * w2 - v2 * w1);
  if (!(jacobian > 0)) return INVALID;
  const u = u1 + u2 + u3;
  const v = v1 + v2 + v3;
  const w = w1 + w2 + w3;
  const spokes = u1 * u1 + u2 * u2 + u3 * u3 + v1 * v1 + v2 * v2 + v3 * v3 + w1 * w1 + w2 * w2;
  const squares = 4 * (spokes + w3 * w3) - u * u - v * v - w * w;
  return (squares * Math.sqrt(squares)) / (REGULAR_TETRAHEDRON * jacobian);
};

export function ofTriangle(isPlanar: boolean): Distortion {
  return (r, nodes, cell, from, to) => {
    const at = 3 * cell;
    const a = recordOf(nodes[at], from, to);
    const b = recordOf(nodes[at + 1], from, to);
    const c = recordOf(nodes[at + 2], from, to);
    const m = finer(r, finer(r, a, b), c) + FACTOR;
    const y1 = r[b + 1] - r[a + 1];
    const y2 = r[c + 1] - r[a + 1];
    const z1 = r[b + 2] - r[a + 2];
    const z2 = r[c + 2] - r[a + 2];
    const u1 = r[m] * (r[b] - r[a]) + r[m + 1] * y1 + r[m + 3] * z1;
    const u2 = r[m] * (r[c] - r[a]) + r[m + 1] * y2 + r[m + 3] * z2;
    const v1 = r[m + 2] * y1 + r[m + 4] * z1;
    const v2 = r[m + 2] * y2 + r[m + 4] * z2;
    const w1 = r[m + 5] * z1;
    const w2 = r[m + 5] * z2;
    const nx = v1 * w2 - v2 * w1;
    const ny = w1 * u2 - w2 * u1;
    const nz = u1 * v2 - u2 * v1;
    const jacobian = isPlanar ? nz : Math.sqrt(nx * nx + ny * ny + nz * nz);
    if (!(jacobian > 0)) return INVALID;
    const halfSquares =
      u1 * (u1 - u2) + u2 * u2 + v1 * (v1 - v2) + v2 * v2 + w1 * (w1 - w2) + w2 * w2;
    return (2 * halfSquares) / (REGULAR_TRIANGLE * jacobian);
  };
}

/** Whether such a cell is the right way out, by an exact sign. */
export type SignTest = (...cell: Parameters<Distortion>) => boolean;

export const isTrianglePositive: SignTest = (r, nodes, cell, from, to) => {
  const a = recordOf(nodes[3 * cell], from, to);
  const b = recordOf(nodes[3 * cell + 1], from, to);
  return orientation2(r, a, b, recordOf(nodes[3 * cell + 2], from, to)) > 0;
};

export const isTetrahedronPositive: SignTest = (r, nodes, cell, from, to) => {
  const a = recordOf(nodes[4 * cell], from, to);
  const b = recordOf(nodes[4 * cell + 1], from, to);
  const c = recordOf(nodes[4 * cell + 2], from, to);
  return isPositive3(r, a, b, c, recordOf(nodes[4 * cell + 3], from, to));
};
