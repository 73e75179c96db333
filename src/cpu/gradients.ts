import type { IntList } from '../math/int-list.js';
import { addOuter } from '../math/symmetric.js';
import { addScaled } from '../math/vector.js';
import {
  finer,
  INVALID,
  lengthAt,
  meanLength,
  REGULAR_TETRAHEDRON,
  REGULAR_TRIANGLE,
} from './measures.js';
import { lengthPenalty, lengthPenaltySlope, lengthPenaltyStiffness } from './rules.js';
import { FACTOR, STRIDE } from './vertices.js';

/** A vertex's energy as a quadratic in up to four axes: a packed Hessian, a gradient, the value. */
export const GRADIENT = 10;
export const ENERGY = 14;
export const WORST = 15;
/** Not sums, but the rules' `poorDistortion`, `lift` and `lengthPenaltyWeight`. */
export const POOR_DISTORTION = 16;
export const LIFT = 17;
export const LENGTH_PENALTY_WEIGHT = 18;
/** What `add` is told of a cell. As arguments, these numbers would each be put on the heap. */
const DISTORTION = 19;
const STIFFNESS = 20;
const SLOPE = 21;
export const MODEL_LENGTH = 24;

/** Adds a cell's distortion, as a function of its vertex `vertex`, to a quadratic model. */
export type AddCell = (
  r: Float64Array,
  nodes: Int32Array,
  cell: number,
  vertex: number,
  model: Float64Array,
) => void;

/**
 * `SLOPE` is the gradient of the distortion's logarithm in the metric at `m`. The Hessian is
 * taken as `STIFFNESS` times that metric, which is right for a regular simplex, plus the gradient's
 * square, which is right for a flat one.
 */
function add(r: Float64Array, m: number, model: Float64Array): void {
  const distortion = model[DISTORTION];
  const gu = model[SLOPE];
  const gv = model[SLOPE + 1];
  const gw = model[SLOPE + 2];
  const l0 = r[m];
  const l1 = r[m + 1];
  const l2 = r[m + 2];
  const l3 = r[m + 3];
  const l4 = r[m + 4];
  const l5 = r[m + 5];
  const x = l0 * gu;
  const y = l1 * gu + l2 * gv;
  const z = l3 * gu + l4 * gv + l5 * gw;
  const excess = distortion - model[POOR_DISTORTION];
  const lift = excess > 0 ? model[LIFT] : 0;
  const slope = distortion * (1 + 2 * lift * excess);
  const bend = slope + 2 * lift * distortion * distortion;
  const s = slope * model[STIFFNESS];
  model[0] += s * l0 * l0 + bend * x * x;
  model[1] += s * l1 * l0 + bend * x * y;
  model[2] += s * (l1 * l1 + l2 * l2) + bend * y * y;
  model[3] += s * l3 * l0 + bend * x * z;
  model[4] += s * (l3 * l1 + l4 * l2) + bend * y * z;
  model[5] += s * (l3 * l3 + l4 * l4 + l5 * l5) + bend * z * z;
  model[GRADIENT] += slope * x;
  model[GRADIENT + 1] += slope * y;
  model[GRADIENT + 2] += slope * z;
  model[ENERGY] += distortion + lift * excess * excess;
  if (distortion > model[WORST]) model[WORST] = distortion;
}

