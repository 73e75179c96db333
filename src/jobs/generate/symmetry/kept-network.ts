// Puts a clipped band, and what lies beyond it on the kept side, together as one network.
import type { Network } from '../../../kernel/surrogate/network.js';
import type { Vector } from '../../../math/vector.js';
import type { Part } from '../model.js';
import { indicesOf, innerControlsOf, netOf, pointAt, type Band, type Origin } from './band.js';

interface Piece {
  indices: number[];
  controls: Vector[];
  origin: Origin;
}

/** Pieces follow the order of the patches that they come from, so the CAD's are still first. */
export function keptNetwork(
  band: Band,
  entities: Pick<Part['network'], 'faces' | 'curves'>,
): Pick<Part, 'network' | 'bits'> {
  const { network } = band.patches;
  const pieces = [...piecesOf(band)].sort((one, other) => one.origin.patch - other.origin.patch);
  const [triangles, segments] = [3, 2].map((size) =>
    pieces.filter(({ indices }) => indices.length === size),
  );
  const used = [...new Set(pieces.flatMap(({ indices }) => indices))].sort((a, b) => a - b);
  const newOfOld = new Map(used.map((old, index) => [old, index]));
  const edited = new Map(band.vertices.map(({ index, point }) => [index, point]));
  const renumbered = (indices: number[]): Uint32Array =>
    Uint32Array.from(indices.flatMap((old) => newOfOld.get(old) ?? []));
  const [[patchVertices, patchControls, faceOfPatch], [segmentVertices, ...ofSegments]] = [
    triangles,
    segments,
  ].map((some): [Uint32Array, Float64Array, Uint32Array] => [
    renumbered(some.flatMap(({ indices }) => indices)),
    Float64Array.from(some.flatMap(({ controls }) => controls.flat())),
    Uint32Array.from(some, ({ origin }) => origin.entity),
  ]);
  const corners = band.vertices.filter(({ isCorner }) => isCorner).map(({ index }) => index);
  const points = used.flatMap((old) => edited.get(old) ?? pointAt(network.points, old));
  const kept: Network = {
    ...entities,
    points: Float64Array.from(points),
    patchVertices,
    patchControls,
    faceOfPatch,
    segmentVertices,
    segmentControls: ofSegments[0],
    curveOfSegment: ofSegments[1],
    corners: renumbered([...new Set([...network.corners, ...corners])]),
  };
  const bits = Uint8Array.from([...triangles, ...segments], ({ origin }) => origin.bits);
  return { network: kept, bits };
}

function* piecesOf(band: Band): Generator<Piece> {
  const { patches, holds } = band;
  for (let patch = 0; patch < patches.patchCount; patch++) {
    if (holds[patch] || band.height(pointAt(patches.anchors, patch)) < 0) continue;
    const [indices, controls] = [indicesOf(patches, patch), innerControlsOf(patches, patch)];
    yield { indices, controls, origin: band.originOf(patch) };
  }
  for (const triangle of band.triangles) {
    const indices = triangle.corners.map(({ index }) => index);
    yield { indices, controls: netOf(triangle).slice(3), origin: triangle.origin };
  }
  for (const { ends, controls, origin } of band.sides)
    if (origin) yield { indices: ends.map(({ index }) => index), controls, origin };
}
