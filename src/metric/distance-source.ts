import { closestPointsOf } from '../gpu/geometry-queries.js';
import type { NearestFinder } from '../kernel/project/nearest.js';
import { Curvature, sizesToMetric } from '../kernel/surrogate/curvature.js';
import { D_U, D_V } from '../math/bezier.js';
import { addOuter } from '../math/symmetric.js';
import { copy, cross, dot, normalise } from '../math/vector.js';
import type { Space } from '../mesh/simplices.js';
import type { MetricDomain } from './domain.js';
import type { FrontLaw, Law, Resolved, TrailingLaw, WallLaw } from './origin.js';
import type { MetricSource } from './source.js';

/**
 * A straight edge along a curved wall is at most this times the root of its layer's height and
 * radius. A longer one would cut through its own layer.
 */
const CHORD = 1.2;
/** Curved triangles bend with their layer, so they may turn by this angle however thin they are. */
const ARC = 0.2;

/** Gives the tensor at a point whose foot is on `patch`. The finder's projector holds that foot. */
type DistanceTensor = (
  point: Float64Array,
  patch: number,
  distance: number,
  out: Float64Array,
) => void;

/** A metric that depends on the closest point of some patches. The backend finds the nodes' own. */
export async function distanceSource(
  { background: { mesh }, context }: MetricDomain,
  finder: NearestFinder,
  law: Law,
): Promise<Resolved> {
  const closest = await closestPointsOf(finder, mesh.points, context);
  const { projector, tree } = finder;
  const shape = shapeOf(finder, law, mesh.space);
  const node = new Float64Array(3);
  return {
    origin: { kind: 'distance', network: projector.patches.network, patchIds: tree.items, law },
    varies: true,
    atNode(i, out) {
      copy(mesh.points, 3 * i, node, 0);
      copy(closest.points, 3 * i, projector.foot, 0);
      const { patchIds, parameters, distances } = closest;
      projector.evaluate(patchIds[i], parameters[2 * i], parameters[2 * i + 1]);
      shape(node, patchIds[i], distances[i], out);
    },
    atPoint: byDistance(finder, law, mesh.space),
  };
}

export function byDistance(finder: NearestFinder, law: Law, space: Space): MetricSource['atPoint'] {
  const shape = shapeOf(finder, law, space);
  return (point, near, out) => {
    const patch = finder.find(point, 0);
    shape(point, patch, finder.distance, out);
    return near;
  };
}

function shapeOf(finder: NearestFinder, law: Law, space: Space): DistanceTensor {
  let shape: DistanceTensor;
  if (law.kind === 'wall') shape = layerShape(finder, law);
  else shape = law.kind === 'front' ? bandShape(finder, law) : trailingShape(finder, law, space);
  if (space !== 'plane') return shape;
  return (point, patch, distance, out) => {
    shape(point, patch, distance, out);
    out[3] = out[4] = 0;
    out[5] = 1;
  };
}

function layerShape(
  finder: NearestFinder,
  { firstHeight, growth, size, followsWalls }: WallLaw,
): DistanceTensor {
  const { jet, patches } = finder.projector;
  const [alongU, alongV] = [jet.subarray(D_U), jet.subarray(D_V)];
  const curvature = new Curvature();
  const normal = new Float64Array(3);
  return (_, patch, distance, out) => {
    const height = Math.min(size, firstHeight + Math.log(growth) * distance);
    const chord = (bend: number): number => {
      const radius = 1 / bend + distance;
      const longest = followsWalls ? ARC * radius : CHORD * Math.sqrt(height * radius);
      return Math.min(size, Math.max(height, longest));
    };
    if (patch >= patches.triangleCount) {
      curvature.ofCurve(jet);
      return sizesToMetric(chord(curvature.greater), height, curvature.direction, out);
    }
    curvature.ofSurface(jet);
    const around = chord(curvature.greater);
    sizesToMetric(chord(curvature.lesser), around, curvature.direction, out);
    cross(alongU, alongV, normal);
    normalise(normal);
    addOuter(out, height ** -2 - around ** -2, normal);
  };
}

function trailingShape(finder: NearestFinder, law: TrailingLaw, space: Space): DistanceTensor {
  const along = new Float64Array(3);
  return (_, patch, distance, out) => {
    const first = law.widening * law.widths[patch];
    const across = Math.min(law.size, first + Math.log(law.growth) * distance);
    copy(finder.projector.patches.directions, 3 * patch, along, 0);
    sizesToMetric(space === 'plane' ? across : law.size, across, along, out);
  };
}

function bandShape(finder: NearestFinder, law: FrontLaw): DistanceTensor {
  const { across, along, width, growth, size, normals, travels } = law;
  const normal = new Float64Array(3);
  return (point, patch, gap, out) => {
    copy(normals, 3 * patch, normal, 0);
    const side = Math.sign(dot(point, 0, normal, 0) - dot(finder.projector.foot, 0, normal, 0));
    const beyond = Math.max(0, gap - width / 2 - Math.max(0, side * travels[patch]));
    const grown = (first: number): number =>
      Math.min(first + Math.log(growth) * beyond, Math.max(size, first));
    sizesToMetric(grown(across), grown(along), normal, out);
  };
}
