import type { JobReport } from '../../core/report.js';
import { deformInterior, type DeformationSettings } from '../../engine/deform/follow-boundary.js';
import { certifyCells } from '../../engine/measure/certify.js';
import type { Shape } from '../../engine/measure/report.js';
import { regionsBetween } from '../../engine/measure/shape.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { distance } from '../../math/vector.js';
import { cellCount, isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import type { Cells } from '../../mesh/mixed-cells.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { withPoints } from '../../mesh/simplices.js';
import type { Placement } from '../compare/motion.js';
import type { RefillOptions } from '../options.js';
import type { BoundaryMotion } from './boundary-motion.js';
import { repair } from './repair.js';
import { shapesKept } from './strain.js';
import { cellsUnder, type MorphAttempt } from './untangle.js';

/**
 * What morphing did.
 *
 * @example
 * if (report.replacedCells > 0) console.warn('The connectivity has changed.');
 */
export interface MorphReport extends JobReport {
  vertices: number;
  cells: number;
  largestMove: number;
  /** The boundary is meant to move, so only the measures are compared. */
  shape: Pick<Shape, 'regions'>;
  /** How much of their shapes the kept cells have kept: 1 for all, and 0 for a flat one. */
  shapeKept: { least: number; mean: number };
  /** Those that would have been, without repair. */
  invertedCells: number;
  /** Those that were meshed anew. With none, the nodes and the connectivity are the input's. */
  replacedCells: number;
  /** How the whole mesh was moved first, or null. */
  placement: Placement | null;
}

/** A cell that keeps less of its shape than this counts against an attempt. */
const DISTORTED = 0.25;
/** The cheapest first. Each is tried if the best so far leaves a cell at `below` or under. */
const STRATEGIES = [
  { steps: 1, pull: 1, below: 1 },
  { steps: 1, pull: 4, below: DISTORTED },
  { steps: 4, pull: 4, below: DISTORTED / 2 },
  { steps: 4, pull: 1, below: DISTORTED / 2 },
];

export async function morphBy(
  context: ComputeContext,
  motion: BoundaryMotion,
  options: RefillOptions,
): Promise<{ mesh: Mesh; report: MorphReport }> {
  const { cells } = motion;
  context.notes.push(...motion.notes);
  let attempt!: MorphAttempt;
  let penalty = Infinity;
  for (const [i, { steps, pull, below }] of STRATEGIES.entries()) {
    if (attempt?.shapes.every((shape) => shape > below)) break;
    context.progress('carry', (0.7 * i) / STRATEGIES.length, cells.count);
    const tried = await attemptMorph(motion, { context, steps, pull });
    if (penaltyOf(tried) < penalty) [attempt, penalty] = [tried, penaltyOf(tried)];
  }
  context.progress('repair', 0.7, cells.count);
  const { points, shapes } = attempt;
  const invertedCells = cellsUnder(shapes, 0).length;
  const job = { options, context: context.withProgress() };
  const { mesh, replacedCells, notes } = await repair(motion, attempt, job);
  context.progress('done', 1, cells.count);

  const kept = shapes.filter((shape) => shape > 0);
  let largestMove = 0;
  for (let at = 0; at < points.length; at += 3)
    largestMove = Math.max(largestMove, distance(points, at, cells.points, at));
  const report: MorphReport = {
    ...context.report('done', notes),
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    largestMove,
    shape: { regions: regionsBetween(regionMeasures(cells.mesh), regionMeasures(mesh)) },
    shapeKept: {
      least: kept.reduce((least, shape) => Math.min(least, shape), 1),
      mean: kept.reduce((sum, shape) => sum + shape / kept.length, 0),
    },
    invertedCells,
    replacedCells,
    placement: motion.placement,
  };
  return { mesh, report };
}

function penaltyOf({ shapes }: MorphAttempt): number {
  return shapes.reduce((sum, shape) => sum + Math.max(0, DISTORTED - shape) + +(shape <= 0), 0);
}

async function attemptMorph(
  motion: BoundaryMotion,
  deformation: DeformationSettings,
): Promise<MorphAttempt> {
  const { cells } = motion;
  const shifts = await motion.shifts(deformation);
  await deformInterior(motion, shifts, deformation);
  // Rounding must not lift a planar mesh out of its plane.
  const points = cells.points.map((x, at) =>
    cells.space === 'plane' && at % 3 === 2 ? x : x + shifts[at],
  );
  const shapes = isCurved(cells.mesh)
    ? await curvedShapes(cells, points, deformation.context)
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
