/**
 * Symmetric 3 by 3 matrices, packed as the lower triangle by rows: xx, xy, yy, xz, yz, zz.
 * A factor is the lower triangle L of M = L Lᵀ, packed alike; F = Lᵀ maps a vector into the metric.
 * Results may overwrite arguments, and nothing here allocates.
 */
export const PACKED = 6;
export const SIZE = 3;

/** Returns false, with `out` undefined, where the matrix is not positive definite. */
export function cholesky(m: Float64Array, out: Float64Array, at: number = 0): boolean {
  const l0 = Math.sqrt(m[0]);
  const l1 = m[1] / l0;
  const l3 = m[3] / l0;
  const l2 = Math.sqrt(m[2] - l1 * l1);
  const l4 = (m[4] - l3 * l1) / l2;
  const l5 = Math.sqrt(m[5] - l3 * l3 - l4 * l4);
  out[at] = l0;
  out[at + 1] = l1;
  out[at + 2] = l2;
  out[at + 3] = l3;
  out[at + 4] = l4;
  out[at + 5] = l5;
  return l0 > 0 && l2 > 0 && l5 > 0 && l0 + l2 + l5 < Infinity;
}

/** Whether `slack` times the matrix at `at`, less `other`, is positive definite: as `cholesky` tells, with no roots. */
export function exceeds(m: Float64Array, at: number, slack: number, other: Float64Array): boolean {
  const first = slack * m[at] - other[0];
  if (!(first > 0)) return false;
  const xy = slack * m[at + 1] - other[1];
  const xz = slack * m[at + 3] - other[3];
  const share = xy / first;
  const second = slack * m[at + 2] - other[2] - share * xy;
  const yz = slack * m[at + 4] - other[4] - share * xz;
  const third = slack * m[at + 5] - other[5] - (xz / first) * xz - (yz / second) * yz;
  return second > 0 && third > 0 && first + second + third < Infinity;
}

export function fromFactor(l: Float64Array, at: number, out: Float64Array): void {
  const l0 = l[at];
  const l1 = l[at + 1];
  const l2 = l[at + 2];
  const l3 = l[at + 3];
  const l4 = l[at + 4];
  const l5 = l[at + 5];
  out[0] = l0 * l0;
  out[1] = l1 * l0;
  out[2] = l1 * l1 + l2 * l2;
  out[3] = l3 * l0;
  out[4] = l3 * l1 + l4 * l2;
  out[5] = l3 * l3 + l4 * l4 + l5 * l5;
}

/** Replaces `v` by L⁻¹ v. */
export function solveLower(l: Float64Array, at: number, v: Float64Array, from: number = 0): void {
  const x = v[from] / l[at];
  const y = (v[from + 1] - l[at + 1] * x) / l[at + 2];
  v[from + 2] = (v[from + 2] - l[at + 3] * x - l[at + 4] * y) / l[at + 5];
  v[from + 1] = y;
  v[from] = x;
}

/** Replaces `v` by L⁻ᵀ v, which takes a vector from the metric's space back to the model's. */
export function solveUpper(l: Float64Array, at: number, v: Float64Array): void {
  v[2] /= l[at + 5];
  v[1] = (v[1] - l[at + 4] * v[2]) / l[at + 2];
  v[0] = (v[0] - l[at + 1] * v[1] - l[at + 3] * v[2]) / l[at];
}

/** Replaces `v` by L v. */
export function multiplyLower(l: Float64Array, at: number, v: Float64Array, from: number): void {
  const x = v[from];
  const y = v[from + 1];
  v[from + 2] = l[at + 3] * x + l[at + 4] * y + l[at + 5] * v[from + 2];
  v[from + 1] = l[at + 1] * x + l[at + 2] * y;
  v[from] = l[at] * x;
}

/** Replaces `v` by Lᵀ v, which maps a vector into the metric's space. */
export function multiplyUpper(l: Float64Array, at: number, v: Float64Array): void {
  v[0] = l[at] * v[0] + l[at + 1] * v[1] + l[at + 3] * v[2];
  v[1] = l[at + 2] * v[1] + l[at + 4] * v[2];
  v[2] *= l[at + 5];
}

