// The flags that describe a metric.
import { Option } from 'commander';
import { OPTIONS, type OptionTable } from '../frontend.js';
import type { AdaptOptions, Mesh, Metric, MetricRecipe } from '../index.js';
import { findAdjointFile, readMetricFile, readSnapshotFiles } from '../index.node.js';
import {
  aliasOf,
  flagOf,
  flagsOf,
  optionsFrom,
  parserOf,
  refuseStray,
  refuseUsage,
  type Flags,
} from './flags.js';
import { solutionFlag } from './inputs.js';
import type { Invocation } from './invocation.js';
import { reserveStdout } from './output.js';

const { solution, goal, wall, front, direction, implied } = OPTIONS.recipes;

export function sizeFlag(): Option {
  return new Option('--size <length>', 'one edge length everywhere').argParser(
    parserOf(OPTIONS.adapt.hmax.type),
  );
}

export function givenMetricFlags(
  help: string = 'sizes or tensors at the vertices (.sol, .solb), or a module that exports a function (.mjs)',
): Option[] {
  return [new Option('--metric <file>', help).conflicts('size'), sizeFlag()];
}

/** The name for `--tolerance` where it is a distance of curved elements, and not a sag. */
export function deviationFlag(): Option {
  const help =
    'for curved elements: how far they may be from the geometry, as a fraction of the radius of curvature. With curved elements --tolerance means the same, so give only one of the two';
  const changes = { flag: 'deviation', help, defaultText: '0.001' };
  return flagOf(OPTIONS.adapt, 'tolerance', changes).conflicts('tolerance');
}

export function toleranceFrom(flags: Flags, order: number): AdaptOptions['tolerance'] {
  if (flags.deviation !== undefined && order === 1)
    refuseUsage('--deviation applies to curved elements. For straight ones, give --tolerance');
  return (flags.deviation ?? flags.tolerance) as AdaptOptions['tolerance'];
}

/** A recipe's flags are needed only once the first of them is given. */
function recipeFlags(table: OptionTable, ...except: string[]): Option[] {
  return flagsOf(table, ...except).map((flag) => flag.makeOptionMandatory(false));
}

export const wallFlags = (): Option[] => recipeFlags(wall);

export function metricFlags(): Option[] {
  const growth = `for a wall's layers (default: ${wall.growth.default}) or a front's band (default: ${front.growth.default}): how fast sizes grow away from it`;
  const iso = flagOf(front, 'level', {
    flag: 'iso',
    help: "the field's value on the contour of a front or a level set. If adapt is given both --level-set and --front, --iso is for the level set and --level for the front",
    defaultText: 'the middle of its range; for a level set, 0 if the field changes sign',
  });
  const flags = [
    ...givenMetricFlags(),
    solutionFlag(),
    ...recipeFlags(solution, 'norm'),
    flagOf(solution, 'norm', { defaultText: '2, or 1 for a goal' }),
    new Option(
      '--snapshots <files...>',
      'the solutions of a time window. The metric of --field then serves them all',
    ),
    new Option(
      '--adjoint <file>',
      "minimise a goal's error: this is the restart file of its adjoint",
    ).conflicts('field'),
    flagOf(OPTIONS.loopSu2, 'goal', {
      help: 'the same, for the adjoint that SU2 has written beside the solution',
    }).conflicts('field'),
    flagOf(goal, 'adjointKind'),
    flagOf(goal, 'viscosity'),
    ...recipeFlags(wall, 'growth'),
    flagOf({ growth: { type: wall.growth.type, help: growth } }, 'growth'),
    ...recipeFlags(front, 'growth', 'level'),
    iso,
    aliasOf(iso, 'level'),
    ...recipeFlags(direction, 'along', 'across'),
    new Option('--implied [scale]', "the mesh's own sizes, times a scale").argParser(
      parserOf(implied.scale.type),
    ),
  ];
  return flags.map((flag) =>
    flag.helpGroup('Metric (of several, the smallest size applies in each direction):'),
  );
}

export function findAdjoint(flags: Flags): void {
  const { goal: force } = optionsFrom(OPTIONS.loopSu2, flags);
  if (!force) return;
  if (!flags.adjoint && !flags.solution) refuseUsage('--goal needs --adjoint or --solution');
  flags.adjoint = findAdjointFile(force, { adjoint: flags.adjoint, solution: flags.solution?.[0] });
}

