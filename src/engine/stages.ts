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

/** What sets the rules, besides the mesh. */
export interface Aim {
  effort?: 'normal' | 'best';
  /** Whether the metric is interpolated between samples, and so misses the peaks between them. */
  isSampled?: boolean;
  /** For a part of a mesh, about how many cells the whole will have. */
  wholeCells?: number;
}

/** What depends on how many cells an edge has, and on how good they can be. */
interface ShellCounts {
  widest: number;
  usual: number;
  /** What an exploring swap may lose. */
  loss: number;
  /** Of length penalty, in exploring and in polishing: at normal effort, then at the best. */
  weights: number[];
}

const SHELLS: Record<number, ShellCounts> = {
  2: { widest: 7, usual: 1.2, loss: 0.4, weights: [0.28, 1, 0.8, 10] },
  3: { widest: 7, usual: 1.2, loss: 0.3, weights: [0.7, 2.5, 2, 25] },
  4: { widest: 11, usual: 1.6, loss: 1.5, weights: [4, 10, 5, 18] },
};

export function stagesFor(dimension: number, { effort, isSampled }: Aim = {}): Stages {
  const isSolid = dimension > 2;
  const isBest = effort === 'best';
  const worseThan = (quality: number): number => distortionOfQuality(quality, dimension);
  const { widest, usual, loss, weights } = SHELLS[dimension];
  const [exploring, polishing] = weights.slice(isBest ? 2 : 0);
  // Edges across a missed peak are longer than they seem, so the best effort leaves them room.
  const margin = isBest && isSampled ? 0.96 : 1;
  const explore: Rules = {
    // A solid aims above the unit range: tetrahedra with unit edges are smaller than regular ones.
    collapseBelow: margin * (isSolid ? 0.75 : Math.SQRT1_2),
    splitAbove: margin * (isSolid ? 1.5 : 1.42),
    isGreedy: false,
    longestAfterCollapse: 2,
    shortestAfterSplit: 0.6,
    tolerableDistortion: worseThan(0.3),
    swapAbove: isSolid ? 1.15 : 0.85,
    widestShell: widest,
    poorDistortion: worseThan(isSolid ? 0.6 : 0.75),
    leastGain: -loss,
    harmlessDistortion: worseThan(0.4),
    lengthPenaltyWeight: exploring,
    areaPenaltyWeight: 12,
    valenceWeight: isSolid ? 0 : 0.1,
    usualDistortion: usual,
    lift: 0,
    sweeps: 1,
    restingMove: 0.03,
  };
  const polish: Rules = {
    ...explore,
    collapseBelow: Math.SQRT1_2,
    splitAbove: margin * (isBest ? Math.SQRT2 : 1.45),
    longestAfterCollapse: 1.6,
    tolerableDistortion: worseThan(0.45),
    swapAbove: isSolid ? 1.15 : 1,
    leastGain: 0.01,
    valenceWeight: 0,
    harmlessDistortion: worseThan(0.5),
    lengthPenaltyWeight: polishing,
    restingMove: 0.05,
    sweeps: isBest ? 2 : 1,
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
