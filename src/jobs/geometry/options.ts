import { opaque, option, type OptionsOf } from '../../core/options.js';
import { LENGTH } from '../../core/schema.js';
import { COMPUTE_OPTIONS } from '../../gpu/compute-context.js';
import { DEFAULT_TOLERANCE, SAG } from '../../metric/options.js';

export const PROJECT_OPTIONS = {
  faces: opaque<readonly number[]>('look only on the faces with these tags'),
  curves: opaque<readonly number[]>('look only on the curves with these tags, and on no face'),
  ...COMPUTE_OPTIONS,
};

export const CURVATURE_OPTIONS = {
  ...PROJECT_OPTIONS,
  tolerance: option(SAG, "a chord's sag as a fraction of the radius of curvature", {
    default: DEFAULT_TOLERANCE,
  }),
  hmin: option(LENGTH, 'the smallest size', {
    defaultText: "a thousandth of the face's or curve's diagonal",
  }),
};
/**
 * Where to look for closest points: by default on every face.
 *
 * @example
 * await project(geometry, points, { faces: [3, 4] });
 */
export type ProjectOptions = OptionsOf<typeof PROJECT_OPTIONS>;

/**
 * How closely chords are to follow the geometry.
 *
 * @example
 * await curvatureMetric(geometry, points, { tolerance: 0.002, hmin: 0.01 });
 */
export type CurvatureOptions = OptionsOf<typeof CURVATURE_OPTIONS>;
