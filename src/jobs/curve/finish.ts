// What lets a job that adapts a straight mesh end in a curved one.
import { refuseOption } from '../../core/error.js';
import type { Problem } from '../../engine/problem.js';
import { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import type { Space } from '../../mesh/simplices.js';
import { orderMetrics } from '../../metric/curvature/order-metrics.js';
import { bend } from './bend.js';
import { curvedResultOf } from './result.js';

/** A tenth of the straight default: at 0.01, a few curved edges would go round a whole circle. */
export const CURVED_TOLERANCE = 0.001;
/**
 * In radians. Cells behind a wall need room to bend, which a surface alone does not. From 1.3 up,
 * its straight edges can cut through a tube.
 */
const MOST_TURN: Record<Space, number> = { surface: 1.2, plane: 0.9, solid: 0.9, spacetime: 0 };
const HIGHEST_ORDER: Record<Space, number> = { surface: 5, plane: 5, solid: 4, spacetime: 1 };

export function assertOrder(order: unknown, space: Space, lowest: number = 2): void {
  const highest = HIGHEST_ORDER[space];
  if (Number.isInteger(order) && Number(order) >= lowest && Number(order) <= highest) return;
  const cells = space === 'solid' ? 'tetrahedra' : 'triangles';
  const message = `the order of ${cells} must be a whole number from ${lowest} to ${highest}, not ${order}.`;
  refuseOption(message);
}

/** What a problem needs so that its result has this order. */
export function highOrderOf(
  order: number,
  space: Space,
  geometry?: Surrogate,
): Problem['highOrder'] {
  return {
    tolerance: CURVED_TOLERANCE,
    patchMetrics: (patches, sag) =>
      orderMetrics(new GeometryProjector(patches, geometry), {
        ...sag,
        order,
        mostTurn: MOST_TURN[space],
      }),
    async curve(problem, operator, tolerance, input) {
      const projector = new GeometryProjector(operator.mesh.patches, geometry);
      const bent = await bend({ operator, projector, order, context: problem.context, tolerance });
      return curvedResultOf(problem, bent, projector, input);
    },
  };
}
