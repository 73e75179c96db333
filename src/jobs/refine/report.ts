import { counted } from '../../core/words.js';
import { bulgeReasons, shapeFrom } from '../../engine/measure/shape.js';
import type { Shape } from '../../engine/measure/report.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { largestOf } from '../../math/numbers.js';
import { distance } from '../../math/vector.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { MixedBoundary } from './boundary.js';
import type { RefineReport } from './options.js';
import { measureWalls, type RefinedWalls } from './walls.js';

/** A refinement that is ready to start, whole or in parts. */
export interface Refinement {
  context: ComputeContext;
  /** Mended, with the notes on that. */
  coarse: Mesh;
  notes: string[];
  levels: number;
  boundary: MixedBoundary;
  isOnCad: boolean;
}

/** Where the boundary's nodes were, and where they have ended. */
export interface PlacedWalls {
  walls: RefinedWalls;
  straight: Float64Array;
  points: Float64Array;
  projected: Uint32Array;
}

type CellFigures = Pick<RefineReport, 'vertices' | 'cells' | 'heldBack' | 'skewness' | 'parts'>;

export function reportOf(
  { context, coarse, notes, boundary, isOnCad }: Refinement,
  { walls, straight, points, projected }: PlacedWalls,
  regions: Shape['regions'],
  figures: CellFigures,
): RefineReport {
  const { patches, firstOwnPatch } = boundary.classification;
  const { heldBack, cells } = figures;
  const largestShift = largestOf(projected, (node) =>
    distance(points, 3 * node, straight, 3 * node),
  );
  const readings = measureWalls(points, walls, patches);
  if (isOnCad) readings.fromInput = largestShift;
  const shape = shapeFrom(readings, regions);
  const faults = bulgeReasons(patches, firstOwnPatch, coarse.dimension);
  if (heldBack > 0)
    faults.unshift(
      `${counted(heldBack, 'vertex')} stopped short of the geometry, to keep every cell valid`,
    );
  context.progress('done', 1, cells);
  const base = context.report(faults.length > 0 ? 'unmet' : 'converged', [...notes, ...faults]);
  return { ...base, ...figures, projected: projected.length, largestShift, shape };
}
