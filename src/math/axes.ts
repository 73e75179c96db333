/**
 * An ellipsoid in `n` dimensions as its semi-axes, one after another. For a metric they are its
 * principal directions times their sizes: a form that, unlike the tensor, does not square the
 * stretch. The twin of `axes.wgsl`.
 */
import { axisLength, dotOf } from './vector.js';

/** Jacobi's method converges quadratically: this many sweeps are never reached. */
const MOST_SWEEPS = 24;

export function scaleAxis(n: number, axes: Float64Array, at: number, scale: number): void {
  for (let k = 0; k < n; k++) axes[at + k] *= scale;
}

export function setSphere(n: number, axes: Float64Array, radius: number): void {
  for (let k = 0; k < n * n; k++) axes[k] = k % (n + 1) === 0 ? radius : 0;
}

/** Rotates columns among themselves until they are orthogonal, and those of `companion` alike. */
export function orthogonalise(n: number, columns: Float64Array, companion?: Float64Array): void {
  for (let sweep = 0, isDone = false; sweep < MOST_SWEEPS && !isDone; sweep++) {
    isDone = true;
    for (let p = 0; p < n * n; p += n) {
      for (let q = p + n; q < n * n; q += n) {
        const first = dotOf(n, columns, p, columns, p);
        const second = dotOf(n, columns, q, columns, q);
        const coupling = dotOf(n, columns, p, columns, q);
        if (!(coupling * coupling > 1e-26 * first * second)) continue;
        isDone = false;
        const half = 0.5 * (second - first);
        const root = Math.sqrt(half * half + coupling * coupling);
        const tangent = coupling / (half < 0 ? half - root : half + root);
        rotate(n, columns, p, q, tangent);
        if (companion) rotate(n, companion, p, q, tangent);
      }
    }
  }
}

function rotate(n: number, columns: Float64Array, p: number, q: number, tangent: number): void {
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  for (let k = 0; k < n; k++) {
    const along = columns[p + k];
    columns[p + k] = cosine * (along - tangent * columns[q + k]);
    columns[q + k] = cosine * (tangent * along + columns[q + k]);
  }
}

/**
 * Adds v vᵀ to L Lᵀ by Givens rotations, and spoils `v`. `lower` holds the columns of L, so
 * `orthogonalise` turns it into the axes of the vectors' spread.
 */
export function absorb(n: number, lower: Float64Array, v: Float64Array): void {
  for (let j = 0; j < n; j++) {
    const pivot = lower[n * j + j];
    const radius = Math.sqrt(pivot * pivot + v[j] * v[j]);
    if (radius === 0) continue;
    const [cosine, sine] = [pivot / radius, v[j] / radius];
    for (let k = j; k < n; k++) {
      const held = lower[n * j + k];
      lower[n * j + k] = cosine * held + sine * v[k];
      v[k] = cosine * v[k] - sine * held;
    }
  }
}

/** A size must shrink by about 2 percent for a change to be passed on. */
export const NOTICEABLE = 1.02;

/** The axes in the space where the other ellipsoid is the unit sphere. */
const scaled = new Float64Array(16);

/** Shrinks `axes` to fit inside `other`, unless they do within `slack`. Returns whether it did. */
export function fitInside(
  n: number,
  axes: Float64Array,
  other: Float64Array,
  slack: number,
): boolean {
  for (let row = 0; row < n; row++) {
    const scale = 1 / dotOf(n, other, n * row, other, n * row);
    for (let k = 0; k < n; k++) scaled[n * k + row] = scale * dotOf(n, other, n * row, axes, n * k);
  }
  // Gershgorin's bound settles most cases without a rotation.
  let bound = 0;
  for (let p = 0; p < n * n; p += n) {
    let sum = 0;
    for (let q = 0; q < n * n; q += n) sum += Math.abs(dotOf(n, scaled, p, scaled, q));
    bound = Math.max(bound, sum);
  }
  if (bound <= slack * slack) return false;
  orthogonalise(n, scaled, axes);
  let longest = 0;
  for (let at = 0; at < n * n; at += n) longest = Math.max(longest, axisLength(n, scaled, at));
  for (let at = 0; at < n * n && longest > slack; at += n) {
    scaleAxis(n, axes, at, 1 / Math.max(1, axisLength(n, scaled, at)));
  }
  orthogonalise(n, axes);
  return longest > slack;
}

/** Keeps each axis between two lengths, and then lengthens it by `growth`. */
export function resizeAxes(
  n: number,
  axes: Float64Array,
  shortest: number,
  longest: number,
  growth: number = 0,
): void {
  for (let at = 0; at < n * n; at += n) {
    const length = axisLength(n, axes, at);
    scaleAxis(n, axes, at, (Math.min(Math.max(length, shortest), longest) + growth) / length);
  }
}

/** Writes the metric tensor's lower triangle by rows. */
export function tensorOfAxes(n: number, axes: Float64Array, out: Float64Array, at: number): void {
  out.fill(0, at, at + (n * (n + 1)) / 2);
  for (let axis = 0; axis < n * n; axis += n) {
    const weight = dotOf(n, axes, axis, axes, axis) ** -2;
    for (let row = 0, to = at; row < n; row++) {
      for (let k = 0; k <= row; k++) out[to++] += weight * axes[axis + row] * axes[axis + k];
    }
  }
}

/** From a positive definite tensor's lower triangle by rows, through its Cholesky factor. */
export function axesOfTensor(n: number, tensor: Float64Array, axes: Float64Array): void {
  axes.fill(0, 0, n * n);
  for (let row = 0, at = 0; row < n; row++) {
    for (let k = 0; k <= row; k++) {
      let rest = tensor[at++];
      for (let j = 0; j < k; j++) rest -= axes[n * j + row] * axes[n * j + k];
      axes[n * k + row] = k === row ? Math.sqrt(rest) : rest / axes[n * k + k];
    }
  }
  orthogonalise(n, axes);
  for (let at = 0; at < n * n; at += n) scaleAxis(n, axes, at, 1 / dotOf(n, axes, at, axes, at));
}
