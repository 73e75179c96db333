// The trials of the kernels that read cubic patches: here, those of the specimen's boundary.
import { curvatureMetrics } from '../../cpu/curvature.js';
import type { Operator } from '../../cpu/operator.js';
import { jetsOnDevice, metricsOnDevice, nearestOnDevice } from '../../gpu/geometry.js';
import type { Session } from '../../gpu/session.js';
import { NearestFinder, type Sites } from '../../kernel/project/nearest.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Patches } from '../../kernel/surrogate/patches.js';
import { JET_LENGTH, POINT } from '../../math/bezier.js';
import { PACKED } from '../../math/symmetric.js';
import { DEFAULT_TOLERANCE } from '../../metric/options.js';
import { scatter } from './specimen.js';
import { largestDifference, type Trial } from './trial.js';

const SITES_PER_PATCH = 16;
/** A projection costs as much as dozens of evaluations. */
const PROJECTIONS_PER_PATCH = 6;
/** How far from the surface a point may be along each axis, where the block's side is 1. */
const MOST_OFFSET = 1e-3;

function sitesOn({ triangleCount }: Patches, perPatch: number): Sites {
  const patchIds = new Int32Array(triangleCount * perPatch).map((_, site) => site / perPatch);
  const parameters = new Float64Array(2 * patchIds.length);
  for (let at = 0; at < parameters.length; at += 2) {
    const [u, v] = [scatter(at), scatter(at + 1)];
    parameters.set(u + v > 1 ? [1 - u, 1 - v] : [u, v], at);
  }
  return { patchIds, parameters };
}

function jetsOnHost(
  patches: Patches,
  { patchIds, parameters }: Sites,
  jets: Float64Array,
): Float64Array {
  const projector = new Projector(patches);
  for (let site = 0; site < patchIds.length; site++) {
    projector.evaluate(patchIds[site], parameters[2 * site], parameters[2 * site + 1]);
    jets.set(projector.jet, JET_LENGTH * site);
  }
  return jets;
}

export function evaluationTrial(session: Session, { mesh: { patches } }: Operator): Trial {
  const sites = sitesOn(patches, SITES_PER_PATCH);
  const jets = new Float64Array(JET_LENGTH * sites.patchIds.length);
  return {
    unit: 'points',
    count: sites.patchIds.length,
    onDevice: () => jetsOnDevice(session, patches, sites),
    onHost: () => jetsOnHost(patches, sites, jets),
    errorOf: largestDifference,
    tolerance: 1e-5,
  };
}

export function projectionTrial(session: Session, { mesh: { patches } }: Operator): Trial {
  const sites = sitesOn(patches, PROJECTIONS_PER_PATCH);
  const count = sites.patchIds.length;
  const jets = jetsOnHost(patches, sites, new Float64Array(JET_LENGTH * count));
  const points = new Float64Array(3 * count).map((_, at) => {
    const [site, axis] = [Math.floor(at / 3), at % 3];
    const foot =
      patches.anchors[3 * sites.patchIds[site] + axis] + jets[JET_LENGTH * site + POINT + axis];
    return foot + MOST_OFFSET * (2 * scatter(2 * count + at) - 1);
  });
  const triangles = new Uint32Array(patches.triangleCount).map((_, patch) => patch);
  const finder = new NearestFinder(patches, triangles);
  return {
    unit: 'points',
    count,
    onDevice: async () => (await nearestOnDevice(session, patches, finder.tree, points)).distances,
    onHost: () => finder.findAll(points).distances,
    errorOf: largestDifference,
    tolerance: 1e-5,
  };
}

export function curvatureTrial(session: Session, { mesh: { patches } }: Operator): Trial {
  const sites = sitesOn(patches, SITES_PER_PATCH);
  const sag = { tolerance: DEFAULT_TOLERANCE };
  return {
    unit: 'points',
    count: sites.patchIds.length,
    onDevice: () => metricsOnDevice(session, patches, sites, sag),
    onHost: () => curvatureMetrics(patches, sites, sag),
    errorOf(found, wanted) {
      let worst = 0;
      for (let at = 0; at < wanted.length; at += PACKED) {
        const metric = wanted.subarray(at, at + PACKED);
        const difference = largestDifference(found.subarray(at, at + PACKED), metric);
        worst = Math.max(worst, difference / Math.max(...metric));
      }
      return worst;
    },
    tolerance: 0.01,
  };
}
