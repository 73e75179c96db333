import type { Network } from '../../kernel/surrogate/network.js';
import type { RigidMotion } from '../../math/rigid-motion.js';
import { dot3, subtract, type Vector } from '../../math/vector.js';
import { vectorAt } from './moments.js';

/**
 * A turn about the origin and then a shift: x goes to `rotation` x + `translation`.
 *
 * @example
 * const { placement } = await diffCad(old, revised);
 */
export interface Placement {
  /** By rows. */
  rotation: [Vector, Vector, Vector];
  translation: Vector;
}

export const COORDINATE_AXES: Placement['rotation'] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** `size` is the model's, so that rounding spares the turn wherever the model lies. */
export function placementOf(motion: RigidMotion, size: number): Placement {
  const imageOf = (...point: number[]): Vector => {
    const image = Float64Array.from(point);
    motion.apply(image);
    return vectorAt(image);
  };
  const translation = imageOf(0, 0, 0);
  const columns = [imageOf(size, 0, 0), imageOf(0, size, 0), imageOf(0, 0, size)].map((image) =>
    subtract(image, translation),
  );
  const rotation = [0, 1, 2].map((row) => columns.map((column) => column[row] / size));
  return { rotation, translation } as Placement;
}

export function turned({ rotation }: Placement, vector: Vector): Vector {
  return [dot3(rotation[0], vector), dot3(rotation[1], vector), dot3(rotation[2], vector)];
}

export function placed(placement: Placement, point: Vector): Vector {
  return turned(placement, point).map((x, k) => x + placement.translation[k]) as Vector;
}

export function placedPoints(placement: Placement, points: Float64Array): Float64Array {
  const images = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3)
    images.set(placed(placement, vectorAt(points, at)), at);
  return images;
}

export function placedNetwork(placement: Placement, network: Network): Network {
  return {
    ...network,
    points: placedPoints(placement, network.points),
    patchControls: placedPoints(placement, network.patchControls),
    segmentControls: placedPoints(placement, network.segmentControls),
  };
}