/** Adds `weight` v vᵀ to `m`. */
export function addOuter(m: Float64Array, weight: number, v: Float64Array, from: number = 0): void {
  const x = v[from];
  const y = v[from + 1];
  const z = v[from + 2];
  m[0] += weight * x * x;
  m[1] += weight * x * y;
  m[2] += weight * y * y;
  m[3] += weight * x * z;
  m[4] += weight * y * z;
  m[5] += weight * z * z;
}

export function setIsotropic(m: Float64Array, value: number): void {
  m[1] = m[3] = m[4] = 0;
  m[0] = m[2] = m[5] = value;
}

export function copyPacked(from: Float64Array, at: number, to: Float64Array, toAt: number): void {
  for (let k = 0; k < PACKED; k++) to[toAt + k] = from[at + k];
}

/** Jacobi's method converges quadratically: this many sweeps are never reached. */
const MOST_SWEEPS = 24;

/** Eigenvalues and eigenvectors, which can be changed and put together again. */
export class Spectrum {
  readonly values = new Float64Array(3);
  /** One vector after another. */
  readonly vectors = new Float64Array(9);

  /** By Jacobi rotations, which keep small eigenvalues accurate where a closed form does not. */
  decompose(m: Float64Array, at: number = 0): void {
    // One rotation is written out, for the axes p and q. The axes take turns at being those.
    let p = m[at];
    let q = m[at + 2];
    let r = m[at + 5];
    let pq = m[at + 1];
    let pr = m[at + 3];
    let qr = m[at + 4];
    const { values, vectors } = this;
    for (let k = 0; k < 9; k++) vectors[k] = 0;
    vectors[0] = vectors[4] = vectors[8] = 1;
    let first = 0;
    for (let turn = 0, idle = 0; idle < 3 && turn < 3 * MOST_SWEEPS; turn++) {
      const second = first === 2 ? 0 : first + 1;
      idle++;
      if (pq * pq > 1e-26 * Math.abs(p * q)) {
        const half = 0.5 * (q - p);
        const root = Math.sqrt(half * half + pq * pq);
        const tangent = pq / (half < 0 ? half - root : half + root);
        const cosine = 1 / Math.sqrt(1 + tangent * tangent);
        const sine = tangent * cosine;
        p -= tangent * pq;
        q += tangent * pq;
        pq = 0;
        const withP = pr;
        pr = cosine * withP - sine * qr;
        qr = sine * withP + cosine * qr;
        for (let k = 0; k < 3; k++) {
          const along = vectors[3 * first + k];
          vectors[3 * first + k] = cosine * along - sine * vectors[3 * second + k];
          vectors[3 * second + k] = sine * along + cosine * vectors[3 * second + k];
        }
        idle = 1;
      }
      const value = p;
      const coupling = pq;
      p = q;
      q = r;
      r = value;
      pq = qr;
      qr = pr;
      pr = coupling;
      first = second;
    }
    values[first] = p;
    values[(first + 1) % 3] = q;
    values[(first + 2) % 3] = r;
  }

  /** The sum of value × vector × vectorᵀ, or with other values in their place. */
  compose(out: Float64Array, values: Float64Array = this.values): void {
    const { vectors } = this;
    let xx = 0;
    let xy = 0;
    let yy = 0;
    let xz = 0;
    let yz = 0;
    let zz = 0;
    for (let k = 0; k < 3; k++) {
      const x = vectors[3 * k];
      const y = vectors[3 * k + 1];
      const z = vectors[3 * k + 2];
      xx += values[k] * x * x;
      xy += values[k] * x * y;
      yy += values[k] * y * y;
      xz += values[k] * x * z;
      yz += values[k] * y * z;
      zz += values[k] * z * z;
    }
    out[0] = xx;
    out[1] = xy;
    out[2] = yy;
    out[3] = xz;
    out[4] = yz;
    out[5] = zz;
  }
}
