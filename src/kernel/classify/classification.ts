import type { Features } from '../../mesh/features/features.js';
import type { Flats } from '../../mesh/features/flats.js';
import type { Strata, Stratum } from '../../mesh/features/strata.js';
import { networkFromFeatures } from '../surrogate/from-facets/network-from-facets.js';
import { emptyNetwork } from '../surrogate/network.js';
import { atlasOf, type Atlas } from '../surrogate/patches.js';

/** A mesh's features, and the chart of the geometry that each of their simplices lies on. */
export interface Binding {
  features: Pick<Features, 'triangles' | 'edges' | 'isCorner'>;
  atlas: Atlas;
  chartOfTriangle: ArrayLike<number>;
  chartOfEdge: ArrayLike<number>;
  /** The charts from this patch on are curved from the mesh itself, and so are noisy. */
  firstOwnPatch: number;
  /** Given where the vertices are only near the geometry: the network's corner for each, or -1. */
  cornerOfVertex?: Int32Array;
  /** In space-time, where the charts are flats. */
  spaceTime?: { facets: Stratum; flats: Flats };
}

/** Without CAD, each boundary simplex is curved into a chart of its own. */
export function bindToItself(features: Features): Binding {
  return bindInOrder(features, atlasOf(networkFromFeatures(features)), 0);
}

export function bindToFlats({
  levels: [facets, triangles, edges],
  isCorner,
  flats,
}: Strata): Binding {
  return {
    features: { triangles: triangles.list, edges: edges.list, isCorner },
    atlas: atlasOf(emptyNetwork()),
    firstOwnPatch: 0,
    chartOfTriangle: triangles.charts,
    chartOfEdge: edges.charts,
    spaceTime: { facets, flats },
  };
}

/** For features that are numbered as the atlas's charts are. */
export function bindInOrder(
  features: Binding['features'],
  atlas: Atlas,
  firstOwnPatch: number,
): Binding {
  const charts = new Int32Array(atlas.chartCount).map((_, chart) => chart);
  return {
    features,
    atlas,
    firstOwnPatch,
    chartOfTriangle: charts.subarray(0, atlas.patchCount),
    chartOfEdge: charts.subarray(atlas.patchCount),
  };
}
