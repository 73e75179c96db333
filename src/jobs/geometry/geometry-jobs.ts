import { CavitasError } from '../../core/error.js';
import { withDefaults } from '../../core/options.js';
import type { JobReport } from '../../core/report.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import { closestPointsOf, metricsAt } from '../../gpu/geometry-queries.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { entityAt, patchesOf, type Patches } from '../../kernel/surrogate/patches.js';
import { networkOf, type Surrogate } from '../../kernel/surrogate/surrogate.js';
import { D_U, D_V } from '../../math/bezier.js';
import { PACKED } from '../../math/symmetric.js';
import { cross, normalise } from '../../math/vector.js';
import type { Field } from '../../mesh/mesh.js';
import { CURVATURE_OPTIONS, PROJECT_OPTIONS } from './options.js';
import type { CurvatureOptions, ProjectOptions } from './options.js';

/**
 * The closest points of a geometry, in the order of the points given.
 *
 * @example
 * const { points: closest, distances } = await project(geometry, points);
 */
export interface Projection {
  /** x, y, z of each. */
  points: Float64Array;
  distances: Float64Array;
  /** Of the face or curve that each is on. */
  tags: Int32Array;
  /** The unit normal of the face there, or the unit tangent of the curve. */
  directions: Float64Array;
  report: JobReport<'done'>;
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
  const { patches, jet } = projector;
  return ComputeContext.using(PROJECT_OPTIONS, options, async (context) => {
    const closest = await closestPointsOf(finder, checkedPoints(points), context);
    const directions = new Float64Array(closest.points.length);
    const [du, dv] = [D_U, D_V].map((at) => jet.subarray(at, at + 3));
    const tags = closest.patchIds.map((patch, i) => {
      projector.evaluate(patch, closest.parameters[2 * i], closest.parameters[2 * i + 1]);
      if (patch < patches.triangleCount) cross(du, dv, directions, 3 * i);
      else directions.set(du, 3 * i);
      normalise(directions, 3 * i);
      return tagOf(patches, patch);
    });
    const report = context.report('done');
    return { points: closest.points, distances: closest.distances, tags, directions, report };
  });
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
): Promise<Field & { report: JobReport<'done'> }> {
  const finder = finderFor(geometry, options);
  return ComputeContext.using(CURVATURE_OPTIONS, options, async (context) => {
    const { tolerance, hmin } = withDefaults(CURVATURE_OPTIONS, options);
    const closest = await closestPointsOf(finder, checkedPoints(points), context);
    const values = await metricsAt(finder.projector.patches, closest, { tolerance, hmin }, context);
    const field: Field = { at: 'nodes', kind: 'symmetric', components: PACKED, values };
    return { ...field, report: context.report('done') };
  });
}

function tagOf(patches: Patches, patch: number): number {
  return entityAt(patches, patches.entityOfPatch[patch]).tag;
}

/** A surrogate never changes, so its patches and its last tree serve the next call too. */
const prepared = new WeakMap<
  Surrogate,
  { patches: Patches; choice: string; finder: NearestFinder }
>();

function finderFor(geometry: Surrogate, { faces, curves }: ProjectOptions): NearestFinder {
  const network = networkOf(geometry);
  const choice = JSON.stringify([faces, curves]);
  const last = prepared.get(geometry);
  if (last?.choice === choice) return last.finder;
  if (faces && curves) throw new CavitasError('invalid-option', 'give faces or curves, not both.');
  const patches = last?.patches ?? patchesOf(network);
  const isOnCurves = curves !== undefined || patches.triangleCount === 0;
  const wanted = curves ?? faces;
  const held = new Set((isOnCurves ? network.curves : network.faces).map(({ tag }) => tag));
  const unknown = wanted?.find((tag) => !held.has(tag));
  if (unknown !== undefined || wanted?.length === 0) {
    const message = `the geometry has no ${curves ? 'curve' : 'face'} with the tag ${unknown}.`;
    throw new CavitasError('invalid-option', message);
  }
  const tags = wanted ? new Set(wanted) : held;
  const patchIds = Uint32Array.from(patches.entityOfPatch.keys()).filter(
    (patch) => patch >= patches.triangleCount === isOnCurves && tags.has(tagOf(patches, patch)),
  );
  const finder = new NearestFinder(patches, patchIds);
  prepared.set(geometry, { patches, choice, finder });
  return finder;
}

function checkedPoints(points: ArrayLike<number>): Float64Array {
  const checked = points instanceof Float64Array ? points : Float64Array.from(points);
  const bad = checked.findIndex((value) => !Number.isFinite(value));
  if (checked.length % 3 === 0 && bad < 0) return checked;
  const point = `point ${Math.floor(bad / 3) + 1} has ${checked[bad]}`;
  const fault = bad < 0 ? `there are ${checked.length} numbers` : point;
  throw new CavitasError('invalid-option', `points are three finite numbers each, but ${fault}.`);
}
