// SU2's history file: a row of figures for each iteration.
import { medianOf } from '../../../math/numbers.js';

/** A residual that ends this many orders above its start has diverged, though SU2 allows it up to 1e20. */
const DIVERGED_ORDERS = 3;
/** A uniform stream meets the equation of mass exactly, until the walls have had this long to disturb it. */
const STARTING_ITERATIONS = 10;
/** A restart that stays this far above its start, and does not fall, is no base for the next mesh. */
const [WORSE_ORDERS, FALLING_ORDERS] = [0.7, 0.1];
/** Of iterations. A shock that moves to its place raises the residual for about as many. */
const WINDOW = 100;

export interface History {
  /** Of the first equation, as logarithms to base 10. */
  residuals: number[];
  /** The last row, by column. */
  last: Map<string, number>;
}

/** The solver may be in the middle of a row, so only ended ones count. */
export function parseHistory(text: string): History {
  const [header = '', ...rows] = text.split('\n').slice(0, -1);
  const names = header.split(',').map((name) => name.trim().replaceAll('"', ''));
  const residual = names.findIndex((name) => name.startsWith('rms['));
  const last = rows.at(-1)?.split(',') ?? [];
  return {
    residuals: rows.map((row) => Number(row.split(',', residual + 1)[residual])),
    last: new Map(last.map((word, k) => [names[k], Number(word)])),
  };
}

export function hasBlownUp(residuals: readonly number[], isInterpolated: boolean): boolean {
  const start = Math.max(...residuals.slice(0, STARTING_ITERATIONS));
  if (!(residuals.at(-1)! < start + DIVERGED_ORDERS)) return true;
  if (!isInterpolated || residuals.length < 3 * WINDOW) return false;
  const before = medianOf(residuals.slice(-2 * WINDOW, -WINDOW));
  const lately = medianOf(residuals.slice(-WINDOW));
  return lately > residuals[0] + WORSE_ORDERS && lately > before - FALLING_ORDERS;
}
