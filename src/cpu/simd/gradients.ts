// The terms of a vertex's quadratic model.
import { ENERGY, FACTOR_4, GRADIENT, WORST } from '../layout.js';
import { INVALID, REGULAR_TETRAHEDRON, REGULAR_TRIANGLE } from '../penalties.js';
import { lengthPenalty, lengthPenaltySlope, lengthPenaltyStiffness } from '../penalties.js';
import { multiplyLower } from './factors.js';
import { factorOf, finer, mappedU, mappedV, mappedW } from './measures.js';
import { greater, meanLength, squaredLengths } from './measures.js';
import { addTo, cornersWith, intAt, numberAt, recordOf, setNumber, width } from './mesh.js';
import { addPentatope, mapEdge } from './pentatopes.js';
import { lengthPenaltyWeight, lift, poorDistortion } from './rules.js';
import { model, temporaries } from './scratch.js';

/** Adds a term that has this slope and stiffness along the vector (x, y, z). */
export function addAlong(slope: f64, stiffness: f64, x: f64, y: f64, z: f64): void {
  const sums = model;
  addTo(sums, 0, stiffness * x * x);
  addTo(sums, 1, stiffness * x * y);
  addTo(sums, 2, stiffness * y * y);
  addTo(sums, 3, stiffness * x * z);
  addTo(sums, 4, stiffness * y * z);
  addTo(sums, 5, stiffness * z * z);
  addTo(sums, GRADIENT, slope * x);
  addTo(sums, GRADIENT + 1, slope * y);
  addTo(sums, GRADIENT + 2, slope * z);
}

/**
 * (gu, gv, gw) is the gradient of the distortion's logarithm in the metric at `m`. The Hessian is
 * taken as `stiffness` times that metric, which is right for a regular simplex, plus the gradient's
 * square, which is right for a flat one.
 */
function addDistortion(m: usize, value: f64, stiffness: f64, gu: f64, gv: f64, gw: f64): void {
  const sums = model;
  const l0 = numberAt(m, 0);
  const l1 = numberAt(m, 1);
  const l2 = numberAt(m, 2);
  const l3 = numberAt(m, 3);
  const l4 = numberAt(m, 4);
  const l5 = numberAt(m, 5);
  const x = l0 * gu;
  const y = l1 * gu + l2 * gv;
  const z = l3 * gu + l4 * gv + l5 * gw;
  const excess = value - poorDistortion;
  const weight = excess > 0 ? lift : 0;
  const slope = value * (1 + 2 * weight * excess);
  const bend = slope + 2 * weight * value * value;
  const s = slope * stiffness;
  addTo(sums, 0, s * l0 * l0 + bend * x * x);
  addTo(sums, 1, s * l1 * l0 + bend * x * y);
  addTo(sums, 2, s * (l1 * l1 + l2 * l2) + bend * y * y);
  addTo(sums, 3, s * l3 * l0 + bend * x * z);
  addTo(sums, 4, s * (l3 * l1 + l4 * l2) + bend * y * z);
  addTo(sums, 5, s * (l3 * l3 + l4 * l4 + l5 * l5) + bend * z * z);
  addTo(sums, GRADIENT, slope * x);
  addTo(sums, GRADIENT + 1, slope * y);
  addTo(sums, GRADIENT + 2, slope * z);
  addTo(sums, ENERGY, value + weight * excess * excess);
  setNumber(sums, WORST, greater(numberAt(sums, WORST), value));
}

function addTetrahedron(a: usize, b: usize, c: usize, d: usize): void {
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
  const nu = (v2 - v1) * (w3 - w1) - (w2 - w1) * (v3 - v1);
  const nv = (w2 - w1) * (u3 - u1) - (u2 - u1) * (w3 - w1);
  const nw = (u2 - u1) * (v3 - v1) - (v2 - v1) * (u3 - u1);
  const inverse = 1 / (nu * u1 + nv * v1 + nw * w1);
  const u = u1 + u2 + u3;
  const v = v1 + v2 + v3;
  const w = w1 + w2 + w3;
  const spokes = u1 * u1 + u2 * u2 + u3 * u3 + v1 * v1 + v2 * v2 + v3 * v3 + w1 * w1 + w2 * w2;
  const squares = 4 * (spokes + w3 * w3) - u * u - v * v - w * w;
  const value = (squares * sqrt(squares) * inverse) / REGULAR_TETRAHEDRON;
  const pull = 3 / squares;
  if (!(value > 0)) setNumber(model, WORST, INVALID);
  const gu = nu * inverse - pull * u;
  addDistortion(m, value, 3.3 * pull, gu, nv * inverse - pull * v, nw * inverse - pull * w);
}