export const addTetrahedron: AddCell = (r, nodes, cell, vertex, model) => {
  const at = 4 * cell;
  const corner =
    +(nodes[at + 1] === vertex) + 2 * +(nodes[at + 2] === vertex) + 3 * +(nodes[at + 3] === vertex);
  // Exclusive or with the corner is an even permutation, so the orientation holds.
  const a = STRIDE * vertex;
  const b = STRIDE * nodes[at + (corner ^ 1)];
  const c = STRIDE * nodes[at + (corner ^ 2)];
  const d = STRIDE * nodes[at + (corner ^ 3)];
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
  const nu = (v2 - v1) * (w3 - w1) - (w2 - w1) * (v3 - v1);
  const nv = (w2 - w1) * (u3 - u1) - (u2 - u1) * (w3 - w1);
  const nw = (u2 - u1) * (v3 - v1) - (v2 - v1) * (u3 - u1);
  const inverse = 1 / (nu * u1 + nv * v1 + nw * w1);
  const u = u1 + u2 + u3;
  const v = v1 + v2 + v3;
  const w = w1 + w2 + w3;
  const spokes = u1 * u1 + u2 * u2 + u3 * u3 + v1 * v1 + v2 * v2 + v3 * v3 + w1 * w1 + w2 * w2;
  const squares = 4 * (spokes + w3 * w3) - u * u - v * v - w * w;
  const distortion = (squares * Math.sqrt(squares) * inverse) / REGULAR_TETRAHEDRON;
  const pull = 3 / squares;
  if (!(distortion > 0)) model[WORST] = INVALID;
  model[DISTORTION] = distortion;
  model[STIFFNESS] = 3.3 * pull;
  model[SLOPE] = nu * inverse - pull * u;
  model[SLOPE + 1] = nv * inverse - pull * v;
  model[SLOPE + 2] = nw * inverse - pull * w;
  add(r, m, model);
};

export const addTriangle: AddCell = (r, nodes, cell, vertex, model) => {
  const at = 3 * cell;
  const corner = +(nodes[at + 1] === vertex) + 2 * +(nodes[at + 2] === vertex);
  const a = STRIDE * vertex;
  const b = STRIDE * nodes[at + ((corner + 1) % 3)];
  const c = STRIDE * nodes[at + ((corner + 2) % 3)];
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
  const first = u1 * u1 + v1 * v1 + w1 * w1;
  const second = u2 * u2 + v2 * v2 + w2 * w2;
  const mixed = u1 * u2 + v1 * v2 + w1 * w2;
  const inverse = 1 / (first * second - mixed * mixed);
  const squares = 2 * (first + second - mixed);
  const distortion = (squares * Math.sqrt(inverse)) / REGULAR_TRIANGLE;
  const pull = 2 / squares;
  const along1 = (second - mixed) * inverse - pull;
  const along2 = (first - mixed) * inverse - pull;
  if (!(distortion < INVALID)) model[WORST] = INVALID;
  model[DISTORTION] = distortion;
  model[STIFFNESS] = 2 * pull;
  model[SLOPE] = along1 * u1 + along2 * u2;
  model[SLOPE + 1] = along1 * v1 + along2 * v2;
  model[SLOPE + 2] = along1 * w1 + along2 * w2;
  add(r, m, model);
};

const pull = new Float64Array(3);

/** Adds the length penalty of a vertex's edges to a quadratic model. */
export type AddEdges = (
  r: Float64Array,
  vertex: number,
  ends: IntList,
  model: Float64Array,
) => void;

export const addEdges: AddEdges = (r, vertex, ends, model) => {
  const at = STRIDE * vertex;
  const weight = model[LENGTH_PENALTY_WEIGHT];
  for (let i = 0; i < ends.length; i++) {
    const other = STRIDE * ends.items[i];
    const x = r[at] - r[other];
    const y = r[at + 1] - r[other + 1];
    const z = r[at + 2] - r[other + 2];
    const u = r[at + 4] * x + r[at + 5] * y + r[at + 7] * z;
    const v = r[at + 6] * y + r[at + 8] * z;
    const w = r[at + 9] * z;
    const own = u * u + v * v + w * w;
    const length = meanLength(Math.sqrt(own), lengthAt(r, other, x, y, z));
    // The length's gradient, as if both ends' metrics were this one's, scaled.
    const scale = length / own;
    pull[0] = scale * r[at + 4] * u;
    pull[1] = scale * (r[at + 5] * u + r[at + 6] * v);
    pull[2] = scale * (r[at + 7] * u + r[at + 8] * v + r[at + 9] * w);
    addOuter(model, weight * lengthPenaltyStiffness(length), pull);
    addScaled(model, GRADIENT, weight * lengthPenaltySlope(length), pull, 0);
    model[ENERGY] += weight * lengthPenalty(length);
  }
};
