/** Up to this spread of the exponents, the second-order mean is within a part in ten thousand. */
const NARROW = 0.5;
/** And up to this one within about a percent, which needs no sorting. */
const MODERATE = 2;

const sorted = new Float64Array(5);
const means = new Float64Array(5);

/** The mean over a simplex of the exponential of a linear function, from its first `size` corner values. */
export function exponentialMean(exponents: Float64Array, size: number): number {
  let [low, high] = [Infinity, -Infinity];
  for (let k = 0; k < size; k++) {
    low = Math.min(low, exponents[k]);
    high = Math.max(high, exponents[k]);
  }
  if (!(high - low > MODERATE) || low === -Infinity) return secondOrder(exponents, 0, size);
  for (let k = 0; k < size; k++) sorted[k] = exponents[k];
  sorted.subarray(0, size).sort();
  // Divided differences of the exponential, each times the factorial of its order.
  for (let k = 0; k < size; k++) means[k] = Math.exp(sorted[k]);
  for (let order = 1; order < size; order++) {
    for (let k = 0; k + order < size; k++) {
      const spread = sorted[k + order] - sorted[k];
      means[k] =
        spread > NARROW
          ? (order * (means[k + 1] - means[k])) / spread
          : secondOrder(sorted, k, order + 1);
    }
  }
  return means[0];
}

function secondOrder(exponents: Float64Array, from: number, size: number): number {
  let [sum, exponentSum] = [0, 0];
  for (let k = from; k < from + size; k++) {
    sum += Math.exp(exponents[k]);
    exponentSum += exponents[k];
  }
  return (sum / size + size * Math.exp(exponentSum / size)) / (size + 1);
}
