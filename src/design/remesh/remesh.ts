import { CavitasError } from '../../core/error.js';
import type { AdapterDescription, Conformity, Shape } from '../../engine/measure/report.js';
import { regionsBetween, shapeFrom } from '../../engine/measure/shape.js';
import { emptyReadings } from '../../engine/measure/shape-gauge.js';
import type { AdaptOptions } from '../../engine/options.js';
import { Compute } from '../../gpu/compute-context.js';
import { withUsedNames } from '../../jobs/generate/regions.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import { cellCount, isCurved, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { revise } from '../classification/revision.js';
import type { Placement } from '../compare/motion.js';
import { nodesNearChange } from './changes.js';
import type { NewTag } from './labels.js';
import { refill, type Refilled } from './refill.js';

/** How new cells are made. Their sizes are those of the cells that they replace. */
export type RefillOptions = Pick<
  AdaptOptions,
  | 'tolerance'
  | 'hmin'
  | 'hmax'
  | 'gradation'
  | 'maxElements'
  | 'effort'
  | 'backend'
  | 'device'
  | 'signal'
  | 'onProgress'
>;

/**
 * What remeshing did.
 *
 * @example
 * console.log(`kept ${report.keptCells} of ${report.keptCells + report.removedCells} cells`);
 */
export interface RemeshReport {
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  seconds: number;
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
  notes: string[];
}

export async function remeshBetween(
  input: Mesh,
  [from, to]: Surrogate[],
  options: RefillOptions,
  started: number,
): Promise<{ mesh: Mesh; report: RemeshReport }> {
  if (isCurved(input)) {
    const message =
      'a curved mesh cannot be remeshed in part. Remesh its linear form, and curve that.';
    throw new CavitasError('unsupported', message);
  }
  const revision = revise(input, from, to);
  const { cells, hull, comparison, before, samples } = revision;
  const { fresh: after, faces, edges } = comparison;
  const near = nodesNearChange(revision);
  const versions = { before, after, faces, edges, samples };
  return Compute.using(options, async (compute) => {
    const result: Refilled =
      near.length > 0 || faces.added.length > 0
        ? await refill({ cells, hull, versions, options, compute }, near)
        : { mesh: cells.mesh, removedCells: 0, newTags: [], notes: ['the shape has not changed'] };
    const mesh = withUsedNames(result.mesh);
    const report: RemeshReport = {
      backend: compute.backend,
      adapter: compute.adapter,
      seconds: (performance.now() - started) / 1000,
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
      notes: [...revision.notes, ...result.notes, ...compute.notes],
    };
    return { mesh, report };
  });
}
