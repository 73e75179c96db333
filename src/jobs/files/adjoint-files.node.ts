import { existsSync } from 'node:fs';
import { CavitasError } from '../../core/error.js';
import { stemOf } from '../../io/paths.node.js';
import { goalIn, goalSuffixOf, type Goal } from '../../io/su2/adjoint.js';

/**
 * The restart file of a goal's adjoint. It is `adjoint`, with or without the suffix that SU2 adds
 * for the goal, or else it lies beside the flow's: `restart_adj_cd.dat` beside `restart.dat`.
 *
 * @example
 * const path = findAdjointFile('drag', { solution: 'restart.dat' });
 */
export function findAdjointFile(
  goal: Goal,
  { adjoint, solution = '' }: { adjoint?: string; solution?: string },
): string {
  const suffixes = [3, 2].map((dimension) => goalIn(goal, dimension).suffix);
  const own = adjoint && goalSuffixOf(adjoint);
  if (own && !suffixes.includes(own)) {
    const message = `${adjoint}: by its name it is not the adjoint of the ${goal}, which has ${suffixes[0]} for ${own}`;
    throw new CavitasError('bad-file', message);
  }
  const given = adjoint ?? solution;
  const stem = stemOf(given);
  const stems = adjoint ? [stem] : [`${stem}_adj`, stem.replace(/_flow$/, '_adj')];
  const named = stems.flatMap((one) =>
    suffixes.map((suffix) => one + suffix + given.slice(stem.length)),
  );
  const found = [adjoint ?? [], named].flat().find((path) => existsSync(path)) ?? adjoint;
  if (found !== undefined) return found;
  const message = `there is no ${named[0]}. Run SU2_CFD_AD for the ${goal}, or give its restart file as adjoint.`;
  throw new CavitasError('file-access', message, { options: ['adjoint'] });
}
