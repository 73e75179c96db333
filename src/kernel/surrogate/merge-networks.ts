import type { DisjointSets } from '../../math/disjoint-sets.js';
import { sumOf } from '../../math/numbers.js';
import { concatenate, gatherRows } from '../../mesh/blocks.js';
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
  const triangleCount = sumOf(kept, ({ patches }) => patches.length);
  const patchesOfOld = selections.map(({ network, keepsCorner, joined = [] }, k) => {
    const { patches, segments } = kept[k];
    const { faceOfPatch, curveOfSegment, faces } = network;
    const patchIds = new Int32Array(faceOfPatch.length + curveOfSegment.length).fill(-1);
    patches.forEach((patch, i) => (patchIds[patch] = merged.faceOfPatch.length + i));
    const firstSegment = triangleCount + merged.curveOfSegment.length;
    segments.forEach((s, i) => (patchIds[faceOfPatch.length + s] = firstSegment + i));

    const moved = (vertex: number): number => vertex + merged.points.length / 3;
    const root = (entity: number): number => joined.reduce((one, sets) => sets.find(one), entity);
    const faceOf = (patch: number): number => merged.faces.length + root(faceOfPatch[patch]);
    const curveOf = (s: number): number =>
      merged.curves.length + root(faces.length + curveOfSegment[s]) - faces.length;
    const part = {
      points: network.points,
      patchVertices: gatherRows(network.patchVertices, 3, patches).map(moved),
      patchControls: gatherRows(network.patchControls, 21, patches),
      faceOfPatch: patches.map(faceOf),
      segmentVertices: gatherRows(network.segmentVertices, 2, segments).map(moved),
      segmentControls: gatherRows(network.segmentControls, 6, segments),
      curveOfSegment: segments.map(curveOf),
      corners: network.corners.filter(keepsCorner).map(moved),
    };
    for (const key of Object.keys(part) as (keyof typeof part)[])
      Object.assign(merged, { [key]: concatenate([merged[key], part[key]]) });
    merged.faces = [...merged.faces, ...faces];
    merged.curves = [...merged.curves, ...network.curves];
    return patchIds;
  });
  return { network: merged, patchesOfOld };
}
