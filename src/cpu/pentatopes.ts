// The arithmetic of space-time. The comments of `measures.ts` and `gradients.ts` apply.
import { orientation4 } from '../math/predicates.js';
import { addOuter, multiplyLower, multiplyUpper } from '../math/symmetric-4.js';
import {
  ENERGY,
  GRADIENT,
  LENGTH_PENALTY_WEIGHT,
  LIFT,
  POOR_DISTORTION,
  WORST,
} from './gradients.js';
import type { AddCell, AddEdges } from './gradients.js';
import { INVALID, meanLength, type Distortion, type SignTest } from './measures.js';
import { lengthPenalty, lengthPenaltySlope, lengthPenaltyStiffness } from './rules.js';
import { DENSITY_4, FACTOR_4, STRIDE_4 } from './vertices.js';

const REGULAR_PENTATOPE = 80 * Math.sqrt(5);

/** Of the cell at hand, in the metric: its edges from one corner, and their sum. */
const spokes = new Float64Array(16);
const sum = new Float64Array(4);
/** Of the facet opposite that corner. Its product with any spoke is the Jacobian. */
const normal = new Float64Array(4);
const vector = new Float64Array(4);

function lengthAt(r: Float64Array, at: number, x: number, y: number, z: number, t: number): number {
  const m = at + FACTOR_4;
  const u = r[m] * x + r[m + 1] * y + r[m + 3] * z + r[m + 6] * t;
  const v = r[m + 2] * y + r[m + 4] * z + r[m + 7] * t;
  const w = r[m + 5] * z + r[m + 8] * t;
  const s = r[m + 9] * t;
  return Math.sqrt(u * u + v * v + w * w + s * s);
}

export function lengthIn(r: Float64Array, vertex: number, v: Float64Array): number {
  return lengthAt(r, STRIDE_4 * vertex, v[0], v[1], v[2], v[3]);
}

export function edgeLength(r: Float64Array, a: number, b: number): number {
  const i = STRIDE_4 * a;
  const j = STRIDE_4 * b;
  const x = r[j] - r[i];
  const y = r[j + 1] - r[i + 1];
  const z = r[j + 2] - r[i + 2];
  const t = r[j + 3] - r[i + 3];
  return meanLength(lengthAt(r, i, x, y, z, t), lengthAt(r, j, x, y, z, t));
}

function recordOf(node: number, from: number, to: number): number {
  return STRIDE_4 * (node ^ ((node ^ to) & -(node === from)));
}

function finer(r: Float64Array, i: number, j: number): number {
  return i ^ ((i ^ j) & -(r[j + DENSITY_4] > r[i + DENSITY_4]));
}

export const isPositive: SignTest = (r, nodes, cell, from, to) => {
  const a = recordOf(nodes[5 * cell], from, to);
  const b = recordOf(nodes[5 * cell + 1], from, to);
  const c = recordOf(nodes[5 * cell + 2], from, to);
  const d = recordOf(nodes[5 * cell + 3], from, to);
  return orientation4(r, a, b, c, d, recordOf(nodes[5 * cell + 4], from, to)) > 0;
};

const ends = new Int32Array(4);

/** Fills `spokes` with the edges from the record `a` to `ends`. Returns where their factor is. */
function mapSpokes(r: Float64Array, a: number): number {
  const m =
    finer(r, finer(r, finer(r, a, ends[0]), finer(r, ends[1], ends[2])), ends[3]) + FACTOR_4;
  for (let k = 0; k < 4; k++) {
    const b = ends[k];
    const y = r[b + 1] - r[a + 1];
    const z = r[b + 2] - r[a + 2];
    const t = r[b + 3] - r[a + 3];
    spokes[4 * k] = r[m] * (r[b] - r[a]) + r[m + 1] * y + r[m + 3] * z + r[m + 6] * t;
    spokes[4 * k + 1] = r[m + 2] * y + r[m + 4] * z + r[m + 7] * t;
    spokes[4 * k + 2] = r[m + 5] * z + r[m + 8] * t;
    spokes[4 * k + 3] = r[m + 9] * t;
  }
  return m;
}

/** Fills `sum`, and returns the sum of all ten squared edges. */
function sumOfSquares(): number {
  let squares = 0;
  for (let k = 0; k < 4; k++) {
    const a = spokes[k];
    const b = spokes[4 + k];
    const c = spokes[8 + k];
    const d = spokes[12 + k];
    const all = (sum[k] = a + b + c + d);
    squares += 5 * (a * a + b * b + c * c + d * d) - all * all;
  }
  return squares;
}

