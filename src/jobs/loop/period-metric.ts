// Keeps cells from spanning a periodic domain. Where an edge joins one side to the other, SU2 diverges.
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { largestOf } from '../../math/numbers.js';
import { addScaled, copy, distance, normalise } from '../../math/vector.js';
import { nodeCount, type Field, type Mesh } from '../../mesh/mesh.js';
import { withPeriodicMarkers, type MarkerPair } from '../../mesh/periodic-markers.js';
import { Periodicity } from '../../mesh/periodicity.js';
import { pointsInSpace } from '../../mesh/simplices.js';

/** A unit edge may be √2 long, and must still fall short of the other side. */
const CELLS_ACROSS = 2;
/** A sector narrows to nothing at its axis, so its period counts as at least this share of its longest. */
const LEAST_PERIOD = 0.2;

/** For each motion between the first mesh's periodic sides, a metric on a mesh that bounds the size along it alone. */
export function periodMetricsFor(
  first: Mesh,
  markers?: readonly MarkerPair[],
): (mesh: Mesh) => Field[] {
  const { periodic = [] } = withPeriodicMarkers(first, markers);
  if (periodic.length === 0) return () => [];
  const firstPoints = pointsInSpace(first);
  const { crossings } = new Periodicity(firstPoints, periodic);
  const loosest = boxDiagonal(boxAround(firstPoints)) ** -2;
  const periods = crossings.flatMap(({ motion, images }, way) => {
    if (!motion || way % 2 > 0) return [];
    const longest = largestOf(images, (image, node) =>
      image > 0 ? distance(firstPoints, 3 * node, firstPoints, 3 * (image - 1)) : 0,
    );
    return { motion, least: LEAST_PERIOD * longest };
  });
  return (mesh) =>
    periods.map(({ motion, least }) => {
      const [points, step] = [pointsInSpace(mesh), new Float64Array(3)];
      const components = (mesh.dimension * (mesh.dimension + 1)) / 2;
      const values = new Float64Array(components * nodeCount(mesh));
      for (let node = 0, at = 0; node < nodeCount(mesh); node++) {
        copy(points, 3 * node, step, 0);
        motion.apply(step);
        addScaled(step, 0, -1, points, 3 * node);
        const along = (CELLS_ACROSS / Math.max(least, normalise(step))) ** 2;
        for (let row = 0; row < mesh.dimension; row++)
          for (let column = 0; column <= row; column++)
            values[at++] = along * step[row] * step[column] + (row === column ? loosest : 0);
      }
      return { at: 'nodes', kind: 'symmetric', components, values };
    });
}
