import { option, required, type OptionsOf } from '../../../core/options.js';
import { choice, text, wants } from '../../../core/schema.js';
import { GOALS } from '../../../io/su2/adjoint.js';
import { LOOP_OPTIONS, type Cycle } from '../options.js';

const COMMAND = wants<string | readonly string[]>(
  'a command, or a list of its words',
  (command) =>
    [command].flat().every((word) => typeof word === 'string') && /\S/.test(`${command}`),
  { noun: 'command', parse: String },
);

/** What the case itself says. */
const FROM_CASE = [
  'solve',
  'solveAdjoint',
  'resume',
  'onCycle',
  'viscousWalls',
  'wallFunctions',
  'periodic',
  'gamma',
  'viscosity',
  'adjointKind',
] as const;

/**
 * A cycle, with the paths of its mesh and of its solution.
 *
 * @example
 * const { mesh } = await readMeshFile(report.cycles.at(-1).mesh);
 */
export interface Su2Cycle extends Cycle {
  mesh: string;
  solution: string;
}

export const GOAL = option(
  choice(GOALS, 'force'),
  "minimise this coefficient's error, by its adjoint. The moment is the pitching one",
);

export const SU2_LOOP_OPTIONS = {
  folder: required(option(text('a path', 'folder'), 'where the cycles go', { flag: false })),
  goal: GOAL,
  solver: option(COMMAND, 'the command that runs SU2, such as "mpirun -n 8 SU2_CFD"', {
    default: 'SU2_CFD',
  }),
  adjointSolver: option(COMMAND, 'the command that runs the adjoint', {
    defaultText: "the solver's, with SU2_CFD_AD for SU2_CFD",
  }),
  ...(Object.fromEntries(
    Object.entries(LOOP_OPTIONS).filter(([name]) => !FROM_CASE.some((other) => other === name)),
  ) as Omit<typeof LOOP_OPTIONS, (typeof FROM_CASE)[number]>),
  onCycle: option(
    wants<(cycle: Su2Cycle) => void>('a function', (given) => typeof given === 'function'),
    'is given each whole cycle, those of an earlier run too',
  ),
};

/**
 * The folder of a run, its counts of cells, and how to solve and adapt.
 *
 * @example
 * await loopSu2('case.cfg', { folder: 'run', cells: [5000, 10_000], goal: 'drag' });
 */
export type Su2LoopOptions = OptionsOf<typeof SU2_LOOP_OPTIONS>;
