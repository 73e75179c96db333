// The plots of a run: forces against cells, and the residual against iterations.
import { rangeOf, sumOf } from '../../../math/numbers.js';
import type { PageCycle } from './cycle.js';
import type { Plot, PlotPoint } from './plot.js';

/** Cycle 0 is off the scale if it would leave the others less than this share of the height. */
const LEAST_SHARE_OF_ADAPTED = 0.25;
/** About one for each pixel across the plot. */
const RESIDUAL_INTERVALS = 1000;

/** Nothing if no cycle has the force. */
export function forcePlot(cycles: PageCycle[], force: 'lift' | 'drag'): Plot | undefined {
  const points = cycles.map((cycle) => ({
    x: cycle.cells,
    y: cycle[force] ?? NaN,
    label: String(cycle.cycle),
    isHollow: cycle.converged === false,
  }));
  const finite = (some: PlotPoint[]): number[] => some.map(({ y }) => y).filter(Number.isFinite);
  if (!finite(points).length) return undefined;
  const [least, most] = rangeOf(finite(points));
  const adapted = rangeOf(finite(points.filter((_, k) => cycles[k].cycle > 0)));
  const spread = adapted[1] - adapted[0];
  const isFirstFarOff = spread > 0 && spread < LEAST_SHARE_OF_ADAPTED * (most - least);
  // The extra room keeps cycle 0's arrow and its value clear of the other points.
  const range: [number, number] = [
    adapted[0] - (least < adapted[0] ? 0.2 * spread : 0),
    adapted[1] + (most > adapted[1] ? 0.2 * spread : 0),
  ];
  return {
    title: `${force === 'lift' ? 'Lift' : 'Drag'} against cells`,
    x: { label: 'cells', isLog: true, isWhole: true },
    y: { label: `${force} coefficient`, range: isFirstFarOff ? range : undefined },
    series: [{ points }],
  };
}

/** The cycles' histories one after another. Nothing if no cycle has one. */
export function residualPlot(cycles: PageCycle[]): Plot | undefined {
  const total = sumOf(cycles, ({ residuals }) => residuals.length);
  const interval = Math.ceil(total / RESIDUAL_INTERVALS);
  let before = 0;
  const series = cycles.map(({ cycle, residuals }) => {
    const points: PlotPoint[] = thinned(residuals, interval).map((at) => ({
      x: before + at + 1,
      y: residuals[at],
    }));
    before += residuals.length;
    const first = points.find(({ y }) => Number.isFinite(y));
    if (first) first.label = String(cycle);
    return { points, isLineOnly: true };
  });
  if (!cycles.some(({ residuals }) => residuals.some(Number.isFinite))) return undefined;
  return {
    title: 'Residual of each cycle',
    x: { label: 'iterations, all cycles', isWhole: true },
    y: { label: 'log₁₀ of the residual' },
    series,
  };
}

/** The places of both ends, and of each interval's extremes, so that spikes and oscillation show. */
function thinned(values: number[], interval: number): number[] {
  const kept = new Set(values.length ? [0, values.length - 1] : []);
  for (let from = 0; from < values.length; from += interval) {
    let [lowest, highest] = [from, from];
    for (let at = from; at < Math.min(from + interval, values.length); at++) {
      if (!Number.isFinite(values[at])) continue;
      if (!Number.isFinite(values[lowest])) lowest = highest = at;
      if (values[at] < values[lowest]) lowest = at;
      if (values[at] > values[highest]) highest = at;
    }
    kept.add(lowest).add(highest);
  }
  return [...kept].sort((a, b) => a - b);
}
