// What a loop takes from an SU2 case, and what it sets in each cycle's copy of it.
import { CavitasError } from '../../../core/error.js';
import { goalIn, type Goal } from '../../../io/su2/adjoint.js';
import { cellDimension, type Mesh } from '../../../mesh/mesh.js';
import type { MarkerPair } from '../../../mesh/periodic-markers.js';
import { namesOfTags } from '../../../mesh/tags.js';
import { DEFAULT_GAMMA } from '../../../metric/options.js';
import type { Changes, Su2Config } from './config.js';

/** In a cycle's folder. SU2 adds the goal's suffix to the adjoints' names. */
export const FILES = {
  config: 'case.cfg',
  mesh: 'mesh.su2',
  start: 'start.dat',
  solution: 'restart.dat',
  history: 'history.csv',
  log: 'solver.log',
  adjointConfig: 'adjoint.cfg',
  adjointStart: 'start_adj',
  adjoint: 'restart_adj',
  adjointHistory: 'history_adj.csv',
  adjointLog: 'adjoint.log',
};

const FLOW_SOLVERS = /^(INC_)?(EULER|NAVIER_STOKES|RANS)$/;
const VISCOUS_WALLS = ['HEATFLUX', 'ISOTHERMAL', 'HEATTRANSFER', 'SMOLUCHOWSKI_MAXWELL'];
/** SU2 pairs their points. */
const PAIRED_BY_POINT = ['ACTDISK', 'NEARFIELD'];
/** A profile gives values for each of their points. */
const INLETS = ['INLET', 'SUPERSONIC_INLET'];
/** The options that name other files for SU2 to read. */
export const INPUT_KEYS = [
  'INLET_FILENAME',
  'ACTDISK_FILENAME',
  'BEM_PROP_FILENAME',
  'FILENAMES_INTERPOLATOR',
];
/** Those that name files which it writes. */
const OUTPUT_KEYS = ['VOLUME_FILENAME', 'SURFACE_FILENAME', 'BREAKDOWN_FILENAME'];

/** With a longer step, the adjoint that SU2 writes tells less of the residual's. */
const ADJOINT_CFL = 20;
/** Sizes go as the fourth or fifth root of the adjoint's slopes, so a rough one serves. */
const ADJOINT_ORDERS = 2.5;
/** Without them its iteration is barely stable, and diverged on two processes where one converged. */
const QUASI_NEWTON_SAMPLES = 20;

export function refuseIfUnsupported(config: Su2Config): void {
  const refuse = (cause: string): never => {
    throw new CavitasError('unsupported', `${config.name}: ${cause}`);
  };
  const solver = config.choice('SOLVER');
  if (config.choice('MULTIZONE') === 'YES' || config.has('CONFIG_LIST'))
    refuse('the loop takes one zone. Adapt the zones of this case with "cavitas adapt"');
  if (!FLOW_SOLVERS.test(solver ?? ''))
    refuse(
      `SOLVER must be EULER, NAVIER_STOKES or RANS, with or without INC_, ${solver ? `not ${solver}` : 'but it is not given'}`,
    );
  if (config.choice('TIME_DOMAIN') === 'YES' || config.choice('TIME_MARCHING')?.startsWith('HARM'))
    refuse('the loop takes a steady case. Adapt this one with "cavitas adapt --snapshots"');
  if (config.choice('MATH_PROBLEM')?.endsWith('ADJOINT'))
    refuse("give the flow's own case, not its adjoint's. With a goal, the loop sets that up");
}

export interface Markers {
  viscousWalls: string[];
  periodic: MarkerPair[];
  frozen: string[];
  symmetry: string[];
  /** Those whose forces SU2 adds up. */
  monitored: string[];
}

/** A marker's values follow its name, so the names are told by the mesh's. */
export function markersOf(config: Su2Config, mesh: Mesh): Markers {
  const names = [...namesOfTags(mesh, cellDimension(mesh) - 1).values()];
  const namedBy = (...kinds: string[]): string[] =>
    kinds
      .flatMap((kind) => config.words(`MARKER_${kind}`))
      .flatMap((word) => names.find((name) => name.replace(/\s/g, '') === word) ?? []);
  // Each pair has nine numbers after it, which may look like markers' names.
  const words = config.words('MARKER_PERIODIC');
  const periodic = Array.from({ length: Math.floor(words.length / 11) }, (_, k): MarkerPair => {
    return [words[11 * k], words[11 * k + 1]];
  });
  const hasPointwiseInlet =
    config.choice('SPECIFIED_INLET_PROFILE') === 'YES' &&
    (config.choice('INLET_INTERPOLATION_FUNCTION') ?? 'NONE') === 'NONE';
  return {
    viscousWalls: isViscous(config) ? namedBy(...VISCOUS_WALLS) : [],
    periodic,
    frozen: namedBy(...PAIRED_BY_POINT, ...(hasPointwiseInlet ? INLETS : [])),
    symmetry: namedBy('SYM'),
    monitored: namedBy('MONITORING'),
  };
}

function isViscous(config: Su2Config): boolean {
  return !config.choice('SOLVER')!.endsWith('EULER');
}

