// Signs that f64 is sure of. The host takes the others exactly.
import { NONE } from '../layout.js';
import { ballOf } from './balls.js';
import { cavitySize } from './cavity.js';
import {
  ballSize,
  cornerRecord,
  cornersWith,
  intAt,
  numberAt,
  patchIds,
  rowOf,
  width,
} from './mesh.js';
import { cavityCorners, cavitySimplices } from './scratch.js';

/** Shewchuk's bound for the 3 by 3 expansion is 7 roundings of its permanent; this is 16. */
const RELATIVE_ERROR = 8 * f64.EPSILON;

/** For a cell off the geometry, with `to` in the place of `from`. A pentatope's sign is always the host's. */
function isSurelyPositive(row: usize, from: i32, to: i32): bool {
  if (width === 5) return false;
  const a = cornerRecord(row, 0, from, to);
  const b = cornerRecord(row, 1, from, to);
  const c = cornerRecord(row, 2, from, to);
  const x1 = numberAt(b, 0) - numberAt(a, 0);
  const y1 = numberAt(b, 1) - numberAt(a, 1);
  const x2 = numberAt(c, 0) - numberAt(a, 0);
  const y2 = numberAt(c, 1) - numberAt(a, 1);
  if (width === 3) return x1 * y2 - x2 * y1 > RELATIVE_ERROR * (abs(x1 * y2) + abs(x2 * y1));
  const d = cornerRecord(row, 3, from, to);
  const z1 = numberAt(b, 2) - numberAt(a, 2);
  const z2 = numberAt(c, 2) - numberAt(a, 2);
  const x3 = numberAt(d, 0) - numberAt(a, 0);
  const y3 = numberAt(d, 1) - numberAt(a, 1);
  const z3 = numberAt(d, 2) - numberAt(a, 2);
  const determinant =
    x1 * (y2 * z3 - y3 * z2) + x2 * (y3 * z1 - y1 * z3) + x3 * (y1 * z2 - y2 * z1);
  const permanent =
    abs(x1) * (abs(y2 * z3) + abs(y3 * z2)) +
    abs(x2) * (abs(y3 * z1) + abs(y1 * z3)) +
    abs(x3) * (abs(y1 * z2) + abs(y2 * z1));
  return determinant > RELATIVE_ERROR * permanent;
}

/** For a cavity off the geometry: whether joining it to a point makes only valid cells. */
export function isSurelySound(point: i32): bool {
  for (let i = 0, size = cavitySize(); i < size; i++) {
    const row = rowOf(intAt(cavitySimplices, i));
    if (cornersWith(row, point)) continue;
    for (let open = intAt(cavityCorners, i); open; open &= open - 1)
      if (!isSurelyPositive(row, intAt(row, ctz(open)), point)) return false;
  }
  return true;
}

function isSurelyValid(simplex: i32): bool {
  return intAt(patchIds, simplex) === NONE && isSurelyPositive(rowOf(simplex), NONE, NONE);
}

/** The first slot of a range whose simplex the host must judge, or the range's end. */
export function firstInDoubt(from: i32, to: i32): i32 {
  while (from < to && (intAt(rowOf(from), 0) === NONE || isSurelyValid(from))) from++;
  return from;
}

export function isBallSurelyValid(vertex: i32): bool {
  for (let i = 0, size = intAt(ballSize, vertex); i < size; i++)
    if (!isSurelyValid(intAt(ballOf(vertex), i))) return false;
  return true;
}
