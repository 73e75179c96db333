import type { Features } from '../../mesh/features/features.js';
import type { Flats } from '../../mesh/features/flats.js';
import type { Strata, Stratum } from '../../mesh/features/strata.js';
import { patchesFromFeatures } from '../surrogate/from-facets/network-from-facets.js';
import { emptyNetwork } from '../surrogate/network.js';
import { patchesOf, type Patches } from '../surrogate/patches.js';

/** A mesh's features, and the patch of the geometry that each of their simplices lies on. */
export interface Classification {
  features: Pick<Features, 'triangles' | 'edges' | 'isCorner'>;
  patches: Patches;
  patchOfTriangle: ArrayLike<number>;
  patchOfEdge: ArrayLike<number>;
  /** The patches from this one on are curved from the mesh itself, and so are noisy. */
  firstOwnPatch: number;
  /** Given where the vertices are only near the geometry: the network's corner for each, or -1. */
  cornerOfVertex?: Int32Array;
  /** In space-time, where the patches are flats. */
  spaceTime?: { facets: Stratum; flats: Flats };
}

/** Without CAD, each boundary simplex is curved into a patch of its own. */
export function classifyOnItself(features: Features): Classification {
  return classifyInOrder(features, patchesFromFeatures(features), 0);
}

export function classifyOnFlats({
  levels: [facets, triangles, edges],
  isCorner,
  flats,
}: Strata): Classification {
  return {
    features: { triangles: triangles.list, edges: edges.list, isCorner },
    patches: patchesOf(emptyNetwork()),
    firstOwnPatch: 0,
    patchOfTriangle: triangles.patchIds,
    patchOfEdge: edges.patchIds,
    spaceTime: { facets, flats },
  };
}

/** For features that are numbered as the patches are. */
export function classifyInOrder(
  features: Classification['features'],
  patches: Patches,
  firstOwnPatch: number,
): Classification {
  const patchIds = new Int32Array(patches.patchCount).map((_, patch) => patch);
  return {
    features,
    patches,
    firstOwnPatch,
    patchOfTriangle: patchIds.subarray(0, patches.triangleCount),
    patchOfEdge: patchIds.subarray(patches.triangleCount),
  };
}
