// The options that bound and grade a metric.
import { option, type OptionsOf } from '../core/options.js';
import { LENGTH, number, parseNumber, RATIO, wants } from '../core/schema.js';

export const DEFAULT_TOLERANCE = 0.01;
export const DEFAULT_GRADATION = 1.3;
/** Of the layers at a wall. */
export const DEFAULT_GROWTH = 1.2;
/** The ratio of specific heats of air. */
export const DEFAULT_GAMMA = 1.4;

export const SIZE_OPTIONS = {
  hmin: option(
    LENGTH,
    "the smallest size in any direction. Without it, sizes from curvature stop at a thousandth of their face's diagonal",
    { label: 'Size floor' },
  ),
  hmax: option(LENGTH, 'the largest size in any direction', { label: 'Size ceiling' }),
  gradation: option(RATIO, 'the most that sizes may grow from one edge to the next', {
    defaultText: `only sizes from curvature are graded, by ${DEFAULT_GRADATION}`,
    label: 'Gradation',
  }),
};

export const SAG = number({ above: 0, below: 1 }, 'sag');

export const TOLERANCE = option(
  wants<number | 'off'>(`${SAG.wanted}, or off`, (sag) => sag === 'off' || SAG.holds(sag), {
    noun: 'sag',
    range: SAG.range,
    parse: (typed) => (typed === 'off' ? typed : parseNumber(typed)),
  }),
  'how far a straight edge may sag from a curved boundary, as a fraction of the radius of curvature; or off',
  { defaultText: String(DEFAULT_TOLERANCE), label: 'Tolerance' },
);

export type SizeOptions = OptionsOf<typeof SIZE_OPTIONS & { tolerance: typeof TOLERANCE }>;
