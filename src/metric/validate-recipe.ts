import { CavitasError } from '../core/error.js';
import type { MetricRecipe } from './metric.js';

interface Rule {
  wanted: string;
  holds(value: unknown): boolean;
}

const isNumber = (value: unknown): value is number => typeof value === 'number';
const isName = (value: unknown): boolean => typeof value === 'string';
const isListOf = (value: unknown, holds: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.length > 0 && value.every(holds);
const above = (least: number): Rule => ({
  wanted: `a number above ${least}`,
  holds: (value) => isNumber(value) && value > least && value < Infinity,
});
const optional = ({ wanted, holds }: Rule): Rule => ({
  wanted,
  holds: (value) => value === undefined || holds(value),
});

const POSITIVE = above(0);
const NAME: Rule = { wanted: "a field's name", holds: isName };
const AT_LEAST_ONE: Rule = { wanted: '1 or more', holds: (value) => isNumber(value) && value >= 1 };

const FUNCTION: Rule = { wanted: 'a function', holds: (value) => typeof value === 'function' };

const RULES: Record<MetricRecipe['from'], Record<string, Rule>> = {
  solution: {
    field: { ...NAME, holds: (value) => isName(value) || isListOf(value, isName) },
    complexity: optional(POSITIVE),
    cells: optional(POSITIVE),
    norm: optional(AT_LEAST_ONE),
    maxStretch: optional(AT_LEAST_ONE),
  },
  wall: {
    tags: {
      wanted: 'an array of tags or their names',
      holds: (value) => isListOf(value, (tag) => isName(tag) || Number.isInteger(tag)),
    },
    firstHeight: POSITIVE,
    growth: optional(above(1)),
    size: optional(POSITIVE),
  },
  front: {
    field: NAME,
    level: optional({ wanted: 'a number', holds: Number.isFinite }),
    across: POSITIVE,
    along: POSITIVE,
    width: optional(POSITIVE),
    travel: optional({
      wanted: "a distance or a field's name",
      holds: (value) => isName(value) || Number.isFinite(value),
    }),
    growth: optional(above(1)),
    size: optional(POSITIVE),
  },
  direction: { field: NAME, along: POSITIVE, across: POSITIVE },
  implied: { scale: optional(POSITIVE) },
  error: { error: FUNCTION, cells: POSITIVE },
  projection: {
    of: FUNCTION,
    degree: optional({
      wanted: 'a whole number from 0 to 6',
      holds: (value) => isNumber(value) && Number.isInteger(value) && value >= 0 && value <= 6,
    }),
    cells: POSITIVE,
  },
};

export function validateRecipe(recipe: MetricRecipe): void {
  const refuse = (fault: string): never => {
    throw new CavitasError('invalid-option', fault);
  };
  if (!Object.hasOwn(RULES, recipe.from)) {
    refuse(`a metric can be from ${Object.keys(RULES).join(', ')}; not from "${recipe.from}".`);
  }
  for (const [name, { wanted, holds }] of Object.entries(RULES[recipe.from])) {
    const value: unknown = recipe[name as keyof MetricRecipe];
    if (!holds(value)) refuse(`a ${recipe.from} metric's ${name} must be ${wanted}, not ${value}.`);
  }
  if (recipe.from === 'solution' && !recipe.complexity === !recipe.cells) {
    refuse('a solution metric needs either a complexity or a number of cells.');
  }
}
