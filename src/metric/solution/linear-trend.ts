import { LeastSquares } from '../../math/least-squares.js';

/** The linear function nearest to some values at points. */
export interface Trend {
  gradient: Float64Array;
  /** The furthest that a value is from it. */
  misfit: number;
  least: number;
  most: number;
}

/** Of every `components`th value, from `component` on. */
export function linearTrend(
  points: Float64Array,
  stride: number,
  values: Float64Array,
  components: number = 1,
  component: number = 0,
): Trend {
  const count = points.length / stride;
  const fit = new LeastSquares(stride + 1);
  const { row } = fit;
  const scales = new Float64Array(stride);
  for (let at = 0; at < points.length; at++) {
    const k = at % stride;
    scales[k] = Math.max(scales[k], Math.abs(points[at] - points[k]));
  }
  const load = (point: number): number => {
    for (let k = 0; k < stride; k++)
      row[k] = (points[stride * point + k] - points[k]) / scales[k] || 0;
    row[stride] = 1;
    return (row[stride + 1] = values[components * point + component] - values[component]);
  };
  for (let point = 0; point < count; point++) {
    load(point);
    fit.add(1);
  }
  fit.solve();
  const solution = row.slice(0, stride + 1);
  let [misfit, least, most] = [0, Infinity, -Infinity];
  for (let point = 0; point < count; point++) {
    let rest = load(point);
    for (let k = 0; k <= stride; k++) rest -= solution[k] * row[k];
    misfit = Math.max(misfit, Math.abs(rest));
    least = Math.min(least, values[components * point + component]);
    most = Math.max(most, values[components * point + component]);
  }
  return { gradient: scales.map((scale, k) => solution[k] / scale || 0), misfit, least, most };
}

/** Whether nothing but the rounding of a file's numbers parts the values from their trend. */
export function isLinear({ misfit, least, most }: Trend): boolean {
  const magnitude = Math.max(Math.abs(least), Math.abs(most));
  return misfit <= 1e-13 * magnitude || misfit <= Math.min(5e-6 * magnitude, 1e-3 * (most - least));
}
