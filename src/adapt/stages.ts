import { distortionOfQuality } from '../cpu/measures.js';
import type { Rules } from '../cpu/rules.js';

/** The rules of each stage of the schedule. The figures are the best found on the benchmarks. */
export interface Stages {
  /** Takes swaps that lose a little and lets edges grow long: that shakes the mesh into shape. */
  explore: Rules;
  /** Takes only gains, and pulls the edges into the unit range. */
  polish: Rules;
  /** Works only on poor cells and on edges well outside the range. */
  repair: Rules;
}

export function stagesFor(dimension: number): Stages {
  const isSolid = dimension > 2;
  const worseThan = (quality: number): number => distortionOfQuality(quality, dimension);
  const explore: Rules = {
    // Above the unit range, because tetrahedra with unit edges are smaller than regular ones.
    collapseBelow: 0.75,
    splitAbove: 1.5,
    longestAfterCollapse: 2,
    shortestAfterSplit: 0.6,
    tolerableDistortion: worseThan(0.3),
    swapAbove: 1.15,
    poorDistortion: worseThan(isSolid ? 0.6 : 0.75),
    leastGain: isSolid ? -0.3 : -0.05,
    harmlessDistortion: worseThan(0.4),
    strainWeight: isSolid ? 0.7 : 0.28,
    swellingWeight: 8,
    usualDistortion: 1.2,
    lift: 0,
    sweeps: 1,
    restingMove: 0.03,
  };
  const polish: Rules = {
    ...explore,
    collapseBelow: Math.SQRT1_2,
    splitAbove: 1.45,
    longestAfterCollapse: 1.6,
    tolerableDistortion: worseThan(0.45),
    leastGain: 0.01,
    harmlessDistortion: worseThan(0.5),
    strainWeight: 2 * explore.strainWeight,
    restingMove: 0.05,
    sweeps: 1,
  };
  const repair: Rules = {
    ...polish,
    collapseBelow: 0.6,
    splitAbove: 1.6,
    swapAbove: Math.SQRT2,
    tolerableDistortion: worseThan(0.5),
    harmlessDistortion: explore.poorDistortion,
    lift: 4,
    restingMove: 0.1,
    sweeps: 2,
  };
  return { explore, polish, repair };
}