/** Fills `normal`. */
function jacobianOfSpokes(): number {
  const u = spokes;
  const x1 = u[4] - u[0];
  const y1 = u[5] - u[1];
  const z1 = u[6] - u[2];
  const t1 = u[7] - u[3];
  const x2 = u[8] - u[0];
  const y2 = u[9] - u[1];
  const z2 = u[10] - u[2];
  const t2 = u[11] - u[3];
  const x3 = u[12] - u[0];
  const y3 = u[13] - u[1];
  const z3 = u[14] - u[2];
  const t3 = u[15] - u[3];
  const xy = x2 * y3 - y2 * x3;
  const xz = x2 * z3 - z2 * x3;
  const xt = x2 * t3 - t2 * x3;
  const yz = y2 * z3 - z2 * y3;
  const yt = y2 * t3 - t2 * y3;
  const zt = z2 * t3 - t2 * z3;
  normal[0] = y1 * zt - z1 * yt + t1 * yz;
  normal[1] = z1 * xt - x1 * zt - t1 * xz;
  normal[2] = x1 * yt - y1 * xt + t1 * xy;
  normal[3] = y1 * xz - x1 * yz - z1 * xy;
  return normal[0] * u[0] + normal[1] * u[1] + normal[2] * u[2] + normal[3] * u[3];
}

export const distortion: Distortion = (r, nodes, cell, from, to) => {
  for (let k = 0; k < 4; k++) ends[k] = recordOf(nodes[5 * cell + 1 + k], from, to);
  mapSpokes(r, recordOf(nodes[5 * cell], from, to));
  const jacobian = jacobianOfSpokes();
  if (!(jacobian > 0)) return INVALID;
  const squares = sumOfSquares();
  return (squares * squares) / (REGULAR_PENTATOPE * jacobian);
};

export const addCell: AddCell = (r, nodes, cell, vertex, model) => {
  let corner = 0;
  while (nodes[5 * cell + corner] !== vertex) corner++;
  // Turning five corners round is an even permutation, so the orientation holds.
  for (let k = 0; k < 4; k++) ends[k] = STRIDE_4 * nodes[5 * cell + ((corner + 1 + k) % 5)];
  const m = mapSpokes(r, STRIDE_4 * vertex);
  const inverse = 1 / jacobianOfSpokes();
  const squares = sumOfSquares();
  const value = (squares * squares * inverse) / REGULAR_PENTATOPE;
  const pull = 4 / squares;
  for (let k = 0; k < 4; k++) vector[k] = normal[k] * inverse - pull * sum[k];
  multiplyLower(r, m, vector, 0);

  const excess = value - model[POOR_DISTORTION];
  const lift = excess > 0 ? model[LIFT] : 0;
  const slope = value * (1 + 2 * lift * excess);
  const bend = slope + 2 * lift * value * value;
  const stiffness = 4.4 * pull * slope;
  for (let i = 0, row = 0; i < 4; row += ++i) {
    for (let j = 0, other = 0; j <= i; other += ++j) {
      let entry = 0;
      for (let k = 0; k <= j; k++) entry += r[m + row + k] * r[m + other + k];
      model[row + j] += stiffness * entry + bend * vector[i] * vector[j];
    }
    model[GRADIENT + i] += slope * vector[i];
  }
  model[ENERGY] += value + lift * excess * excess;
  model[WORST] = Math.max(model[WORST], value > 0 ? value : INVALID);
};

export const addEdges: AddEdges = (r, vertex, others, model) => {
  const at = STRIDE_4 * vertex;
  const weight = model[LENGTH_PENALTY_WEIGHT];
  for (let i = 0; i < others.length; i++) {
    const other = others.items[i];
    for (let k = 0; k < 4; k++) vector[k] = r[at + k] - r[STRIDE_4 * other + k];
    const own = lengthIn(r, vertex, vector);
    const length = meanLength(own, lengthIn(r, other, vector));
    multiplyUpper(r, at + FACTOR_4, vector);
    multiplyLower(r, at + FACTOR_4, vector, 0);
    for (let k = 0; k < 4; k++) {
      vector[k] *= length / (own * own);
      model[GRADIENT + k] += weight * lengthPenaltySlope(length) * vector[k];
    }
    addOuter(model, weight * lengthPenaltyStiffness(length), vector);
    model[ENERGY] += weight * lengthPenalty(length);
  }
};
