/** One problem, for a kernel and for its twin. */
export interface Trial {
  unit: string;
  count: number;
  onDevice(): Promise<Results>;
  onHost(): Float64Array;
  errorOf(found: Results, wanted: Float64Array): number;
  tolerance: number;
}

export type Results = Float32Array | Float64Array;

/** NaN if any value is, which no tolerance admits. */
export function largestDifference(found: Results, wanted: Float64Array): number {
  if (found.length !== wanted.length) return Infinity;
  return wanted.reduce((most, value, i) => Math.max(most, Math.abs(found[i] - value)), 0);
}

export function shareThatDiffer(found: Results, wanted: Float64Array): number {
  return wanted.reduce((count, value, i) => count + Number(found[i] !== value), 0) / wanted.length;
}
