// Decimal to binary without strings. Solvers print 17 digits, which is more than one double holds.

/** The powers of ten that are exact as doubles. */
const POWERS = Float64Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
const LARGEST_POWER = 22;
/** A double holds every whole number below this. */
const FIRST_INEXACT = 2 ** 53;

/** Veltkamp's constant, which splits a double into two halves of 26 bits. */
const SPLITTER = 2 ** 27 + 1;

/** The pair arithmetic below errs by about 1e-30 of the value; half a last place is over 5e-17. */
const DOUBT = 1e-27;

/** Exactly `a * b - product`, where `product` is the rounded `a * b` (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/**
 * The double nearest to the digits of `head` then the `tailDigits` digits of `tail`, times ten to
 * the `exponent`. Both parts are below 1e15. NaN where the rounding is too close to call, or the
 * exponent too large.
 */
export function nearestDouble(
  head: number,
  tail: number,
  tailDigits: number,
  exponent: number,
): number {
  const size = Math.abs(exponent);
  const shifted = head * POWERS[tailDigits];
  const digits = shifted + tail;
  if (digits < FIRST_INEXACT && size <= LARGEST_POWER) {
    return exponent < 0 ? digits / POWERS[size] : digits * POWERS[size];
  }
  if (size > 2 * LARGEST_POWER) return NaN;

  const digitsLow = productError(head, POWERS[tailDigits], shifted) + (tail - (digits - shifted));
  const power = POWERS[size >> 1] * POWERS[size - (size >> 1)];
  const powerLow = productError(POWERS[size >> 1], POWERS[size - (size >> 1)], power);

  let high: number;
  let low: number;
  if (exponent < 0) {
    high = digits / power;
    const back = high * power;
    low = (digits - back - productError(high, power, back) + digitsLow - high * powerLow) / power;
  } else {
    high = digits * power;
    low = productError(digits, power, high) + digitsLow * power + digits * powerLow;
  }
  const nearest = high + (low + high * DOUBT);
  return nearest === high + (low - high * DOUBT) ? nearest : NaN;
}
