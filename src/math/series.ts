/**
 * Power series in two variables, cut off past a total degree. The coefficient of uⁱvʲ is at
 * `(degree + 1) * i + j`.
 */

export function seriesLength(degree: number): number {
  return (degree + 1) ** 2;
}

export function multiplySeries(degree: number, a: Float64Array, b: Float64Array): Float64Array {
  const width = degree + 1;
  const out = new Float64Array(a.length);
  for (let i = 0; i <= degree; i++) {
    for (let j = 0; i + j <= degree; j++) {
      const own = a[width * i + j];
      for (let k = 0; own !== 0 && i + j + k <= degree; k++) {
        for (let l = 0; i + j + k + l <= degree; l++)
          out[width * (i + k) + j + l] += own * b[width * k + l];
      }
    }
  }
  return out;
}

/** Replaces `a` by a / b. */
export function divideSeries(degree: number, a: Float64Array, b: Float64Array): void {
  const width = degree + 1;
  for (let i = 0; i <= degree; i++) {
    for (let j = 0; i + j <= degree; j++) {
      let rest = a[width * i + j];
      for (let k = 0; k <= i; k++) {
        for (let l = +(k === 0); l <= j; l++) rest -= b[width * k + l] * a[width * (i - k) + j - l];
      }
      a[width * i + j] = rest / b[0];
    }
  }
}

/**
 * Rewrites a series z(u, v) in the variables x = u + … and y = v + …, which differ from u and v
 * from the second degree on. Each term in turn is what the lower ones leave.
 */
export function changeVariables(
  degree: number,
  z: Float64Array,
  x: Float64Array,
  y: Float64Array,
): Float64Array {
  const width = degree + 1;
  const [rest, out] = [z.slice(), new Float64Array(z.length)];
  let monomials = [y, x];
  for (let total = 1; total <= degree; total++) {
    monomials.forEach((monomial, i) => {
      const coefficient = (out[width * i + total - i] = rest[width * i + total - i]);
      for (let at = 0; at < rest.length; at++) rest[at] -= coefficient * monomial[at];
    });
    const timesX = monomials.map((monomial) => multiplySeries(degree, monomial, x));
    monomials = [multiplySeries(degree, monomials[0], y), ...timesX];
  }
  return out;
}
