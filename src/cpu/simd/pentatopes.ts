// The shapes of space-time. The comments of `measures.ts` and `gradients.ts` apply.
import { DENSITY_4, ENERGY, FACTOR_4, GRADIENT, WORST } from '../layout.js';
import { INVALID, REGULAR_PENTATOPE } from '../penalties.js';
import { multiplyLower } from './factors.js';
import { addTo, cornerRecord, cornersWith, intAt, numberAt, recordOf, setNumber } from './mesh.js';
import { lift, poorDistortion } from './rules.js';
import { model, temporaries } from './scratch.js';

/** Places in `temporaries`. Of the cell at hand, in the metric: its edges from one corner, and their sum. */
const SPOKES = 0;
const SUM = 16;
/** Of the facet opposite that corner. Its product with any spoke is the Jacobian. */
const NORMAL = 20;

function held(index: i32): f64 {
  return numberAt(temporaries, index);
}

function finer(i: usize, j: usize): usize {
  return i ^ ((i ^ j) & (-i32(numberAt(j, DENSITY_4) > numberAt(i, DENSITY_4)) as usize));
}

/** Writes the edge between two records to `out`, mapped by the factor at `m`. */
export function mapEdge(m: usize, a: usize, b: usize, out: usize): void {
  const x = numberAt(b, 0) - numberAt(a, 0);
  const y = numberAt(b, 1) - numberAt(a, 1);
  const z = numberAt(b, 2) - numberAt(a, 2);
  const t = numberAt(b, 3) - numberAt(a, 3);
  const u = numberAt(m, 0) * x + numberAt(m, 1) * y + numberAt(m, 3) * z + numberAt(m, 6) * t;
  setNumber(out, 0, u);
  setNumber(out, 1, numberAt(m, 2) * y + numberAt(m, 4) * z + numberAt(m, 7) * t);
  setNumber(out, 2, numberAt(m, 5) * z + numberAt(m, 8) * t);
  setNumber(out, 3, numberAt(m, 9) * t);
}

/** Fills the spokes with the edges from `a` to the other records. Returns where their factor is. */
function mapSpokes(a: usize, b: usize, c: usize, d: usize, e: usize): usize {
  const m = finer(finer(finer(a, b), finer(c, d)), e) + ((FACTOR_4 as usize) << 3);
  mapEdge(m, a, b, temporaries);
  mapEdge(m, a, c, temporaries + 32);
  mapEdge(m, a, d, temporaries + 64);
  mapEdge(m, a, e, temporaries + 96);
  return m;
}

/** Fills the sum, and returns the sum of all ten squared edges. */
function sumOfSquares(): f64 {
  let squares = 0.0;
  for (let k = 0; k < 4; k++) {
    const a = held(SPOKES + k);
    const b = held(SPOKES + 4 + k);
    const c = held(SPOKES + 8 + k);
    const d = held(SPOKES + 12 + k);
    const all = a + b + c + d;
    setNumber(temporaries, SUM + k, all);
    squares += 5 * (a * a + b * b + c * c + d * d) - all * all;
  }
  return squares;
}

/** Fills the normal. */
function jacobianOfSpokes(): f64 {
  const x1 = held(4) - held(0);
  const y1 = held(5) - held(1);
  const z1 = held(6) - held(2);
  const t1 = held(7) - held(3);
  const x2 = held(8) - held(0);
  const y2 = held(9) - held(1);
  const z2 = held(10) - held(2);
  const t2 = held(11) - held(3);
  const x3 = held(12) - held(0);
  const y3 = held(13) - held(1);
  const z3 = held(14) - held(2);
  const t3 = held(15) - held(3);
  const xy = x2 * y3 - y2 * x3;
  const xz = x2 * z3 - z2 * x3;
  const xt = x2 * t3 - t2 * x3;
  const yz = y2 * z3 - z2 * y3;
  const yt = y2 * t3 - t2 * y3;
  const zt = z2 * t3 - t2 * z3;
  const nx = y1 * zt - z1 * yt + t1 * yz;
  const ny = z1 * xt - x1 * zt - t1 * xz;
  const nz = x1 * yt - y1 * xt + t1 * xy;
  const nt = y1 * xz - x1 * yz - z1 * xy;
  setNumber(temporaries, NORMAL, nx);
  setNumber(temporaries, NORMAL + 1, ny);
  setNumber(temporaries, NORMAL + 2, nz);
  setNumber(temporaries, NORMAL + 3, nt);
  return nx * held(0) + ny * held(1) + nz * held(2) + nt * held(3);
}

export function pentatopeDistortion(row: usize, from: i32, to: i32): f64 {
  mapSpokes(
    cornerRecord(row, 0, from, to),
    cornerRecord(row, 1, from, to),
    cornerRecord(row, 2, from, to),
    cornerRecord(row, 3, from, to),
    cornerRecord(row, 4, from, to),
  );
  const jacobian = jacobianOfSpokes();
  if (!(jacobian > 0)) return INVALID;
  const squares = sumOfSquares();
  return (squares * squares) / (REGULAR_PENTATOPE * jacobian);
}

export function addPentatope(row: usize, vertex: i32): void {
  const corner = ctz(cornersWith(row, vertex));
  // Turning five corners round is an even permutation, so the orientation holds.
  const m = mapSpokes(
    recordOf(vertex),
    recordOf(intAt(row, (corner + 1) % 5)),
    recordOf(intAt(row, (corner + 2) % 5)),
    recordOf(intAt(row, (corner + 3) % 5)),
    recordOf(intAt(row, (corner + 4) % 5)),
  );
  const inverse = 1 / jacobianOfSpokes();
  const squares = sumOfSquares();
  const value = (squares * squares * inverse) / REGULAR_PENTATOPE;
  const pull = 4 / squares;
  for (let k = 0; k < 4; k++)
    setNumber(temporaries, k, held(NORMAL + k) * inverse - pull * held(SUM + k));
  multiplyLower(m, temporaries);

  const excess = value - poorDistortion;
  const weight = excess > 0 ? lift : 0;
  const slope = value * (1 + 2 * weight * excess);
  const bend = slope + 2 * weight * value * value;
  const stiffness = 4.4 * pull * slope;
  for (let i = 0, first = 0; i < 4; first += ++i) {
    for (let j = 0, other = 0; j <= i; other += ++j) {
      let entry = 0.0;
      for (let k = 0; k <= j; k++) entry += numberAt(m, first + k) * numberAt(m, other + k);
      addTo(model, first + j, stiffness * entry + bend * held(i) * held(j));
    }
    addTo(model, GRADIENT + i, slope * held(i));
  }
  addTo(model, ENERGY, value + weight * excess * excess);
  setNumber(model, WORST, max(numberAt(model, WORST), value > 0 ? value : INVALID));
}
