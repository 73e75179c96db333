import { option, required, type OptionsOf } from '../../core/options.js';
import { COUNT, number } from '../../core/schema.js';

const TIME = number({}, 'time');

export const EXTRUDE_OPTIONS = {
  from: option(TIME, 'the time at which the mesh starts', { default: 0 }),
  to: option(TIME, 'the time at which it ends', { default: 1 }),
  steps: option(COUNT, 'how many equal slabs of cells to make', { default: 1 }),
};

/**
 * The span of time to extrude over.
 *
 * @example
 * extrude(mesh, { from: 0, to: 0.02, steps: 4 });
 */
export type ExtrudeOptions = OptionsOf<typeof EXTRUDE_OPTIONS>;

export const SLICE_OPTIONS = { time: required(option(TIME, 'the time to cut at')) };
