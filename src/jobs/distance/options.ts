import { option, required, type OptionsOf } from '../../core/options.js';
import { SOME_TAGS } from '../../core/schema.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';

export const DISTANCE_OPTIONS = {
  walls: required(
    option(SOME_TAGS, 'the boundaries to measure from, by tag or by name', { flag: 'wall' }),
  ),
  ...COMPUTE_OPTIONS,
};

/**
 * Which boundaries are walls.
 *
 * @example
 * await wallDistance(mesh, { walls: ['wing', 'fuselage'], backend: 'gpu' });
 */
export type DistanceOptions = OptionsOf<typeof DISTANCE_OPTIONS>;
