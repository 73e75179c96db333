// The goals that SU2 has adjoints for, and where it keeps those.
import type { Field } from '../../mesh/mesh.js';
import { splitName } from '../format.js';

export const GOALS = ['drag', 'lift', 'moment'] as const;
export type Goal = (typeof GOALS)[number];

/** SU2's names for a goal: its objective, its column in the history, and its files' suffix. */
export function goalIn(
  goal: Goal,
  dimension: number,
): { objective: string; column: string; suffix: string } {
  // The angle of attack turns the flow about z in 2D, and about y in 3D.
  const axis = dimension === 2 ? 'z' : 'y';
  const [objective, column] = {
    drag: ['DRAG', 'CD'],
    lift: ['LIFT', 'CL'],
    moment: [`MOMENT_${axis.toUpperCase()}`, `CM${axis}`],
  }[goal];
  return { objective, column, suffix: `_${column.toLowerCase()}` };
}

/** What SU2 has added to an adjoint's name, before any zone and time step: `_cd` for the drag. */
export function goalSuffixOf(path: string): string | undefined {
  return /_c(?:d|l|sf|[mf][xyz])(?=(_\d+)*$)/.exec(splitName(path).stem)?.[0];
}

/** An adjoint's restart file has sensitivities after its variables. */
export function splitAdjoint(fields: Record<string, Field> = {}): {
  flow: Record<string, Field>;
  adjoint: Record<string, Field>;
} {
  const hasAdjoint = Object.keys(fields).some((name) => name.startsWith('Adjoint_'));
  const where = (isOfAdjoint: boolean): Record<string, Field> =>
    Object.fromEntries(
      Object.entries(fields).filter(
        ([name]) => (hasAdjoint && /^Adjoint_|Sensitivity$/.test(name)) === isOfAdjoint,
      ),
    );
  return { flow: where(false), adjoint: where(true) };
}
