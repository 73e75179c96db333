// Mends what a morph has inverted: by moving nodes if that will do, and otherwise with new cells.
import { CavitasError } from '../../core/error.js';
import { counted } from '../../core/words.js';
import { blendInnerNodes } from '../../engine/deform/follow-boundary.js';
import { cellBlocks, isCurved, type Mesh } from '../../mesh/mesh.js';
import { Cells } from '../../mesh/mixed-cells.js';
import { withPoints } from '../../mesh/simplices.js';
import type { RefillJob } from '../remesh/fill.js';
import { refill } from '../remesh/refill.js';
import type { BoundaryMotion } from './boundary-motion.js';
import { shapesKept } from './strain.js';
import { cellsUnder, COLLAPSED, untangleMorph, type MorphAttempt } from './untangle.js';

/** Once cells are replaced, so are those that keep less of their shapes than this. */
const POOR = 0.1;

interface Repaired {
  mesh: Mesh;
  replacedCells: number;
  notes: string[];
}

/** It changes the attempt's points and shapes. */
export async function repair(
  motion: BoundaryMotion,
  attempt: MorphAttempt,
  job: RefillJob,
): Promise<Repaired> {
  const { mesh, space } = motion.cells;
  const inverted = cellsUnder(attempt.shapes, 0).length;
  const failed = inverted || cellsUnder(attempt.shapes, COLLAPSED).length;
  if (inverted === 0 && (failed === 0 || isCurved(mesh) || space === 'surface'))
    return { mesh: withPoints(mesh, attempt.points), replacedCells: 0, notes: [] };

  const fault = `${counted(failed, 'cell')} would have ${inverted > 0 ? 'inverted' : 'all but flattened'}`;
  try {
    const repaired = await (isCurved(mesh) ? curveAgain : repairLinear)(motion, attempt, job);
    const [remedy, ...notes] = repaired.notes;
    return { ...repaired, notes: remedy ? [`${fault}: repaired by ${remedy}`, ...notes] : [] };
  } catch (cause) {
    if (!(cause instanceof CavitasError) || !cause.code.startsWith('invalid-')) throw cause;
    const message = `${fault}, and no repair helps: ${cause.message}`;
    throw new CavitasError('invalid-geometry', message, { cause });
  }
}

/** Its first note is the remedy. */
async function repairLinear(
  motion: BoundaryMotion,
  { points, shapes }: MorphAttempt,
  job: RefillJob,
): Promise<Repaired> {
  const { cells, boundary, versions } = motion;
  const moved = await untangleMorph(motion, { points, shapes }, job.context.yield);
  const mesh = withPoints(cells.mesh, points);
  if (cellsUnder(shapes, 0).length === 0) {
    const notes = moved > 0 ? [`moving ${counted(moved, 'node')} around them`] : [];
    return { mesh, replacedCells: 0, notes };
  }
  if (!versions && cells.space === 'surface')
    throw new CavitasError('invalid-geometry', 'the displacement folds the surface.');

  const site = { cells: new Cells(mesh, cells), boundary, versions, origins: cells.points, ...job };
  const nodes = cellsUnder(shapes, POOR).flatMap((cell) => [...cells.cornersOf(cell)]);
  const { mesh: filled, removedCells, notes } = await refill(site, nodes);
  const remedy = `meshing ${counted(removedCells, 'cell')} anew, so the connectivity has changed there`;
  return { mesh: filled, replacedCells: removedCells, notes: [remedy, ...notes] };
}

async function curveAgain(
  motion: BoundaryMotion,
  { points, shapes }: MorphAttempt,
  job: RefillJob,
): Promise<Repaired> {
  const { cells, geometry } = motion;
  shapes.set(shapesKept(cells, points));
  await untangleMorph(motion, { points, shapes }, job.context.yield);
  if (!geometry || cellsUnder(shapes, 0).length > 0)
    throw new CavitasError('invalid-geometry', 'morph the linear mesh, and curve that.');
  blendInnerNodes(cells, points, () => true);
  const { curveMesh } = await import('../../jobs/curve/curve-mesh.js');

  const [{ order }] = cellBlocks(cells.mesh);
  const straight = withPoints(cells.mesh, points);
  const { mesh, report } = await curveMesh(job.context, straight, { order, geometry });
  const remedy = 'curving the mesh again, so the nodes between its vertices are new';
  const notes = [remedy, ...report.notes.slice(job.context.notes.length)];
  return { mesh, replacedCells: report.repairs, notes };
}
