// Symmetric 4 by 4 matrices. `symmetric.ts` has the same names, whose comments apply.

export const PACKED = 10;
export const SIZE = 4;

/** Where the entry of a row and a column at or before it is packed. */
function place(row: number, column: number): number {
  return ((row * (row + 1)) >> 1) + column;
}

export function cholesky(m: Float64Array, out: Float64Array): boolean {
  for (let i = 0; i < SIZE; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = m[place(i, j)];
      for (let k = 0; k < j; k++) rest -= out[place(i, k)] * out[place(j, k)];
      if (j === i && !(rest > 0 && rest < Infinity)) return false;
      out[place(i, j)] = j === i ? Math.sqrt(rest) : rest / out[place(j, j)];
    }
  }
  return true;
}

const margin = new Float64Array(PACKED);

export function exceeds(m: Float64Array, at: number, slack: number, other: Float64Array): boolean {
  for (let k = 0; k < PACKED; k++) margin[k] = slack * m[at + k] - other[k];
  return cholesky(margin, margin);
}

export function fromFactor(l: Float64Array, at: number, out: Float64Array): void {
  // Backwards, so that no entry is overwritten before its last use.
  for (let i = SIZE - 1; i >= 0; i--) {
    for (let j = i; j >= 0; j--) {
      let sum = 0;
      for (let k = 0; k <= j; k++) sum += l[at + place(i, k)] * l[at + place(j, k)];
      out[place(i, j)] = sum;
    }
  }
}

export function solveLower(l: Float64Array, at: number, v: Float64Array, from: number = 0): void {
  for (let i = 0; i < SIZE; i++) {
    for (let k = 0; k < i; k++) v[from + i] -= l[at + place(i, k)] * v[from + k];
    v[from + i] /= l[at + place(i, i)];
  }
}

export function solveUpper(l: Float64Array, at: number, v: Float64Array): void {
  for (let i = SIZE - 1; i >= 0; i--) {
    for (let k = i + 1; k < SIZE; k++) v[i] -= l[at + place(k, i)] * v[k];
    v[i] /= l[at + place(i, i)];
  }
}

export function multiplyLower(l: Float64Array, at: number, v: Float64Array, from: number): void {
  for (let i = SIZE - 1; i >= 0; i--) {
    v[from + i] *= l[at + place(i, i)];
    for (let k = 0; k < i; k++) v[from + i] += l[at + place(i, k)] * v[from + k];
  }
}

export function multiplyUpper(l: Float64Array, at: number, v: Float64Array): void {
  v[0] = l[at] * v[0] + l[at + 1] * v[1] + l[at + 3] * v[2] + l[at + 6] * v[3];
  v[1] = l[at + 2] * v[1] + l[at + 4] * v[2] + l[at + 7] * v[3];
  v[2] = l[at + 5] * v[2] + l[at + 8] * v[3];
  v[3] *= l[at + 9];
}

export function addOuter(m: Float64Array, weight: number, v: Float64Array, from: number = 0): void {
  for (let i = 0, at = 0; i < SIZE; i++) {
    for (let j = 0; j <= i; j++) m[at++] += weight * v[from + i] * v[from + j];
  }
}

export function setIsotropic(m: Float64Array, value: number): void {
  for (let k = 0; k < PACKED; k++) m[k] = 0;
  m[0] = m[2] = m[5] = m[9] = value;
}

export function copyPacked(from: Float64Array, at: number, to: Float64Array, toAt: number): void {
  for (let k = 0; k < PACKED; k++) to[toAt + k] = from[at + k];
}

const MOST_SWEEPS = 30;

export class Spectrum {
  readonly values = new Float64Array(SIZE);
  readonly vectors = new Float64Array(SIZE * SIZE);
  private readonly entries = new Float64Array(SIZE * SIZE);

  decompose(m: Float64Array, at: number = 0): void {
    const { entries, vectors, values } = this;
    for (let i = 0; i < SIZE; i++) {
      for (let j = 0; j < SIZE; j++) {
        entries[SIZE * i + j] = m[at + place(Math.max(i, j), Math.min(i, j))];
        vectors[SIZE * i + j] = +(i === j);
      }
    }
    for (let sweep = 0, rotations = 1; rotations > 0 && sweep < MOST_SWEEPS; sweep++) {
      rotations = 0;
      for (let q = 1; q < SIZE; q++) for (let p = 0; p < q; p++) rotations += this.rotate(p, q);
    }
    for (let k = 0; k < SIZE; k++) values[k] = entries[(SIZE + 1) * k];
  }

  compose(out: Float64Array, values: Float64Array = this.values): void {
    setIsotropic(out, 0);
    for (let k = 0; k < SIZE; k++) addOuter(out, values[k], this.vectors, SIZE * k);
  }

  private rotate(p: number, q: number): number {
    const { entries, vectors } = this;
    const first = entries[(SIZE + 1) * p];
    const second = entries[(SIZE + 1) * q];
    const coupling = entries[SIZE * p + q];
    if (!(coupling * coupling > 1e-26 * Math.abs(first * second))) return 0;
    const half = 0.5 * (second - first);
    const tangent = coupling / (half + (half < 0 ? -1 : 1) * Math.sqrt(half ** 2 + coupling ** 2));
    mixRows(entries, p, q, tangent);
    mixRows(vectors, p, q, tangent);
    for (let k = 0; k < SIZE; k++) {
      entries[SIZE * k + p] = entries[SIZE * p + k];
      entries[SIZE * k + q] = entries[SIZE * q + k];
    }
    entries[(SIZE + 1) * p] = first - tangent * coupling;
    entries[(SIZE + 1) * q] = second + tangent * coupling;
    entries[SIZE * p + q] = entries[SIZE * q + p] = 0;
    return 1;
  }
}

function mixRows(rows: Float64Array, p: number, q: number, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  for (let k = 0; k < SIZE; k++) {
    const along = rows[SIZE * p + k];
    rows[SIZE * p + k] = cosine * (along - tangent * rows[SIZE * q + k]);
    rows[SIZE * q + k] = cosine * (tangent * along + rows[SIZE * q + k]);
  }
}
