import { CavitasError } from '../../core/error.js';
import type { JobReport } from '../../core/report.js';
import type { AdaptReport, Conformity, Shape } from '../../engine/measure/report.js';
import { regionsBetween, shapeFrom } from '../../engine/measure/shape.js';
import { emptyReadings } from '../../engine/measure/shape-gauge.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { withUsedNames } from '../../jobs/generate/regions.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import { cellCount, isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { revisionOf } from '../classification/revision.js';
import type { Placement } from '../compare/motion.js';
import type { RefillOptions } from '../options.js';
import { nodesNearChange } from './changes.js';
import type { NewTag } from './labels.js';
import { refill, type Refilled } from './refill.js';

/**
 * What remeshing did.
 *
 * @example
 * console.log(`kept ${report.keptCells} of ${report.keptCells + report.removedCells} cells`);
 */
export interface RemeshReport extends JobReport<AdaptReport['status']> {
  vertices: number;
  cells: number;
  keptCells: number;
  removedCells: number;
  /** Of the new cells, to the old sizes; null if there are none. */
  conformity: Conformity | null;
  /** Its distances are those of the new boundary elements from the new model. */
  shape: Shape;
  newTags: NewTag[];
  /** How the whole mesh was moved first, or null. */
  placement: Placement | null;
}

export async function remeshBetween(
  context: ComputeContext,
  input: Mesh,
  [from, to]: Surrogate[],
  options: RefillOptions,
): Promise<{ mesh: Mesh; report: RemeshReport }> {
  if (isCurved(input)) {
    const message =
      'a curved mesh cannot be remeshed in part. Remesh its linear form, and curve that.';
    throw new CavitasError('unsupported', message);
  }
  const revision = revisionOf(input, from, to);
  const { cells, boundary, comparison, before, samples } = revision;
  const { fresh: after, faces, edges } = comparison;
  const near = nodesNearChange(revision);
  const versions = { before, after, faces, edges, samples };
  context.notes.push(...revision.notes);
  const result: Refilled =
    near.length > 0 || faces.added.length > 0
      ? await refill({ cells, boundary, versions, options, context }, near)
      : { mesh: cells.mesh, removedCells: 0, newTags: [], notes: ['the shape has not changed'] };
  const mesh = withUsedNames(result.mesh);
  const reasons = result.report?.notes.slice(context.notes.length) ?? [];
  const report: RemeshReport = {
    ...context.report(result.report?.status ?? 'converged', [...result.notes, ...reasons]),
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    keptCells: cells.count - result.removedCells,
    removedCells: result.removedCells,
    conformity: result.report?.conformity ?? null,
    shape: shapeFrom(
      result.report?.shape ?? emptyReadings(),
      regionsBetween(regionMeasures(cells.mesh), regionMeasures(mesh)),
    ),
    newTags: result.newTags,
    placement: before === comparison.given ? null : comparison.placement,
  };
  return { mesh, report };
}