const SOURCES = ['field', 'adjoint', 'wall', 'front', 'direction', 'implied'];

/** The level of a front or of a level set. Where a command has both, each flag keeps to its own. */
export function levelFor(flags: Flags, contour: 'front' | 'levelSet'): number | undefined {
  const [own, other] = contour === 'front' ? [flags.level, flags.iso] : [flags.iso, flags.level];
  if (flags.front !== undefined && flags.levelSet !== undefined) return own as number | undefined;
  if (own !== undefined && other !== undefined)
    refuseUsage('--iso and --level are one flag, unless both --level-set and --front are given');
  return (own ?? other) as number | undefined;
}

/** The recipes that the flags ask for. It refuses flags that do not go together, and for a `command` none at all. */
export function recipesOf(command: string | null, flags: Flags): MetricRecipe[] {
  const budget = ['complexity', 'cells', 'norm', 'maxStretch', 'trailingSize', 'gamma'];
  refuseStray(flags, budget, ['field', 'adjoint']);
  refuseStray(flags, ['snapshots', 'focus'], ['field']);
  refuseStray(flags, ['adjointKind', 'viscosity'], ['adjoint']);
  refuseStray(flags, ['firstHeight', 'yPlus', 'reynolds', 'layers'], ['wall']);
  refuseStray(flags, ['reynolds', 'reynoldsLength'], ['yPlus']);
  refuseStray(flags, ['growth'], ['wall', 'front']);
  refuseStray(flags, ['width', 'travel'], ['front']);
  refuseStray(flags, ['iso', 'level'], command === 'metric' ? ['front'] : ['levelSet', 'front']);
  refuseStray(flags, ['along', 'across'], ['front', 'direction']);
  const has = (flag: string): boolean => flags[flag] !== undefined;
  if (command && !['metric', 'size', ...SOURCES].some(has))
    refuseUsage(`${command} needs --metric or --size, or one of --${SOURCES.join(', --')}`);
  for (const owner of ['field', 'adjoint'].filter(has))
    if (has('complexity') === has('cells'))
      refuseUsage(`--${owner} needs either --complexity or --cells`);
  if (has('yPlus') && !has('reynolds')) refuseUsage('--y-plus needs --reynolds');
  if (has('wall') && has('firstHeight') === has('yPlus'))
    refuseUsage('--wall needs --first-height, or else --y-plus and --reynolds');
  for (const owner of ['front', 'direction'].filter(has))
    for (const size of ['along', 'across'].filter((flag) => !has(flag)))
      refuseUsage(`--${owner} needs --${size}`);

  const { size } = flags;
  const recipes: MetricRecipe[] = [];
  if (has('field')) recipes.push({ from: 'solution', ...optionsFrom(solution, flags) });
  if (has('adjoint')) recipes.push({ from: 'goal', ...optionsFrom(goal, flags) });
  if (has('wall')) recipes.push({ from: 'wall', ...optionsFrom(wall, flags), size });
  if (has('front')) {
    const level = levelFor(flags, 'front');
    recipes.push({ from: 'front', ...optionsFrom(front, flags), level, size });
  }
  if (has('direction')) recipes.push({ from: 'direction', ...optionsFrom(direction, flags) });
  if (has('implied')) recipes.push({ from: 'implied', scale: Number(flags.implied) });
  return recipes;
}

/** What `--metric` or `--size` gives, if either does, and then the recipes. A file's must fit the mesh. */
export async function loadMetric(
  call: Invocation,
  recipes: MetricRecipe[],
  mesh?: Mesh,
): Promise<Metric[]> {
  const { metric: path, size, snapshots } = call.flags;
  for (const recipe of recipes) {
    if (recipe.from === 'solution' && snapshots)
      recipe.snapshots = call.noted(await readSnapshotFiles(mesh!, snapshots, recipe)).snapshots;
  }
  if (path === undefined) return size === undefined ? recipes : [size, ...recipes];
  reserveStdout();
  return [call.noted(await readMetricFile(path, mesh)).metric, ...recipes];
}
