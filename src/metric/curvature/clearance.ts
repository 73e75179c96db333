import { Projector } from '../../kernel/project/projector.js';
import { Curvature, smallestSize, type Sag } from '../../kernel/surrogate/curvature.js';
import { patchTreeOf, type Atlas } from '../../kernel/surrogate/patches.js';
import { D_U, D_V, PATCH_OFFSETS, POINT } from '../../math/bezier.js';
import { PACKED, Spectrum } from '../../math/symmetric.js';
import { addScaled, copy, cross, dot, normalise, UP } from '../../math/vector.js';

/** The gap is at least this many sags of the longest unit edge; more where it may hold the cells. */
const SAGS = { onCad: 2, ofFacets: 4, ofOutlines: 8 };
/** A mesh's own facets do not cross, so a few halvings of them keep any wall's thickness. */
const FINEST_SHARE = 1 / 4;

/**
 * Refines the metrics at the charts' middles where a chord would sag through the wall opposite, as
 * on a thin cambered blade. No cell lies between such walls, so no cell's sign would notice.
 */
export function keepClear(
  atlas: Atlas,
  sag: Sag,
  firstOwnPatch: number,
  metrics: Float64Array,
): void {
  const { patchCount, chartCount, network, entityOfChart, offsets } = atlas;
  const isPlanar = patchCount === 0;
  const walls = new Uint32Array(isPlanar ? chartCount : patchCount).map((_, chart) => chart);
  const tree = patchTreeOf(atlas);
  const projector = new Projector(atlas);
  const { jet } = projector;
  const curvature = new Curvature();
  const spectrum = new Spectrum();
  const [middle, normal, toward] = Array.from({ length: 3 }, () => new Float64Array(3));
  const faceOf = (chart: number): { body: number; tolerance: number } =>
    network.faces[entityOfChart[chart]] ?? { body: 0, tolerance: 0 };

  const radii = Float64Array.from(walls, (chart) => {
    const at = PATCH_OFFSETS * chart;
    const longest = Math.max(dot(offsets, at, offsets, at), dot(offsets, at + 3, offsets, at + 3));
    return Math.sqrt(longest) + atlas.bulges[chart];
  });
  /** Whether the normal through the middle misses a chart. */
  const isAside = (chart: number): boolean => {
    copy(atlas.anchors, 3 * chart, toward, 0);
    addScaled(toward, 0, -1, middle, 0);
    return dot(toward, 0, toward, 0) - dot(toward, 0, normal, 0) ** 2 > radii[chart] ** 2;
  };

  for (const chart of walls) {
    if (!atlas.isCurved[chart]) continue;
    projector.evaluate(chart, isPlanar ? 1 / 2 : 1 / 3, 1 / 3);
    if (isPlanar) curvature.ofCurve(jet);
    else curvature.ofSurface(jet);
    copy(atlas.anchors, 3 * chart, middle, 0);
    addScaled(middle, 0, 1, jet, POINT);
    cross(jet.subarray(D_U), isPlanar ? UP : jet.subarray(D_V), normal);
    normalise(normal);
    spectrum.decompose(metrics, PACKED * chart);
    const size = Math.max(...spectrum.values) ** -0.5;
    const isOwn = isPlanar || chart >= firstOwnPatch;
    const depth =
      (SAGS[isPlanar ? 'ofOutlines' : isOwn ? 'ofFacets' : 'onCad'] *
        size *
        size *
        curvature.greater) /
      4;

    const { body, tolerance } = faceOf(chart);
    let gap = depth;
    tree.nearest(
      middle,
      (other) => {
        if (other === chart || isAside(other) || faceOf(other).body !== body) return gap;
        const distance = projector.closestOn(other, middle);
        copy(projector.foot, 0, toward, 0);
        addScaled(toward, 0, -1, middle, 0);
        // A neighbour's nearest point lies beside the middle, and a wall opposite lies over it.
        const isOpposite = Math.abs(dot(toward, 0, normal, 0)) > 0.95 * distance;
        if (isOpposite && distance > 10 * tolerance) gap = Math.min(gap, distance);
        return gap;
      },
      depth,
    );

    const own = isOwn && !isPlanar ? FINEST_SHARE * radii[chart] : 0;
    const least = Math.max(own, smallestSize(atlas, entityOfChart[chart], sag));
    const scale = Math.min(depth / gap, (size / least) ** 2);
    for (let k = 0; k < PACKED && scale > 1; k++) metrics[PACKED * chart + k] *= scale;
  }
}
