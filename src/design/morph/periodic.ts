import { CavitasError } from '../../core/error.js';
import { RigidMotion } from '../../math/rigid-motion.js';
import { boxAround, boxDiagonal } from '../../math/vector.js';
import type { Cells } from '../../mesh/mixed-cells.js';

/** Of the mesh's size: matched nodes are off their motion by rounding, and moved ones by sampling. */
const MATCHED = 1e-4;

/**
 * Moves the second node of each periodic pair to the image of the first. The motion is the one
 * between the pairs that `isCorner`, or else the one that it was.
 */
export function keepPeriodic(
  { mesh, points }: Cells,
  shifts: Float64Array,
  isCorner: (node: number) => boolean,
): void {
  const tolerance = MATCHED * boxDiagonal(boxAround(points));
  for (const pairs of mesh.periodic ?? []) {
    const old = pairs.length > 0 && RigidMotion.through(points, pairs, tolerance);
    if (!old) continue;
    const moved = points.map((x, at) => x + shifts[at]);
    const corners = pairs.filter((_, at) => isCorner(pairs[at]) && isCorner(pairs[at ^ 1]));
    const motion = corners.length > 0 ? RigidMotion.through(moved, corners, tolerance) : old;
    if (!motion) {
      const message = 'the periodic boundaries would no longer be images of each other.';
      throw new CavitasError('invalid-geometry', message);
    }
    for (let at = 0; at < pairs.length; at += 2) {
      const image = moved.slice(3 * pairs[at], 3 * pairs[at] + 3);
      motion.apply(image);
      image.forEach((x, k) => (shifts[3 * pairs[at + 1] + k] = x - points[3 * pairs[at + 1] + k]));
    }
  }
}
