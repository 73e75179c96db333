import { CavitasError } from '../../core/error.js';
import type { AdaptOptions } from '../../engine/options.js';
import type { GenerateOptions, GenerateReport } from '../../jobs/generate/options.js';
import type { ConstructionOptions } from '../../kernel/occt/unite.js';
import type { Particle } from './particle.js';

/**
 * Particles of one kind: so many, or enough for a share of the box's volume.
 *
 * @example
 * const fibres: Particles = { fraction: 0.1, diameter: 0.085, length: 0.425 };
 */
export interface Particles {
  count?: number;
  fraction?: number;
  /** One, or the two that it is drawn evenly between. */
  diameter: number | readonly [number, number];
  /** Of a cylinder. Default: five diameters. */
  length?: number;
  /** Of a cylinder. Default: any direction, all being as likely. */
  axis?: readonly number[];
}

/**
 * What to pack, and how to mesh it.
 *
 * @example
 * await pack({ spheres: { count: 51, diameter: 1 / 6 }, gap: 0.04, seed: 7 });
 */
export interface PackOptions
  extends
    Omit<AdaptOptions, 'metric' | 'geometry' | 'freeze' | 'featureAngle'>,
    Pick<GenerateOptions, 'metric' | 'gapLayers'>,
    Pick<ConstructionOptions, 'unit' | 'wasmUrl'> {
  spheres?: Omit<Particles, 'length' | 'axis'>;
  cylinders?: Particles;
  /** Its sides, from the origin. Default: the unit cube. */
  box?: readonly number[];
  /** The least distance between particles, and to a wall. Default: a fifth of the least diameter. */
  gap?: number;
  /** The same seed gives the same packing. Default 1. */
  seed?: number;
  /** Whether the walls may cut particles, as they do in a sample of a larger body. */
  cut?: boolean;
  /** Makes each particle a region of its own. */
  separate?: boolean;
  /** Of the elements. Default 2. */
  order?: number;
  /** With false, there is only the CAD model. */
  mesh?: boolean;
}

/**
 * What was packed.
 *
 * @example
 * console.log(report.fraction.meshed! / report.fraction.designed);
 */
export interface PackReport {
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

export function validatePacking(options: PackOptions): void {
  const demand = (isRight: boolean, message: string): void => {
    if (!isRight) throw new CavitasError('invalid-option', `${message}.`);
  };
  const isPositive = (value: unknown): boolean => Number.isFinite(value) && (value as number) > 0;
  const { spheres, cylinders, box = [1, 1, 1], gap = 1, seed = 1 } = options ?? {};
  demand(Boolean(spheres ?? cylinders), 'give --spheres or --cylinders (spheres, cylinders)');
  demand(
    box?.length === 3 && box.every(isPositive),
    `the box must have three sides above 0, not ${box}`,
  );
  demand(isPositive(gap), `the gap must be above 0, not ${gap}`);
  demand(Number.isSafeInteger(seed), `the seed must be a whole number, not ${seed}`);
  for (const [name, kind] of Object.entries<Particles | undefined>({ spheres, cylinders })) {
    if (!kind) continue;
    const { count = 1, fraction = 0.5, length = 1, axis = [0, 0, 1] } = kind;
    const range = diametersOf(kind);
    demand(
      (kind.count === undefined) !== (kind.fraction === undefined),
      `the ${name} need either a count or a fraction`,
    );
    demand(
      Number.isInteger(count) && count > 0,
      `the count of ${name} must be a whole number above 0, not ${count}`,
    );
    demand(
      fraction > 0 && fraction < 1,
      `the fraction of ${name} must be between 0 and 1, not ${fraction}`,
    );
    demand(
      range?.length === 2 && range.every(isPositive) && range[0] <= range[1],
      `the ${name} need a diameter above 0, or the least and the greatest, not ${kind.diameter}`,
    );
    demand(isPositive(length), `the length must be above 0, not ${length}`);
    demand(
      axis?.length === 3 && isPositive(Math.hypot(...axis)),
      `the axis must be three numbers that are not all 0, not ${axis}`,
    );
  }
}
