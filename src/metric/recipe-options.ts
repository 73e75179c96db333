// The options of each recipe.
import { refuseOption } from '../core/error.js';
import { checkOptions, option, required } from '../core/options.js';
import {
  choice,
  FIELD_NAME,
  FUNCTION,
  isRecord,
  LENGTH,
  number,
  parseNumber,
  RATIO,
  SOME_TAGS,
  wants,
  type ValueType,
} from '../core/schema.js';
import type { Field } from '../mesh/mesh.js';
import { DEFAULT_GAMMA, DEFAULT_GRADATION, DEFAULT_GROWTH } from './options.js';

export const ISO = option(number({}, 'value'), "the field's value on the contour", {
  defaultText: '0 if the field changes sign, and otherwise the middle of its range',
});

const AT_LEAST_ONE = number({ from: 1, upTo: Infinity }, 'ratio');
const CELLS = number({ above: 0 }, 'count');
const FAR_SIZE = option(LENGTH, 'the size that the cells grow to', {
  defaultText: "a tenth of the model's diagonal",
  flag: false,
});
const STRETCHED_SIZES = {
  along: required(option(LENGTH, 'the size along the front or the direction')),
  across: required(option(LENGTH, 'the size across the front or the direction')),
};
const FIELD_NAMES = wants<string | readonly string[]>(
  "a field's name, or a list of them",
  (names) => [names].flat().length > 0 && [names].flat().every(FIELD_NAME.holds),
  { noun: 'name', isRepeatable: true, parse: (name) => [name] },
);
const TRAVEL = wants<number | string>(
  "a distance or a field's name",
  (travel) => FIELD_NAME.holds(travel) || Number.isFinite(travel),
  {
    noun: 'length|field',
    parse: (typed) => (Number.isFinite(Number(typed)) ? parseNumber(typed) : typed),
  },
);

const SNAPSHOTS = wants<readonly Record<string, Field>[]>(
  'a list of sets of fields',
  (sets) => Array.isArray(sets) && sets.every(isRecord),
);
const NORM = number(AT_LEAST_ONE.range, 'p');
const NORM_HELP =
  "the p of the error's Lp norm, which may be infinite. A lower one gives weak features more cells";
const ERROR_BUDGET = {
  complexity: option(
    number({ above: 0 }, 'volume'),
    "the domain's volume in the metric. Give this or a number of cells",
  ),
  cells: option(
    CELLS,
    'the number of cells in the result, within 5%, with all that curvature, gradation and other metrics add',
    { label: 'Cells' },
  ),
  maxStretch: option(AT_LEAST_ONE, 'the largest ratio of two sizes at a point', {
    default: 10_000,
  }),
  trailingSize: option(LENGTH, 'the largest size across a sharp trailing edge', {
    defaultText: "the input's own",
  }),
  gamma: option(
    RATIO,
    'the ratio of specific heats, where Mach or Pressure is derived from Density, Momentum and Energy',
    { default: DEFAULT_GAMMA },
  ),
};

export const MOST_LAYERS = 200;
const LAYER_COUNT = number({ from: 1, upTo: MOST_LAYERS, isWhole: true });
const LAYERS = wants<number | 'auto'>(
  `${LAYER_COUNT.wanted}, or auto`,
  (count) => count === 'auto' || LAYER_COUNT.holds(count),
  { noun: 'count', parse: (typed) => (typed === 'auto' ? typed : parseNumber(typed)) },
);

