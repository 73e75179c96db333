/** What an operation may do in one stage of the schedule. Both backends apply the same rules. */
export interface Rules {
  collapseBelow: number;
  /** Whether a vertex offers only its shortest edge, and the first fit end of an edge goes. */
  isGreedy: boolean;
  /** A collapse makes no edge longer than this. */
  longestAfterCollapse: number;
  splitAbove: number;
  /** A split makes no edge shorter than this. */
  shortestAfterSplit: number;
  /** A collapse or a split makes no cell worse than this, unless it replaces a worse one. */
  tolerableDistortion: number;
  /** Longer edges are offered for swapping: a swap seldom gains by removing a short one. */
  swapAbove: number;
  /** The most vertices round an edge that is swapped: one of them seldom sees all of a wider shell. */
  widestShell: number;
  /** At a cell worse than this, every edge is offered, and joined to every vertex of its shell. */
  poorDistortion: number;
  /** What a swap must gain. Below zero it may lose a little, for smoothing to win back more. */
  leastGain: number;
  /** A swap or a move makes no cell worse than this, unless it replaces a worse one. */
  harmlessDistortion: number;
  /** What an edge's length penalty costs, beside a cell's distortion. */
  lengthPenaltyWeight: number;
  /** What a boundary triangle's area penalty costs, beside a cell's distortion. */
  areaPenaltyWeight: number;
  /** Among triangles, what a vertex pays for its squared excess of neighbours over six. */
  valenceWeight: number;
  /** What a cell of the usual shape costs, so that a swap gains nothing by the count alone. */
  usualDistortion: number;
  /** What a move pays for a cell's squared excess over `poorDistortion`, to lift the worst. */
  lift: number;
  sweeps: number;
  /** A vertex that moves less than this, in the metric, wakes no neighbour. */
  restingMove: number;
}
