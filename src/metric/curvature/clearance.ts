import { Projector } from '../../kernel/project/projector.js';
import { Curvature, smallestSize, type Sag } from '../../kernel/surrogate/curvature.js';
import { patchTreeOf, type Patches } from '../../kernel/surrogate/patches.js';
import { D_U, D_V, PATCH_OFFSETS, POINT } from '../../math/bezier.js';
import { PACKED, Spectrum } from '../../math/symmetric.js';
import { addScaled, copy, cross, dot, normalise, UP } from '../../math/vector.js';

/** The gap is at least this many sags of the longest unit edge; more where it may hold the cells. */
const SAGS = { onCad: 2, ofFacets: 4, ofOutlines: 8 };
/** A mesh's own facets do not cross, so a few halvings of them keep any wall's thickness. */
const FINEST_SHARE = 1 / 4;

/**
 * Refines the metrics at the patches' middles where a chord would sag through the wall opposite, as
 * on a thin cambered blade. No cell lies between such walls, so no cell's sign would notice.
 */
export function keepClear(
  patches: Patches,
  sag: Sag,
  firstOwnPatch: number,
  metrics: Float64Array,
): void {
  const { triangleCount, patchCount, network, entityOfPatch } = patches;
  const isPlanar = triangleCount === 0;
  const walls = new Uint32Array(isPlanar ? patchCount : triangleCount).map((_, patch) => patch);
  const tree = patchTreeOf(patches);
  const projector = new Projector(patches);
  const { jet } = projector;
  const curvature = new Curvature();
  const spectrum = new Spectrum();
  const [middle, normal, toward] = Array.from({ length: 3 }, () => new Float64Array(3));
  const faceOf = (patch: number): { body: number; tolerance: number } =>
    network.faces[entityOfPatch[patch]] ?? { body: 0, tolerance: 0 };

  const { bulges } = patches;
  const radii = Float64Array.from(walls, (patch) => longestSpoke(patches, patch) + bulges[patch]);
  /** Whether the normal through the middle misses a patch. */
  const isAside = (patch: number): boolean => {
    copy(patches.anchors, 3 * patch, toward, 0);
    addScaled(toward, 0, -1, middle, 0);
    return dot(toward, 0, toward, 0) - dot(toward, 0, normal, 0) ** 2 > radii[patch] ** 2;
  };

  for (const patch of walls) {
    if (!patches.isCurved[patch]) continue;
    projector.evaluate(patch, isPlanar ? 1 / 2 : 1 / 3, 1 / 3);
    if (isPlanar) curvature.ofCurve(jet);
    else curvature.ofSurface(jet);
    copy(patches.anchors, 3 * patch, middle, 0);
    addScaled(middle, 0, 1, jet, POINT);
    cross(jet.subarray(D_U), isPlanar ? UP : jet.subarray(D_V), normal);
    normalise(normal);
    spectrum.decompose(metrics, PACKED * patch);
    const size = Math.max(...spectrum.values) ** -0.5;
    const isOwn = isPlanar || patch >= firstOwnPatch;
    const sags = isPlanar ? SAGS.ofOutlines : SAGS[isOwn ? 'ofFacets' : 'onCad'];
    const depth = (sags * size * size * curvature.greater) / 4;

    const { body, tolerance } = faceOf(patch);
    let gap = depth;
    const visit = (other: number): number => {
      if (other === patch || isAside(other) || faceOf(other).body !== body) return gap;
      const distance = projector.closestOn(other, middle);
      copy(projector.foot, 0, toward, 0);
      addScaled(toward, 0, -1, middle, 0);
      // A neighbour's nearest point lies beside the middle, and a wall opposite lies over it.
      const isOpposite = Math.abs(dot(toward, 0, normal, 0)) > 0.95 * distance;
      if (isOpposite && distance > 10 * tolerance) gap = Math.min(gap, distance);
      return gap;
    };
    tree.nearest(middle, visit, depth);

    const own = isOwn && !isPlanar ? FINEST_SHARE * radii[patch] : 0;
    const least = Math.max(own, smallestSize(patches, entityOfPatch[patch], sag));
    const scale = Math.min(depth / gap, (size / least) ** 2);
    for (let k = 0; k < PACKED && scale > 1; k++) metrics[PACKED * patch + k] *= scale;
  }
}

/** The longer of a patch's straight sides from its anchor. */
export function longestSpoke({ offsets }: Patches, patch: number): number {
  const at = PATCH_OFFSETS * patch;
  return Math.sqrt(Math.max(dot(offsets, at, offsets, at), dot(offsets, at + 3, offsets, at + 3)));
}