export const RECIPE_OPTIONS = {
  solution: {
    field: required(
      option(
        FIELD_NAMES,
        "minimise this field's interpolation error. Of a vector or a tensor, the magnitude counts",
      ),
    ),
    snapshots: option(
      SNAPSHOTS,
      "the fields at many times, on the mesh's nodes or cells, for one metric that serves them all",
    ),
    focus: option(
      SOME_TAGS,
      'let the error count for less with the distance from these boundaries',
    ),
    ...ERROR_BUDGET,
    norm: option(NORM, NORM_HELP, { default: 2, label: 'Norm' }),
  },
  goal: {
    adjointKind: option(
      choice(['fixed-point', 'residual'], 'kind'),
      "what the adjoint is of: the solver's iteration, as SU2's discrete one is, or its residual, as a continuous one is",
      { defaultText: "fixed-point if it comes with SU2's field Sensitivity" },
    ),
    viscosity: option(number({ from: 0 }, 'value'), "the laminar viscosity, in the flow's units", {
      defaultText: 'the field Laminar_Viscosity, or else 0',
    }),
    ...ERROR_BUDGET,
    norm: option(NORM, NORM_HELP, { default: 1 }),
  },
  wall: {
    tags: required(
      option(SOME_TAGS, 'grow layers from these boundaries, given by tag or by name', {
        flag: 'wall',
      }),
    ),
    firstHeight: option(LENGTH, 'the height of the first layer', { label: 'First height' }),
    yPlus: option(number({ above: 0 }), 'the first height in wall units, as on a flat plate'),
    reynolds: option(number({ above: 0 }), 'the Reynolds number for y+'),
    reynoldsLength: option(LENGTH, 'the length in the Reynolds number', { default: 1 }),
    layers: option(
      LAYERS,
      'make so many layers of prisms or quadrilaterals; or auto, until they are as high as wide',
      { label: 'Layers' },
    ),
    growth: option(RATIO, "each layer's height over the last one's", {
      default: DEFAULT_GROWTH,
      label: 'Growth',
    }),
    size: FAR_SIZE,
  },
  front: {
    field: required(
      option(FIELD_NAME, 'make a band of thin cells along a contour of this field', {
        flag: 'front',
      }),
    ),
    level: option(ISO.type, "the field's value at the front", {
      defaultText: 'the middle of its range',
    }),
    ...STRETCHED_SIZES,
    width: option(LENGTH, "the band's width about a front at rest", {
      defaultText: 'twice the size across',
    }),
    travel: option(
      TRAVEL,
      'how far the front will move toward lower values, or a vector field of its displacement',
    ),
    growth: option(RATIO, 'how fast sizes grow away from the band', { default: DEFAULT_GRADATION }),
    size: FAR_SIZE,
  },
  direction: {
    field: required(
      option(FIELD_NAME, 'stretch cells along this vector field', { flag: 'direction' }),
    ),
    ...STRETCHED_SIZES,
  },
  implied: {
    scale: option(number({ above: 0 }, 'scale'), "multiplies the mesh's own sizes", { default: 1 }),
  },
  error: {
    error: required(option(FUNCTION as ValueType<ErrorFunction>, 'the error on a cell')),
    cells: required(option(CELLS, 'the number of cells to aim for')),
  },
  projection: {
    of: required(
      option(
        FUNCTION as ValueType<(x: number, y: number, z: number) => number>,
        'the function to project',
      ),
    ),
    degree: option(number({ from: 0, upTo: 6, isWhole: true }), 'the degree of the polynomials', {
      default: 1,
    }),
    cells: required(option(CELLS, 'the number of cells to aim for')),
  },
};

/**
 * The error on a cell, or on a half of it that a split would make. Errors must add up over cells, as
 * squared norms do. `nodes` has x, y, z of the piece's nodes, in the cell's own order and number.
 *
 * @example
 * const error: ErrorFunction = (nodes, cell) => solver.residualOn(nodes, cell) ** 2;
 */
export type ErrorFunction = (nodes: Float64Array, cell: number) => number;

export function checkRecipe({ from, ...options }: { from: keyof typeof RECIPE_OPTIONS }): string[] {
  if (!Object.hasOwn(RECIPE_OPTIONS, from))
    refuseOption(
      `a metric can be from ${Object.keys(RECIPE_OPTIONS).join(', ')}; not from "${from}".`,
    );
  const notes = checkOptions(RECIPE_OPTIONS[from], options, from);
  const isBudgeted = from === 'solution' || from === 'goal';
  if (isBudgeted && !Reflect.get(options, 'complexity') === !Reflect.get(options, 'cells'))
    refuseOption(`a ${from} metric needs either a complexity or a number of cells.`);
  return notes;
}
