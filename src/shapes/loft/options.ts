import { option, type OptionsOf } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { number } from '../../core/schema.js';
import { BUILD_CAD_OPTIONS } from '../../kernel/occt/options.js';
import type { Vector } from '../../math/vector.js';

export const LOFT_OPTIONS = {
  points: option(
    number({ from: 8, upTo: 256, isWhole: true }, 'count'),
    'how many points to resample each contour at',
    { defaultText: '16 to 64, as its shape needs' },
  ),
  ...BUILD_CAD_OPTIONS,
};
/**
 * How to loft.
 *
 * @example
 * await loft(contours, { unit: 'mm', points: 24 });
 */
export type LoftOptions = OptionsOf<typeof LOFT_OPTIONS>;

/**
 * What was lofted. Contours are numbered from 1, as they were given.
 *
 * @example
 * for (const { name, area } of report.ends) console.log(name, flowRate / area);
 */
export interface LoftReport extends JobReport {
  /** The contours of each stretch with no fork in it. */
  branches: number[][];
  /** The first is the `inlet`. Normals point out of the solid. */
  ends: { name: string; contour: number; centre: Vector; normal: Vector; area: number }[];
  solids: number;
  area: number;
  volume: number;
}
