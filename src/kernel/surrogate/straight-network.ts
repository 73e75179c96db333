import { emptyNetwork, type Network } from './network.js';

/** Where each inner control of a patch lies on its triangle, in thirds of its three vertices. */
const PATCH_THIRDS = [2, 1, 0, 1, 2, 0, 0, 2, 1, 0, 1, 2, 1, 0, 2, 2, 0, 1, 1, 1, 1];
const SEGMENT_THIRDS = [2, 1, 1, 2];

/** Loose segments or triangles, `size` points each, as one curve or face to measure distance to. */
export function straightNetwork(points: Float64Array, size: number): Network {
  const thirds = size === 2 ? SEGMENT_THIRDS : PATCH_THIRDS;
  const count = points.length / (3 * size);
  const controls = new Float64Array((3 * count * thirds.length) / size);
  for (let simplex = 0, at = 0; simplex < count; simplex++) {
    for (let row = 0; row < thirds.length; row += size, at += 3) {
      for (let k = 0; k < 3 * size; k++) {
        controls[at + (k % 3)] +=
          (thirds[row + Math.floor(k / 3)] * points[3 * size * simplex + k]) / 3;
      }
    }
  }
  const vertices = new Uint32Array(size * count).map((_, vertex) => vertex);
  const [owners, entity] = [new Uint32Array(count), { tag: 1, tolerance: 0, body: 0 }];
  const held: Partial<Network> =
    size === 2
      ? {
          segmentVertices: vertices,
          segmentControls: controls,
          curveOfSegment: owners,
          curves: [entity],
        }
      : { patchVertices: vertices, patchControls: controls, faceOfPatch: owners, faces: [entity] };
  return { ...emptyNetwork(), points, ...held };
}
