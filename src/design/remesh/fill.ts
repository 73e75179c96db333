// Meshes a cavity: its share of the model's faces, then its inside.
import { CavitasError } from '../../core/error.js';
import { simplicesIn } from '../../cpu/corner-lists.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { startAdaptation, type Adaptation } from '../../engine/adaptation.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { finishAdaptation, runEngine } from '../../engine/run.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { coarseTolerance, problemOfDraft, type Draft } from '../../jobs/generate/draft.js';
import { fillPlane } from '../../jobs/generate/fill/fill-plane.js';
import { fillSolid } from '../../jobs/generate/fill/fill-solid.js';
import type { Model } from '../../jobs/generate/model.js';
import { LocalSizes } from '../../jobs/generate/sizes/local-sizes.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { LocalSizer } from '../../metric/grading/grader.js';
import type { Metric } from '../../metric/metric.js';
import { DEFAULT_GRADATION, DEFAULT_TOLERANCE } from '../../metric/options.js';
import { sourcesOf } from '../../metric/resolve.js';
import type { RefillOptions } from '../options.js';
import type { CavityBackground } from './background.js';

export interface RefillJob {
  context: ComputeContext;
  options: RefillOptions;
}

/**
 * A new face's sizes must reach the old ones within a cell or two. The usual ratio would still be
 * too fine at the walls: it makes twice the cells, and poorer ones there.
 */
const CAVITY_GRADATION = 1.7;

/** Its points are the vertices of the walls, in their order. Nothing if no surface is left. */
export async function fill(
  model: Model,
  surface: WorkMesh,
  background: CavityBackground,
  { options, context }: RefillJob,
): Promise<{ mesh: Mesh; report: AdaptReport } | null> {
  const simplices = simplicesIn(surface.topology);
  if (simplices.length === 0) return null;
  const { isIsotropic, largestSize, metric } = background;
  const { tolerance = DEFAULT_TOLERANCE, hmin, gradation } = options;
  const diagonal = boxDiagonal(boxAround(model.patches.network.points));
  const opposite = Uint32Array.from(model.parts.length > 1 ? model.parts[0].patchIds : []);
  const rules = { diagonal, bodySize: Infinity, isIsotropic, hmin, opposite };
  const local = new LocalSizes(model, rules);
  // The old sizes fit the walls already.
  const offWalls: LocalSizer = {
    refine(mesh, vertex, tensor) {
      const { topology } = mesh;
      if (!topology.ballOf(vertex).some((simplex) => topology.roles[simplex] & FROZEN))
        local.refine(mesh, vertex, tensor);
    },
  };
  const adaptationOf = async (draft: Draft, given: Metric, job: RefillJob): Promise<Adaptation> => {
    const problem = {
      ...problemOfDraft(draft, model, { dimension: 3, tagNames: [], spareTag: 0 }),
      ...job,
      isIsotropic,
      local: draft.cells || model.space === 'surface' ? offWalls : undefined,
    };
    // The old cells tell the count, and their sizes hide no fine spot, so nothing need be sampled.
    const sources = await sourcesOf(given, problem);
    const predictedCells = background.cellCount;
    return startAdaptation(problem, { given, sources, predictedCells, peaks: new Map() });
  };
  // Grading would blunt a metric that a solution has stretched.
  const usual = isIsotropic ? CAVITY_GRADATION : undefined;
  const graded = { ...options, gradation: gradation ?? usual };
  const finish = async (draft: Draft): ReturnType<typeof finishAdaptation> =>
    finishAdaptation(await adaptationOf(draft, metric, { context, options: graded }));
  if (model.space === 'surface') return finish({ surface });

  if (model.space === 'solid' && simplices.some((s) => !(surface.topology.roles[s] & FROZEN))) {
    const coarse = { hmin, gradation: DEFAULT_GRADATION, tolerance: coarseTolerance(tolerance) };
    const job = { context: context.withProgress(), options: coarse };
    const adaptation = await adaptationOf({ surface }, largestSize, job);
    await runEngine(adaptation);
    surface = adaptation.operator.mesh;
  }
  const filler = model.space === 'solid' ? fillSolid : fillPlane;
  const { surface: boundary, topology: cells } = await filler(surface, model, context.yield);
  if (boundary.pinned.some((vertex) => cells.ballSize[vertex] === 0))
    throw new CavitasError('invalid-geometry', 'kept elements lie outside the new model.');
  return cells.cellCount > 0 ? finish({ surface: boundary, cells }) : null;
}
