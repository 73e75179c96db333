// Whether a loop's forces have settled, and what its last cycle is worth.
import { figure } from '../../core/words.js';
import type { Cycle, LoopReport } from './options.js';
import { MOST_SPEED_STEP } from './viscous-layers.js';

/** Forces swing about their limit, so one small change may be chance. */
const CHANGES = 2;
/** A mesh with at most this share of the cells has about twice the error. Counts are met within 5%. */
const COARSER_SHARE = 0.55;

/** The larger change of lift and drag. A lift below the drag, as a symmetric body's is, counts against the drag. */
function changeBetween(before: Cycle, { lift = 0, drag = 0 }: Cycle): number {
  return Math.max(
    Math.abs(lift - (before.lift ?? 0)) / Math.max(Math.abs(lift), Math.abs(drag)) || 0,
    Math.abs((drag - (before.drag ?? 0)) / drag) || 0,
  );
}

/** The largest in the last cycles, or null if there are too few. */
function lastChange(cycles: readonly Cycle[]): number | null {
  if (cycles.length <= CHANGES) return null;
  const last = cycles.slice(-CHANGES - 1);
  return Math.max(...last.slice(1).map((cycle, k) => changeBetween(last[k], cycle)));
}

/** Since the last mesh that had about half the cells, or null if there was none. */
function changeByRefining(cycles: readonly Cycle[]): number | null {
  const last = cycles.at(-1)!;
  const coarser = cycles.filter(({ cells }) => cells <= COARSER_SHARE * last.cells).at(-1);
  return coarser ? changeBetween(coarser, last) : null;
}

/**
 * A solver that stops early has not moved far from its restart, so its forces prove nothing. Nor do
 * meshes of nearly one count show that finer ones, which are still to come, would change nothing.
 */
export function hasSettled(
  cycles: readonly Cycle[],
  until?: number,
  areFinerToCome: boolean = false,
): boolean {
  const areSolved = cycles.slice(-CHANGES).every(({ converged }) => converged !== false);
  if (until === undefined || !areSolved || (lastChange(cycles) ?? Infinity) > until) return false;
  return !areFinerToCome || (changeByRefining(cycles) ?? Infinity) <= until;
}

/** `speedStep` is that across the last mesh's layers. */
export function outcomeOf(
  cycles: readonly Cycle[],
  until: number | undefined,
  speedStep: number,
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
  const notes = [...faults, ...notesOnLayers(speedStep)];
  if (until === undefined) return { status: faults.length > 0 ? 'unmet' : 'done', notes };
  if (notes.length > 0) return { status: 'unmet', notes };
  return { status: 'converged', notes: notesOnCount(cycles, until) };
}

function notesOnLayers(speedStep: number): string[] {
  if (speedStep <= MOST_SPEED_STEP) return [];
  return [
    `the layers are too coarse for this flow, and keep their heights, so more cells will not mend the friction: the speed changes by ${figure(100 * speedStep)}% across one. Start from finer layers, or cut these with simplices (--simplices)`,
  ];
}

function notesOnCount(cycles: readonly Cycle[], until: number): string[] {
  const change = changeByRefining(cycles);
  if (change !== null && change <= until) return [];
  const evidence =
    change === null
      ? 'no mesh had half as many cells'
      : `they differ by ${figure(100 * change)}% from those with half the cells`;
  return [`the forces have settled at this count, but more cells may move them: ${evidence}`];
}