/** Takes the addresses of three records, of which the first is the vertex's. */
export function addTriangle(a: usize, b: usize, c: usize): void {
  const m = factorOf(finer(finer(a, b), c));
  const u1 = mappedU(m, a, b);
  const v1 = mappedV(m, a, b);
  const w1 = mappedW(m, a, b);
  const u2 = mappedU(m, a, c);
  const v2 = mappedV(m, a, c);
  const w2 = mappedW(m, a, c);
  const first = u1 * u1 + v1 * v1 + w1 * w1;
  const second = u2 * u2 + v2 * v2 + w2 * w2;
  const mixed = u1 * u2 + v1 * v2 + w1 * w2;
  const inverse = 1 / (first * second - mixed * mixed);
  const squares = 2 * (first + second - mixed);
  const value = (squares * sqrt(inverse)) / REGULAR_TRIANGLE;
  const pull = 2 / squares;
  const along1 = (second - mixed) * inverse - pull;
  const along2 = (first - mixed) * inverse - pull;
  if (!(value < INVALID)) setNumber(model, WORST, INVALID);
  const gu = along1 * u1 + along2 * u2;
  addDistortion(m, value, 2 * pull, gu, along1 * v1 + along2 * v2, along1 * w1 + along2 * w2);
}

/** Adds a cell's distortion, as a function of one of its vertices. */
export function addCell(row: usize, vertex: i32): void {
  const corner = ctz(cornersWith(row, vertex));
  const a = recordOf(vertex);
  if (width === 5) addPentatope(row, vertex);
  else if (width === 3) {
    const b = recordOf(intAt(row, (corner + 1) % 3));
    addTriangle(a, b, recordOf(intAt(row, (corner + 2) % 3)));
  } else {
    // Exclusive or with the corner is an even permutation, so the orientation holds.
    const b = recordOf(intAt(row, corner ^ 1));
    addTetrahedron(a, b, recordOf(intAt(row, corner ^ 2)), recordOf(intAt(row, corner ^ 3)));
  }
}

/** Adds an edge's length penalty. Its gradient is as if both ends' metrics were the vertex's, scaled. */
export function addEdge(vertex: i32, other: i32): void {
  const a = recordOf(vertex);
  const b = recordOf(other);
  const squares = squaredLengths(a, b);
  const length = meanLength(f64x2.sqrt(squares));
  const scale = length / f64x2.extract_lane(squares, 0);
  const slope = lengthPenaltyWeight * lengthPenaltySlope(length);
  const stiffness = lengthPenaltyWeight * lengthPenaltyStiffness(length);
  addTo(model, ENERGY, lengthPenaltyWeight * lengthPenalty(length));
  if (width === 5) {
    addEdgeInSpaceTime(a, b, scale * slope, scale * scale * stiffness);
    return;
  }
  const m = factorOf(a);
  const u = mappedU(m, b, a);
  const v = mappedV(m, b, a);
  const w = mappedW(m, b, a);
  const x = scale * numberAt(m, 0) * u;
  const y = scale * (numberAt(m, 1) * u + numberAt(m, 2) * v);
  const z = scale * (numberAt(m, 3) * u + numberAt(m, 4) * v + numberAt(m, 5) * w);
  addAlong(slope, stiffness, x, y, z);
}

function addEdgeInSpaceTime(a: usize, b: usize, slope: f64, stiffness: f64): void {
  const m = a + ((FACTOR_4 as usize) << 3);
  const pull = temporaries;
  mapEdge(m, b, a, pull);
  multiplyLower(m, pull);
  for (let i = 0, at = 0; i < 4; i++) {
    addTo(model, GRADIENT + i, slope * numberAt(pull, i));
    for (let j = 0; j <= i; j++)
      addTo(model, at++, stiffness * numberAt(pull, i) * numberAt(pull, j));
  }
}
