// What lengths and shapes cost. AssemblyScript compiles this file too, so it holds only arithmetic.

/** The distortion of an inverted or flat cell. */
export const INVALID = 1e30;

/** Sum of squared edges to the power d/2, over the Jacobian, for a regular simplex: 2√3, 12√3, 80√5. */
export const REGULAR_TRIANGLE = 3.4641016151377544;
export const REGULAR_TETRAHEDRON = 20.784609690826528;
export const REGULAR_PENTATOPE = 178.88543819998318;

/** Halving a regular simplex's edge distorts it about this much, and that must be allowed. */
export const HALVING = 2;
/** An edge longer than this is split whatever short edges that makes: they collapse later. */
export const FORCED_ABOVE = 3;
/** The cosine of about 41°: room for a chord at the coarsest tolerance, and far from a fold. */
export const WELL_ALIGNED = 0.75;

/** Of a move, in the metric, which stays as it is while the vertex moves. */
export const LONGEST_STEP = 0.4;

/** A few ranks of merit, so that within one the edges stay in the order of memory. */
export const RANKS = 8;

/** How far a length is from 1, alike for a ratio and its inverse. */
function misfit(length: number): number {
  return ((length - 1) * (length - 1)) / length;
}

/** The cost of an edge that is not of unit length: gentle inside the unit range, steep outside. */
export function lengthPenalty(length: number): number {
  return misfit(length) * (1 + 4 * misfit(length));
}

export function lengthPenaltySlope(length: number): number {
  return (1 + 8 * misfit(length)) * (1 - 1 / (length * length));
}

export function lengthPenaltyStiffness(length: number): number {
  const slope = 1 - 1 / (length * length);
  return (2 + 16 * misfit(length)) / (length * length * length) + 8 * slope * slope;
}
