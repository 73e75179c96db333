import { opaque, option, pick, required, toggle, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { COUNT, FUNCTION, number, numberList, TAGS, type ValueType } from '../../core/schema.js';
import { ADAPT_OPTIONS, ENGINE_OPTIONS } from '../../engine/options.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { RECIPE_OPTIONS } from '../../metric/recipe-options.js';

const { solution, goal } = RECIPE_OPTIONS;

/** What a solver tells besides its fields. All of it may be left out. */
export interface Findings {
  lift?: number;
  drag?: number;
  moment?: number;
  /** The last one, as a logarithm to base 10. */
  residual?: number;
  /** False if the solver stopped short of its own criteria. */
  converged?: boolean;
  iterations?: number;
  /** The angle of attack in degrees, if the solver has found it for a given lift. */
  angle?: number;
}

/**
 * Solves on a mesh. From cycle 1 on, the mesh has the last cycle's fields to start from.
 *
 * @example
 * const solve: Solver = async (mesh) => ({ fields: { u: await poisson(mesh) } });
 */
export type Solver = (
  mesh: Mesh,
  step: { cycle: number; signal?: AbortSignal; onProgress(stage: string): void },
) => Promise<{ fields: Record<string, Field> } & Findings>;

/**
 * One adaptation, and the solve after it. Cycle 0 is the solve on the first mesh.
 *
 * @example
 * console.table(report.cycles, ['cells', 'lift', 'drag']);
 */
export interface Cycle extends Findings {
  cycle: number;
  cells: number;
  vertices: number;
  /** The adaptation's status, from cycle 1 on. */
  adapted?: JobReport<string>['status'];
  seconds: number;
  notes: string[];
}

/** Those that say how each mesh is made. */
export const LOOP_METRIC_OPTIONS = {
  field: option(solution.field.type, solution.field.help, {
    defaultText: 'Mach, or else the speed, or else the first field',
  }),
  norm: option(solution.norm.type, solution.norm.help, {
    defaultText: '2, or 1 with a goal, or in the plane with a focus',
  }),
  focus: option(solution.focus.type, solution.focus.help, {
    defaultText: 'in an SU2 case, the markers that it monitors',
  }),
  ...pick(solution, 'maxStretch'),
  ...pick(ADAPT_OPTIONS, 'featureAngle', 'freeze', 'tolerance', 'hmin', 'hmax', 'simplices'),
  gradation: option(ADAPT_OPTIONS.gradation.type, ADAPT_OPTIONS.gradation.help, { default: 1.5 }),
};

export const LOOP_OPTIONS = {
  solve: required(option(FUNCTION as ValueType<Solver>, 'the solver')),
  solveAdjoint: option(
    FUNCTION as ValueType<Solver>,
    "gives a goal's adjoint for a solved mesh. With it, the metric is that of the goal",
  ),
  cells: required(
    option(
      numberList(
        'whole numbers above 0, with commas between them',
        'counts',
        (counts) => counts.length > 0 && counts.every(COUNT.holds),
      ),
      'the number of cells in each cycle after the first. A count may be repeated',
    ),
  ),
  until: option(
    number({ above: 0, below: 1 }, 'share'),
    'stop once lift and drag have changed by less than this share, twice running',
  ),
  geometry: opaque<OptionsOf<typeof ADAPT_OPTIONS>['geometry'] & object>(
    'what the boundary lies on. Without it, the smooth surface through the first mesh',
  ),
  viscousWalls: option(TAGS, 'boundaries whose layers are kept', { flag: false }),
  wallFunctions: toggle('the first layer is meant to span much of the boundary layer'),
  ...pick(ADAPT_OPTIONS, 'periodic'),
  ...pick(goal, 'gamma', 'viscosity', 'adjointKind'),
  ...ENGINE_OPTIONS,
  ...LOOP_METRIC_OPTIONS,
  resume: opaque<{ mesh: Mesh; cycles: readonly Cycle[] }>(
    'the cycles that are done, and the last of their meshes with its fields, to go on from',
  ),
  onCycle: opaque<(cycle: Cycle, mesh: Mesh) => void | Promise<void>>(
    'is given each cycle and its solved mesh, before the next begins',
  ),
};

/**
 * The solver, the counts of cells, and how to adapt.
 *
 * @example
 * await loop(mesh, { solve, cells: [5000, 10_000, 20_000], field: 'Mach' });
 */
export type LoopOptions = OptionsOf<typeof LOOP_OPTIONS>;

/**
 * `converged`: the forces have settled as `until` asks. `done`: every cycle has run, and nothing
 * was asked of the forces. `unmet`: they have not settled, or the last solve or mesh fell short.
 *
 * @example
 * const { lift, drag } = report.cycles.at(-1);
 */
export interface LoopReport<Own extends Cycle = Cycle> extends JobReport<
  'converged' | 'done' | 'unmet'
> {
  cycles: Own[];
}
