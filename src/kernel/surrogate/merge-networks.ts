import type { DisjointSets } from '../../math/disjoint-sets.js';
import { enlarged } from '../../math/int-list.js';
import { gatherRows } from '../../mesh/blocks.js';
import { emptyNetwork, type Network } from './network.js';

/** Some of a network's patches, and which of its entities (faces, then curves) count as one. */
export interface NetworkSelection {
  network: Network;
  keepsPatch(patch: number): boolean;
  keepsSegment(segment: number): boolean;
  keepsCorner(vertex: number): boolean;
  joined?: DisjointSets[];
}

/** One network of several selections, and for each of those the new patch of each old one, or -1. */
export function mergeNetworks(selections: NetworkSelection[]): {
  network: Network;
  patchesOfOld: Int32Array[];
} {
  const merged = emptyNetwork();
  const kept = selections.map(({ network, keepsPatch, keepsSegment }) => ({
    patches: Uint32Array.from(network.faceOfPatch.keys()).filter(keepsPatch),
    segments: Uint32Array.from(network.curveOfSegment.keys()).filter(keepsSegment),
  }));
  const triangleCount = kept.reduce((sum, { patches }) => sum + patches.length, 0);
  const patchesOfOld = selections.map(({ network, keepsCorner, joined = [] }, k) => {
    const { patches, segments } = kept[k];
    const { faceOfPatch, curveOfSegment, faces } = network;
    const patchIds = new Int32Array(faceOfPatch.length + curveOfSegment.length).fill(-1);
    patches.forEach((patch, i) => (patchIds[patch] = merged.faceOfPatch.length + i));
    segments.forEach(
      (s, i) =>
        (patchIds[faceOfPatch.length + s] = triangleCount + merged.curveOfSegment.length + i),
    );

    const moved = (vertex: number): number => vertex + merged.points.length / 3;
    const root = (entity: number): number => joined.reduce((one, sets) => sets.find(one), entity);
    const faceOf = (patch: number): number => merged.faces.length + root(faceOfPatch[patch]);
    const curveOf = (s: number): number =>
      merged.curves.length + root(faces.length + curveOfSegment[s]) - faces.length;
    Object.assign(merged, {
      points: concatenated(merged.points, network.points),
      patchVertices: concatenated(
        merged.patchVertices,
        gatherRows(network.patchVertices, 3, patches).map(moved),
      ),
      patchControls: concatenated(
        merged.patchControls,
        gatherRows(network.patchControls, 21, patches),
      ),
      faceOfPatch: concatenated(merged.faceOfPatch, patches.map(faceOf)),
      segmentVertices: concatenated(
        merged.segmentVertices,
        gatherRows(network.segmentVertices, 2, segments).map(moved),
      ),
      segmentControls: concatenated(
        merged.segmentControls,
        gatherRows(network.segmentControls, 6, segments),
      ),
      curveOfSegment: concatenated(merged.curveOfSegment, segments.map(curveOf)),
      corners: concatenated(merged.corners, network.corners.filter(keepsCorner).map(moved)),
      faces: [...merged.faces, ...faces],
      curves: [...merged.curves, ...network.curves],
    });
    return patchIds;
  });
  return { network: merged, patchesOfOld };
}

function concatenated<T extends Uint32Array | Float64Array>(first: T, second: T): T {
  const both = enlarged(first, first.length + second.length);
  both.set(second, first.length);
  return both;
}
