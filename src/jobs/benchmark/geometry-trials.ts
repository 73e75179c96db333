// The trials of the kernels that read cubic patches: here, those of the specimen's boundary.
import { curvatureMetrics } from '../../cpu/curvature.js';
import type { Operator } from '../../cpu/operator.js';
import { jetsOnDevice, metricsOnDevice, nearestOnDevice } from '../../gpu/geometry.js';
import type { Session } from '../../gpu/session.js';
import { NearestFinder, type Sites } from '../../kernel/project/nearest.js';
import { Projector } from '../../kernel/project/projector.js';
import type { Atlas } from '../../kernel/surrogate/patches.js';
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

function sitesOn({ patchCount }: Atlas, perPatch: number): Sites {
  const charts = new Int32Array(patchCount * perPatch).map((_, site) => site / perPatch);
  const parameters = new Float64Array(2 * charts.length);
  for (let at = 0; at < parameters.length; at += 2) {
    const [u, v] = [scatter(at), scatter(at + 1)];
    parameters.set(u + v > 1 ? [1 - u, 1 - v] : [u, v], at);
  }
  return { charts, parameters };
}

function jetsOnHost(atlas: Atlas, { charts, parameters }: Sites, jets: Float64Array): Float64Array {
  const projector = new Projector(atlas);
  for (let site = 0; site < charts.length; site++) {
    projector.evaluate(charts[site], parameters[2 * site], parameters[2 * site + 1]);
    jets.set(projector.jet, JET_LENGTH * site);
  }
  return jets;
}

export function evaluationTrial(session: Session, { mesh: { atlas } }: Operator): Trial {
  const sites = sitesOn(atlas, SITES_PER_PATCH);
  const jets = new Float64Array(JET_LENGTH * sites.charts.length);
  return {
    unit: 'points',
    count: sites.charts.length,
    onDevice: () => jetsOnDevice(session, atlas, sites),
    onHost: () => jetsOnHost(atlas, sites, jets),
    errorOf: largestDifference,
    tolerance: 1e-5,
  };
}

export function projectionTrial(session: Session, { mesh: { atlas } }: Operator): Trial {
  const sites = sitesOn(atlas, PROJECTIONS_PER_PATCH);
  const count = sites.charts.length;
  const jets = jetsOnHost(atlas, sites, new Float64Array(JET_LENGTH * count));
  const points = new Float64Array(3 * count).map((_, at) => {
    const [site, axis] = [Math.floor(at / 3), at % 3];
    const foot =
      atlas.anchors[3 * sites.charts[site] + axis] + jets[JET_LENGTH * site + POINT + axis];
    return foot + MOST_OFFSET * (2 * scatter(2 * count + at) - 1);
  });
  const finder = new NearestFinder(
    atlas,
    new Uint32Array(atlas.patchCount).map((_, patch) => patch),
  );
  return {
    unit: 'points',
    count,
    onDevice: async () => (await nearestOnDevice(session, atlas, finder.tree, points)).distances,
    onHost: () => finder.findAll(points).distances,
    errorOf: largestDifference,
    tolerance: 1e-5,
  };
}

export function curvatureTrial(session: Session, { mesh: { atlas } }: Operator): Trial {
  const sites = sitesOn(atlas, SITES_PER_PATCH);
  const sag = { tolerance: DEFAULT_TOLERANCE };
  return {
    unit: 'points',
    count: sites.charts.length,
    onDevice: () => metricsOnDevice(session, atlas, sites, sag),
    onHost: () => curvatureMetrics(atlas, sites, sag),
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
