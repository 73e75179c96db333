// Lower triangular factors of three or four axes, packed by rows as in `math/symmetric.ts`.
import { numberAt, setNumber, width } from './mesh.js';

export function axisCount(): i32 {
  return max(3, width - 1);
}

/** The address of the factor in a record. */
export function factorIn(record: usize): usize {
  return record + (((axisCount() + 1) as usize) << 3);
}

export function dot(a: usize, b: usize): f64 {
  let sum = numberAt(a, 0) * numberAt(b, 0);
  for (let k = 1; k < axisCount(); k++) sum += numberAt(a, k) * numberAt(b, k);
  return sum;
}

/** Returns false where the matrix is not positive definite. */
export function cholesky(m: usize, l: usize): bool {
  for (let i = 0, row = 0; i < axisCount(); row += ++i) {
    for (let j = 0, other = 0; j <= i; other += ++j) {
      let rest = numberAt(m, row + j);
      for (let k = 0; k < j; k++) rest -= numberAt(l, row + k) * numberAt(l, other + k);
      if (j === i && !(rest > 0 && rest < Infinity)) return false;
      setNumber(l, row + j, j === i ? sqrt(rest) : rest / numberAt(l, other + j));
    }
  }
  return true;
}

/** Replaces `v` by L⁻¹ v. */
export function solveLower(l: usize, v: usize): void {
  for (let i = 0, row = 0; i < axisCount(); row += ++i) {
    let rest = numberAt(v, i);
    for (let k = 0; k < i; k++) rest -= numberAt(l, row + k) * numberAt(v, k);
    setNumber(v, i, rest / numberAt(l, row + i));
  }
}

function entry(l: usize, row: i32, column: i32): f64 {
  return numberAt(l, ((row * (row + 1)) >> 1) + column);
}

/** Replaces `v` by L⁻ᵀ v. */
export function solveUpper(l: usize, v: usize): void {
  for (let i = axisCount() - 1; i >= 0; i--) {
    let rest = numberAt(v, i);
    for (let k = i + 1; k < axisCount(); k++) rest -= entry(l, k, i) * numberAt(v, k);
    setNumber(v, i, rest / entry(l, i, i));
  }
}

/** Replaces `v` by L v. */
export function multiplyLower(l: usize, v: usize): void {
  for (let i = axisCount() - 1; i >= 0; i--) {
    let sum = numberAt(v, i) * entry(l, i, i);
    for (let k = 0; k < i; k++) sum += entry(l, i, k) * numberAt(v, k);
    setNumber(v, i, sum);
  }
}

/** Writes Lᵀ v to `out`, which may be `v`. */
export function multiplyUpper(l: usize, v: usize, out: usize): void {
  for (let i = 0; i < axisCount(); i++) {
    let sum = entry(l, i, i) * numberAt(v, i);
    for (let k = i + 1; k < axisCount(); k++) sum += entry(l, k, i) * numberAt(v, k);
    setNumber(out, i, sum);
  }
}
