// Whether a loop's forces have settled, and what its last cycle is worth.
import { figure } from '../../core/words.js';
import type { Cycle, LoopReport } from './options.js';

/** Forces swing about their limit, so one small change may be chance. */
const CHANGES = 2;

/**
 * The larger change of lift and drag in the last cycles, or null if there are too few. A lift that
 * is smaller than the drag, as a symmetric body's is, counts against the drag.
 */
function lastChange(cycles: readonly Cycle[]): number | null {
  if (cycles.length <= CHANGES) return null;
  const last = cycles.slice(-CHANGES - 1);
  const changes = last
    .slice(1)
    .flatMap(({ lift = 0, drag = 0 }, k) => [
      Math.abs(lift - (last[k].lift ?? 0)) / Math.max(Math.abs(lift), Math.abs(drag)) || 0,
      Math.abs((drag - (last[k].drag ?? 0)) / drag) || 0,
    ]);
  return Math.max(...changes);
}

/** A solver that stops early has not moved far from its restart, so its forces prove nothing. */
export function hasSettled(cycles: readonly Cycle[], until?: number): boolean {
  const areSolved = cycles.slice(-CHANGES).every(({ converged }) => converged !== false);
  return until !== undefined && areSolved && (lastChange(cycles) ?? Infinity) <= until;
}

export function outcomeOf(
  cycles: readonly Cycle[],
  until?: number,
): Pick<LoopReport, 'status' | 'notes'> {
  const last = cycles.at(-1)!;
  const faults: string[] = [];
  if (last.converged === false)
    faults.push(`the solver did not converge in cycle ${last.cycle}, so its result is not final`);
  if (last.adapted !== undefined && last.adapted !== 'converged')
    faults.push(`the last mesh is not all that was asked for: ${last.notes.join('; ')}`);
  const change = lastChange(cycles);
  if (until !== undefined && !hasSettled(cycles, until)) {
    const cause =
      change === null
        ? `that takes ${CHANGES + 1} solves to tell`
        : change > until
          ? `they changed by up to ${figure(100 * change)}% in the last ${CHANGES} cycles`
          : `the solver did not converge in each of the last ${CHANGES} cycles`;
    faults.push(`the forces have not settled to ${figure(100 * until)}%: ${cause}`);
  }
  if (faults.length > 0) return { status: 'unmet', notes: faults };
  return { status: until === undefined ? 'done' : 'converged', notes: [] };
}