export function hasWallFunctions(config: Su2Config): boolean {
  return config
    .words('MARKER_WALL_FUNCTIONS')
    .some((word) => /^(?!NO_)\w+_WALL_(FUNCTION|MODEL)$/i.test(word));
}

/**
 * At a fixed lift, the iterations within which SU2 must find the angle. It then goes on to
 * difference the forces, and its log tells only whether that has converged.
 */
export function fixedLiftLimitOf(config: Su2Config): number | undefined {
  return config.choice('FIXED_CL_MODE') === 'YES' ? config.number('ITER', 1000) : undefined;
}

export function gammaOf(config: Su2Config): number {
  return config.number('GAMMA_VALUE', DEFAULT_GAMMA);
}

/** `meshHead` is the start of the user's mesh file, which may add to the flow's angles. */
export function flowChanges(config: Su2Config, meshHead: string, restarts: boolean): Changes {
  const changes: Changes = {
    MESH_FILENAME: FILES.mesh,
    MESH_FORMAT: 'SU2',
    RESTART_SOL: restarts ? 'YES' : 'NO',
    SOLUTION_FILENAME: FILES.start,
    READ_BINARY_RESTART: 'YES',
    RESTART_FILENAME: FILES.solution,
    WRT_RESTART_OVERWRITE: null,
    OUTPUT_FILES: config.has('OUTPUT_FILES') ? config.listWith('OUTPUT_FILES', 'RESTART') : null,
    CONV_FILENAME: FILES.history,
    TABULAR_FORMAT: 'CSV',
    HISTORY_OUTPUT: config.listWith('HISTORY_OUTPUT', 'ITER', 'RMS_RES', 'AERO_COEFF'),
    HISTORY_WRT_FREQ_INNER: null,
    // So that the solver's own Mach number and viscosities come with its variables.
    WRT_RESTART_COMPACT: 'NO',
  };
  if (config.has('VOLUME_OUTPUT'))
    changes.VOLUME_OUTPUT = config.listWith('VOLUME_OUTPUT', 'PRIMITIVE');
  // A new file needs its own frequency, where each has one.
  const frequencies = config.words('OUTPUT_WRT_FREQ');
  if (frequencies.length > 1 && !config.words('OUTPUT_FILES').includes('RESTART'))
    changes.OUTPUT_WRT_FREQ = `( ${[...frequencies, frequencies.at(-1)].join(', ')} )`;
  for (const key of [...INPUT_KEYS, ...OUTPUT_KEYS].filter((one) => config.has(one))) {
    const names = config.words(key).map((path) => path.replace(/.*\//, ''));
    changes[key] = names.length > 1 ? `( ${names.join(', ')} )` : (names[0] ?? null);
  }
  const angles = { AOA: 'AOA_OFFSET', SIDESLIP_ANGLE: 'AOS_OFFSET' };
  for (const [key, keyword] of Object.entries(angles)) {
    const offset = Number(new RegExp(`^\\s*${keyword}\\s*=\\s*(\\S+)`, 'm').exec(meshHead)?.[1]);
    if (offset && config.choice('DISCARD_INFILES') !== 'YES')
      changes[key] = config.number(key, 0) + offset;
  }
  return changes;
}

/** What the adjoint's case sets besides. */
export function adjointChanges(
  config: Su2Config,
  goal: Goal,
  dimension: number,
  restarts: boolean,
): Changes {
  const highest =
    config.choice('CFL_ADAPT') === 'YES' && Number(config.words('CFL_ADAPT_PARAM')[3]);
  const first = config.choice('SOLVER')!.startsWith('INC_') ? 'PRESSURE' : 'DENSITY';
  return {
    MATH_PROBLEM: 'DISCRETE_ADJOINT',
    OBJECTIVE_FUNCTION: goalIn(goal, dimension).objective,
    OBJECTIVE_WEIGHT: null,
    RESTART_SOL: restarts ? 'YES' : 'NO',
    SOLUTION_FILENAME: FILES.solution,
    SOLUTION_ADJ_FILENAME: `${FILES.adjointStart}.dat`,
    RESTART_ADJ_FILENAME: `${FILES.adjoint}.dat`,
    CFL_NUMBER: Math.min(Math.max(config.number('CFL_NUMBER', 1.25), highest || 0), ADJOINT_CFL),
    CFL_ADAPT: 'NO',
    MGLEVEL: 0,
    NEWTON_KRYLOV: null,
    QUASI_NEWTON_NUM_SAMPLES: config.number('QUASI_NEWTON_NUM_SAMPLES', 0) || QUASI_NEWTON_SAMPLES,
    CONV_FIELD: `REL_RMS_ADJ_${first}`,
    CONV_RESIDUAL_MINVAL: -ADJOINT_ORDERS,
    CONV_FILENAME: FILES.adjointHistory,
    HISTORY_OUTPUT: '( ITER, RMS_RES )',
    SCREEN_OUTPUT: null,
    VOLUME_OUTPUT: null,
    OUTPUT_FILES: '( RESTART )',
    OUTPUT_WRT_FREQ: null,
  };
}
