import { choice } from './schema.js';

const MILLIMETRES_IN_UNIT = {
  nm: 1e-6,
  uin: 25.4e-6,
  um: 1e-3,
  mil: 0.0254,
  mm: 1,
  cm: 10,
  in: 25.4,
  dm: 100,
  ft: 304.8,
  yd: 914.4,
  m: 1000,
  km: 1e6,
  mi: 1609344,
} as const;

/**
 * A unit of length. `mil` is a thousandth of an inch, and `uin` a millionth.
 *
 * @example
 * const unit: LengthUnit = 'mm';
 */
export type LengthUnit = keyof typeof MILLIMETRES_IN_UNIT;

const LENGTH_UNITS = Object.keys(MILLIMETRES_IN_UNIT) as LengthUnit[];

export const UNIT = choice(LENGTH_UNITS, 'unit');

export function millimetresIn(unit: LengthUnit): number {
  return MILLIMETRES_IN_UNIT[unit];
}

/** Files round their conversion factors, so a near match counts. */
export function unitOfMillimetres(millimetres: number): LengthUnit | undefined {
  return LENGTH_UNITS.find((unit) => Math.abs(millimetres / millimetresIn(unit) - 1) < 1e-5);
}
