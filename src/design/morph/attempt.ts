import { carryInside, type Carriage } from '../../engine/deform/follow-boundary.js';
import { certifyCells } from '../../engine/measure/certify.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { isCurved } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { withPoints } from '../../mesh/simplices.js';
import type { BoundaryMotion } from './boundary-motion.js';
import { shapesKept } from './strain.js';

/** Where the nodes have gone, and how much of its shape each cell has kept. */
export interface MorphAttempt {
  points: Float64Array;
  shapes: Float64Array;
}

export async function attemptMorph(
  motion: BoundaryMotion,
  carriage: Carriage,
): Promise<MorphAttempt> {
  const { cells } = motion;
  const shifts = await motion.shifts(carriage);
  await carryInside(motion, shifts, carriage);
  // Rounding must not lift a planar mesh out of its plane.
  const points = cells.points.map((x, at) =>
    cells.space === 'plane' && at % 3 === 2 ? x : x + shifts[at],
  );
  const shapes = isCurved(cells.mesh)
    ? await curvedShapes(cells, points, carriage.context)
    : shapesKept(cells, points);
  return { points, shapes };
}

/** A curved cell goes by its scaled Jacobian, since its corners can turn either way. */
async function curvedShapes(
  cells: Cells,
  points: Float64Array,
  context: ComputeContext,
): Promise<Float64Array> {
  const before = await certifyCells(context, cells.mesh, false);
  const after = await certifyCells(context, withPoints(cells.mesh, points), false);
  return shapesKept(cells, points).map((shape, cell) => {
    if (!(before[cell] > 0)) return Number.isNaN(before[cell]) ? shape : 1;
    return Math.min(after[cell] / before[cell], shape > 0 ? shape : 1);
  });
}
