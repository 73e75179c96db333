/** Numbers that look shorter than this, as those of a regular grid do, are round by design. */
const FEWEST_DIGITS = 4;
/** With more, rounding is too slight to tell from that of double precision. */
const MOST_DIGITS = 13;
/** Single precision, once written as text, has this many digits at most that mean anything. */
const SINGLE_DIGITS = 9;

/**
 * How far each of a file's numbers may be from its true value, to judge by how they all look: single
 * precision, so many digits, or so many decimals. `extent` is the size of what they describe.
 */
export function writtenErrorOf(
  values: Float64Array,
  extent: number,
  fewestDigits: number = FEWEST_DIGITS,
): (value: number) => number {
  const fewestDecimals = fewestDigits - 1 - exponentOf(extent);
  let [digits, decimals, isSingle] = [fewestDigits, fewestDecimals, true];
  for (const value of values) {
    if (value === 0 || !Number.isFinite(value)) continue;
    isSingle &&= Math.abs(Math.fround(value) - value) <= 1e-10 * Math.abs(value);
    if (digits > MOST_DIGITS && !isSingle) break;
    const exponent = exponentOf(value);
    while (digits <= MOST_DIGITS && !hasDecimals(value, digits - 1 - exponent)) digits++;
    while (decimals + exponent < MOST_DIGITS && !hasDecimals(value, decimals)) decimals++;
  }
  const relative = isSingle || digits <= SINGLE_DIGITS ? 2 ** -24 : Number.EPSILON;
  if (digits > MOST_DIGITS) return (value) => relative * Math.abs(value);
  return (value) =>
    relative * Math.abs(value) + 0.5 * 10 ** Math.max(-decimals, exponentOf(value) + 1 - digits);
}

function exponentOf(value: number): number {
  return Math.floor(Math.log10(Math.abs(value)));
}

function hasDecimals(value: number, decimals: number): boolean {
  const scaled = value * 10 ** decimals;
  return Math.abs(scaled - Math.round(scaled)) <= 4 * Number.EPSILON * Math.abs(scaled);
}
