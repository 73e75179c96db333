import { CavitasError } from '../../core/error.js';
import { DEFAULT_TOLERANCE } from '../../engine/options.js';
import { validateOptions } from '../../engine/validate-options.js';
import type { BackendOptions } from '../../gpu/backend-options.js';
import { Compute } from '../../gpu/compute-context.js';
import { feetOf, metricsAt } from '../../gpu/geometry-queries.js';
import { NearestFinder, type Feet } from '../../kernel/project/nearest.js';
import { atlasOf, entityAt, type Atlas } from '../../kernel/surrogate/patches.js';
import { networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { D_U, D_V } from '../../math/bezier.js';
import { PACKED } from '../../math/symmetric.js';
import { cross, normalise } from '../../math/vector.js';
import type { Field } from '../../mesh/mesh.js';

/**
 * Where to look for closest points: by default on every face.
 *
 * @example
 * await project(geometry, points, { faces: [3, 4] });
 */
export interface ProjectOptions extends BackendOptions {
  /** Only on the faces with these tags. */
  faces?: readonly number[];
  /** Only on the curves with these tags, and on no face. */
  curves?: readonly number[];
}

/**
 * The closest points of a geometry, in the order of the points given.
 *
 * @example
 * const { points: feet, distances } = await project(geometry, points);
 */
export interface Projection {
  /** x, y, z of each. */
  points: Float64Array;
  distances: Float64Array;
  /** Of the face or curve that each is on. */
  tags: Int32Array;
  /** The unit normal of the face there, or the unit tangent of the curve. */
  directions: Float64Array;
}

/**
 * Finds the closest point of a geometry to each of some points, given as x, y, z one after another.
 *
 * @example
 * const { distances } = await project(geometry, mesh.coordinates);
 */
export async function project(
  geometry: Surrogate,
  points: ArrayLike<number>,
  options: ProjectOptions = {},
): Promise<Projection> {
  const finder = finderFor(geometry, options);
  const { projector } = finder;
  const { atlas, jet } = projector;
  const feet = await Compute.using(options, (compute) =>
    feetOf(finder, checkedPoints(points), compute),
  );
  const directions = new Float64Array(feet.points.length);
  const [du, dv] = [D_U, D_V].map((at) => jet.subarray(at, at + 3));
  const tags = feet.charts.map((chart, i) => {
    projector.evaluate(chart, feet.parameters[2 * i], feet.parameters[2 * i + 1]);
    if (chart < atlas.patchCount) cross(du, dv, directions, 3 * i);
    else directions.set(du, 3 * i);
    normalise(directions, 3 * i);
    return tagOf(atlas, chart);
  });
  return { points: feet.points, distances: feet.distances, tags, directions };
}

/**
 * How closely chords are to follow the geometry.
 *
 * @example
 * await curvatureMetric(geometry, points, { tolerance: 0.002, hmin: 0.01 });
 */
export interface CurvatureOptions extends ProjectOptions {
  /** A chord's sag as a fraction of the radius of curvature. Default 0.01. */
  tolerance?: number;
  /** The smallest size. Default: a thousandth of the face's or curve's diagonal. */
  hmin?: number;
}

/**
 * The metric that the geometry's curvature asks for at the closest point to each of some points,
 * before any gradation.
 *
 * @example
 * const metric = await curvatureMetric(geometry, surface.coordinates, { tolerance: 0.005 });
 */
export async function curvatureMetric(
  geometry: Surrogate,
  points: ArrayLike<number>,
  options: CurvatureOptions = {},
): Promise<Field> {
  validateOptions(options);
  const { tolerance = DEFAULT_TOLERANCE, hmin } = options;
  if (typeof tolerance !== 'number')
    throw new CavitasError('invalid-option', 'tolerance must be a number here.');
  const finder = finderFor(geometry, options);
  const values = await Compute.using(options, async (compute) => {
    const feet: Feet = await feetOf(finder, checkedPoints(points), compute);
    return metricsAt(finder.projector.atlas, feet, { tolerance, hmin }, compute);
  });
  return { at: 'nodes', kind: 'symmetric', components: PACKED, values };
}

function tagOf(atlas: Atlas, chart: number): number {
  return entityAt(atlas, atlas.entityOfChart[chart]).tag;
}

/** A surrogate never changes, so its atlas and its last tree serve the next call too. */
const prepared = new WeakMap<Surrogate, { atlas: Atlas; choice: string; finder: NearestFinder }>();

function finderFor(geometry: Surrogate, { faces, curves }: ProjectOptions): NearestFinder {
  const network = networkOf(geometry);
  const choice = JSON.stringify([faces, curves]);
  const last = prepared.get(geometry);
  if (last?.choice === choice) return last.finder;
  if (faces && curves) throw new CavitasError('invalid-option', 'give faces or curves, not both.');
  const atlas = last?.atlas ?? atlasOf(network);
  const isOnCurves = curves !== undefined || atlas.patchCount === 0;
  const wanted = curves ?? faces;
  const held = new Set((isOnCurves ? network.curves : network.faces).map(({ tag }) => tag));
  const unknown = wanted?.find((tag) => !held.has(tag));
  if (unknown !== undefined || wanted?.length === 0) {
    throw new CavitasError(
      'invalid-option',
      `the geometry has no ${curves ? 'curve' : 'face'} with the tag ${unknown}.`,
    );
  }
  const tags = wanted ? new Set(wanted) : held;
  const charts = Uint32Array.from(atlas.entityOfChart.keys()).filter(
    (chart) => chart >= atlas.patchCount === isOnCurves && tags.has(tagOf(atlas, chart)),
  );
  const finder = new NearestFinder(atlas, charts);
  prepared.set(geometry, { atlas, choice, finder });
  return finder;
}

function checkedPoints(points: ArrayLike<number>): Float64Array {
  const checked = points instanceof Float64Array ? points : Float64Array.from(points);
  const bad = checked.findIndex((value) => !Number.isFinite(value));
  if (checked.length % 3 === 0 && bad < 0) return checked;
  const fault =
    bad < 0
      ? `there are ${checked.length} numbers`
      : `point ${Math.floor(bad / 3) + 1} has ${checked[bad]}`;
  throw new CavitasError('invalid-option', `points are three finite numbers each, but ${fault}.`);
}
