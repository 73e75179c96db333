import type { Picture } from './pictures.js';

/** One solve, as the report shows it. */
export interface PageCycle {
  /** Cycle 0 is on the user's own mesh. */
  cycle: number;
  cells: number;
  lift?: number;
  drag?: number;
  moment?: number;
  angle?: number;
  /** The last of `residuals`. */
  residual?: number;
  converged?: boolean;
  iterations?: number;
  seconds: number;
  /** log10 of the residual at each iteration. */
  residuals: number[];
  pictures: Picture[];
}
