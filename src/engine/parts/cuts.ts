import { leastBy } from '../../math/numbers.js';
import type { Samples } from './samples.js';

/** A cut disturbs the cells within about this many sizes of it. */
const DISTURBED = 4;

interface CutSample {
  point: Float64Array;
  sizes: Float64Array;
  weight: number;
}

/** A part's number, or a plane with what lies on each side. */
export type Cuts = number | { axis: number; at: number; below: Cuts; above: Cuts };

/**
 * Parts space into stretches of a Z-shaped curve, with the work that `portions` ask of each. Like
 * the curve that orders vertices it halves where the weight does, here along whichever axis
 * disturbs the fewest cells.
 */
export function findCuts(all: Samples[], axes: number, portions: number[]): Cuts {
  const samples = all.flatMap(({ points, sizes, weight }) =>
    Array.from({ length: points.length / axes }, (_, i) => ({
      point: points.subarray(axes * i, axes * (i + 1)),
      sizes: sizes.subarray(axes * i, axes * (i + 1)),
      weight: (weight * axes) / points.length,
    })),
  );
  const sum = (from: number, to: number): number =>
    portions.slice(from, to).reduce((a, b) => a + b);
  const divide = (some: CutSample[], from: number, to: number): Cuts => {
    if (to - from === 1 || some.length === 0) return from;
    const middle = (from + to) >> 1;
    const planes = Array.from({ length: axes }, (_, axis) =>
      planeAcross(some, axis, sum(from, middle) / sum(from, to)),
    );
    const { axis, at } = leastBy(planes, ({ cost }) => cost);
    const below = some.filter(({ point }) => point[axis] < at);
    const above = some.filter(({ point }) => point[axis] >= at);
    return { axis, at, below: divide(below, from, middle), above: divide(above, middle, to) };
  };
  return divide(samples, 0, portions.length);
}

/** The plane with a share of the weight below it. Its cost is the weight that it disturbs or misplaces. */
function planeAcross(
  samples: CutSample[],
  axis: number,
  share: number,
): { axis: number; at: number; cost: number } {
  const sorted = samples.toSorted((one, other) => one.point[axis] - other.point[axis]);
  const wanted = share * sorted.reduce((sum, { weight }) => sum + weight, 0);
  let [next, reached] = [0, 0];
  while (next + 1 < sorted.length && reached + sorted[next].weight / 2 < wanted)
    reached += sorted[next++].weight;
  const at = (sorted[Math.max(0, next - 1)].point[axis] + sorted[next].point[axis]) / 2;
  let [disturbed, below] = [0, 0];
  for (const { point, sizes, weight } of sorted) {
    disturbed += weight / (1 + ((point[axis] - at) / (DISTURBED * sizes[axis])) ** 4);
    if (point[axis] < at) below += weight;
  }
  return { axis, at, cost: disturbed + 2 * Math.abs(below - wanted) };
}

export function partAt(cuts: Cuts, point: Float64Array): number {
  let side = cuts;
  while (typeof side !== 'number') side = point[side.axis] < side.at ? side.below : side.above;
  return side;
}
