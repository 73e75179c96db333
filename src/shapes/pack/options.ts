import { refuseOption } from '../../core/error.js';
import { checkOptions, opaque, option, pick, required, toggle } from '../../core/options.js';
import type { OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import {
  COUNT,
  isNumbers,
  LENGTH,
  number,
  numberList,
  parseNumber,
  parseNumbers,
  wants,
} from '../../core/schema.js';
import { ADAPT_OPTIONS, ENGINE_OPTIONS } from '../../engine/options.js';
import { ORDER } from '../../jobs/curve/options.js';
import { GENERATE_OPTIONS, type GenerateReport } from '../../jobs/generate/options.js';
import { BUILD_CAD_OPTIONS } from '../../kernel/occt/options.js';
import type { Particle } from './particle.js';

const isPositive = (value: number): boolean => value > 0;
const DIAMETER = wants<number | readonly [number, number]>(
  'a number above 0, or the least and the greatest',
  (given) => LENGTH.holds(given) || (isNumbers(given, 2) && given[0] > 0 && given[0] <= given[1]),
  {
    noun: 'length',
    parse: (typed) => (typed.includes(',') ? parseNumbers(typed) : parseNumber(typed)),
  },
);
const SIDES = numberList(
  'three sides above 0 (a flag also takes one)',
  'sides',
  (sides) => sides.length === 3 && sides.every(isPositive),
  (typed) => parseNumbers(typed.includes(',') ? typed : [typed, typed, typed].join()),
);
const AXIS = numberList(
  'three numbers that are not all 0',
  'x,y,z',
  (axis) => axis.length === 3 && axis.some(Boolean),
);

export const PARTICLE_OPTIONS = {
  count: option(COUNT, 'how many to place', { flag: false }),
  fraction: option(number({ above: 0, below: 1 }), "their share of the box's volume", {
    flag: false,
  }),
  diameter: required(
    option(DIAMETER, 'one diameter, or the least and the greatest of an even spread'),
  ),
  length: option(LENGTH, "the cylinders' length", { defaultText: 'five diameters' }),
  axis: option(AXIS, "the cylinders' direction", { defaultText: 'at random' }),
};

/**
 * Particles of one kind: so many, or enough for a share of the box's volume.
 *
 * @example
 * const fibres: Particles = { fraction: 0.1, diameter: 0.085, length: 0.425 };
 */
export type Particles = OptionsOf<typeof PARTICLE_OPTIONS>;

export const PACK_OPTIONS = {
  spheres: opaque<Omit<Particles, 'length' | 'axis'>>('the spheres to pack'),
  cylinders: opaque<Particles>('the cylinders to pack'),
  box: option(SIDES, 'the sides of the box, which starts at the origin', { default: [1, 1, 1] }),
  gap: option(LENGTH, 'the least distance between particles, and to a wall', {
    defaultText: 'a fifth of the least diameter',
  }),
  seed: option(number({ isWhole: true }), 'the same seed gives the same packing', { default: 1 }),
  cut: toggle('let the walls cut particles, as they do in a sample of a larger body'),
  separate: toggle('make each particle a region of its own'),
  order: { ...ORDER, default: 2 },
  mesh: toggle('with false, only the CAD model is made', { default: true, flag: false }),
  ...pick(GENERATE_OPTIONS, 'metric', 'gapLayers'),
  ...pick(ADAPT_OPTIONS, 'keepMetric', 'parts', 'executor', 'onSnapshot'),
  ...pick(BUILD_CAD_OPTIONS, 'unit', 'wasmUrl'),
  ...ENGINE_OPTIONS,
  tolerance: { ...ENGINE_OPTIONS.tolerance, defaultText: '0.01 at order 1, and 0.001 above it' },
};

/**
 * What to pack, and how to mesh it.
 *
 * @example
 * await pack({ spheres: { count: 51, diameter: 1 / 6 }, gap: 0.04 });
 */
export type PackOptions = OptionsOf<typeof PACK_OPTIONS>;

/**
 * What was packed.
 *
 * @example
 * console.log(report.fraction.meshed! / report.fraction.designed);
 */
export interface PackReport extends JobReport<GenerateReport['status'] | 'done'> {
  particles: Particle[];
  /** The particles' share of the box's volume. That of the mesh is of its curved cells. */
  fraction: { designed: number; meshed?: number };
  /** The mean of a aᵀ over the cylinders' axes, as its lower triangle by rows. */
  orientation?: number[];
  meshing?: GenerateReport;
}

/** OpenCascade and the mesher take minutes at this many. */
export const MOST_PARTICLES = 5000;

export function diametersOf({ diameter }: Particles): readonly [number, number] {
  return typeof diameter === 'number' ? [diameter, diameter] : diameter;
}

/** Returns the notes on unknown options. */
export function checkParticles({ spheres, cylinders }: PackOptions): string[] {
  if (!spheres && !cylinders) refuseOption('give spheres or cylinders.', 'spheres', 'cylinders');
  return Object.entries({ spheres, cylinders }).flatMap(([name, kind]) => {
    if (kind && (kind.count === undefined) === (kind.fraction === undefined))
      refuseOption(`the ${name} need either a count or a fraction.`);
    return kind ? checkOptions(PARTICLE_OPTIONS, kind, name) : [];
  });
}
