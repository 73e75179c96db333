// The flags that describe a metric, and the solutions that it is made from.
import { InvalidArgumentError, type Command } from 'commander';
import { CavitasError, type MetricRecipe } from '../index.js';
import {
  collect,
  metricOption,
  numberParser,
  parseCount,
  parsePositive,
  parseTags,
  sizeOption,
} from './options.js';

export interface MetricFlags {
  metric?: string;
  size?: number;
  solution?: string[];
  field?: string[];
  complexity?: number;
  cells?: number;
  norm?: number;
  maxStretch?: number;
  wall?: (number | string)[];
  firstHeight?: number;
  growth?: number;
  front?: string;
  level?: number;
  width?: number;
  travel?: number | string;
  direction?: string;
  along?: number;
  across?: number;
  implied?: number | true;
}

const atLeastOne = numberParser('1 or more', (value) => value >= 1);

export function addMetricFlags(command: Command): Command {
  command
    .optionsGroup('Metric (of several, the finest holds in each direction):')
    .addOption(metricOption())
    .addOption(sizeOption())
    .option('--solution <file>', 'fields to add to the mesh; may be repeated', collect)
    .option('--field <name>', "minimise this field's interpolation error; may be repeated", collect)
    .option(
      '--complexity <volume>',
      "for --field: the domain's volume in the metric",
      parsePositive,
    )
    .option(
      '--cells <count>',
      'for --field, in place of --complexity: the count of the result, within 5%',
      parseCount,
    )
    .option('--norm <p>', "for --field: the error's Lp norm, or inf (default: 2)", (text) =>
      /^inf/i.test(text) ? Infinity : atLeastOne(text),
    )
    .option('--max-stretch <ratio>', 'for --field (default: 10000)', atLeastOne);
  return addWallFlags(command)
    .option('--front <field>', 'a band of thin cells along a contour of this field')
    .option(
      '--level <value>',
      'for --front (default: the middle of the range)',
      numberParser('a number', () => true),
    )
    .option(
      '--width <length>',
      "for --front: the band's width (default: twice --across)",
      parsePositive,
    )
    .option(
      '--travel <length|field>',
      'for --front: how far it will move toward lower values',
      parseTravel,
    )
    .option('--direction <field>', 'stretch cells along this vector field')
    .option('--along <length>', 'for --front and --direction', parsePositive)
    .option('--across <length>', 'for --front and --direction', parsePositive)
    .option('--implied [scale]', "the mesh's own sizes, times a scale", parsePositive)
    .optionsGroup('Options:');
}

export function addWallFlags(command: Command): Command {
  return command
    .option('--wall <tags>', 'grow layers from these boundaries, by tag or name', parseTags)
    .option('--first-height <length>', 'for --wall', parsePositive)
    .option(
      '--growth <ratio>',
      'for --wall (default: 1.2) and --front (default: 1.3)',
      numberParser('a number above 1', (ratio) => ratio > 1),
    );
}

function parseTravel(text: string): number | string {
  if (!text.trim()) throw new InvalidArgumentError("It must be a distance or a field's name.");
  return Number.isFinite(Number(text)) ? Number(text) : text;
}

type Flag = keyof MetricFlags;

/** Each flag that qualifies others, and those others. */
const QUALIFIES: Partial<Record<Flag, Flag[]>> = {
  complexity: ['field'],
  cells: ['field'],
  norm: ['field'],
  maxStretch: ['field'],
  firstHeight: ['wall'],
  growth: ['wall', 'front'],
  level: ['front'],
  width: ['front'],
  travel: ['front'],
  along: ['front', 'direction'],
  across: ['front', 'direction'],
};
const SOURCES: Flag[] = ['metric', 'size', 'field', 'wall', 'front', 'direction', 'implied'];

const spelt = (flag: string): string =>
  `--${flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** The recipes that the flags ask for. It refuses flags that do not go together, and for a `command` none at all. */
export function recipesOf(command: string | null, flags: MetricFlags): MetricRecipe[] {
  const refuse = (message: string): never => {
    throw new CavitasError('invalid-option', message);
  };
  const has = (flag: Flag): boolean => flags[flag] !== undefined;
  const needed = (owner: Flag, flag: 'firstHeight' | 'along' | 'across'): number =>
    flags[flag] ?? refuse(`${spelt(owner)} needs ${spelt(flag)}`);
  for (const [flag, owners] of Object.entries(QUALIFIES)) {
    if (has(flag as Flag) && !owners.some(has))
      refuse(`${spelt(flag)} applies to ${owners.map(spelt).join(' or ')}`);
  }
  if (command && !SOURCES.some(has))
    refuse(
      `${command} needs --metric or --size, or one of ${SOURCES.slice(2).map(spelt).join(', ')}`,
    );
  const { field, complexity, cells, norm, maxStretch, wall, growth, front, direction, implied } =
    flags;
  const recipes: MetricRecipe[] = [];
  if (field) {
    if (has('complexity') === has('cells')) refuse('--field needs either --complexity or --cells');
    recipes.push({ from: 'solution', field, complexity, cells, norm, maxStretch });
  }
  if (wall)
    recipes.push({
      from: 'wall',
      tags: wall,
      firstHeight: needed('wall', 'firstHeight'),
      growth,
      size: flags.size,
    });
  const sizes = (owner: Flag): { along: number; across: number } => ({
    along: needed(owner, 'along'),
    across: needed(owner, 'across'),
  });
  if (front !== undefined) {
    const { level, width, travel, size } = flags;
    recipes.push({
      from: 'front',
      field: front,
      ...sizes('front'),
      level,
      width,
      travel,
      growth,
      size,
    });
  }
  if (direction !== undefined)
    recipes.push({ from: 'direction', field: direction, ...sizes('direction') });
  if (implied) recipes.push({ from: 'implied', scale: implied === true ? 1 : implied });
  return recipes;
}
