// Meshes a cavity: its share of the model's faces, then its inside.
import { CavitasError } from '../../core/error.js';
import { ProgressMeter } from '../../core/job-context.js';
import { simplicesIn } from '../../cpu/corner-lists.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { DEFAULT_GRADATION, DEFAULT_TOLERANCE, type AdaptOptions } from '../../engine/options.js';
import { finishTask, runEngine, setUp, type Setting, type Task } from '../../engine/task.js';
import type { Compute } from '../../gpu/compute-context.js';
import type { Assembly } from '../../jobs/generate/assemble.js';
import { preparedDraft, type Draft } from '../../jobs/generate/draft.js';
import { fillPlane } from '../../jobs/generate/fill/fill-plane.js';
import { fillSolid } from '../../jobs/generate/fill/fill-solid.js';
import type { Model } from '../../jobs/generate/model.js';
import { LocalSizes } from '../../jobs/generate/sizes/local-sizes.js';
import { boxAround, boxDiagonal } from '../../math/vector.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { LocalSizer } from '../../metric/grading/grader.js';
import { sourcesOf } from '../../metric/resolve.js';
import type { Former } from './background.js';

export type FillOptions = Omit<AdaptOptions, 'metric' | 'geometry'>;

/** The surface that is filled is coarse, and the cells bring it to its sizes. */
const FIRST_TOLERANCE = 0.05;
/**
 * A new face's sizes must reach the old ones within a cell or two. The usual ratio would still be
 * too fine at the walls: it makes twice the cells, and poorer ones there.
 */
const CAVITY_GRADATION = 1.7;

/** Its points are the vertices of the walls, in their order. Nothing if no surface is left. */
export async function fill(
  model: Model,
  surface: WorkMesh,
  former: Former,
  { options, compute }: { options: FillOptions; compute: Compute },
): Promise<{ mesh: Mesh; report: AdaptReport } | null> {
  const simplices = simplicesIn(surface.topology);
  if (simplices.length === 0) return null;
  const { isIsotropic, largestSize, metric } = former;
  const { tolerance = DEFAULT_TOLERANCE, hmin, gradation } = options;
  const diagonal = boxDiagonal(boxAround(model.atlas.network.points));
  const opposite = Uint32Array.from(model.parts.length > 1 ? model.parts[0].charts : []);
  const local = new LocalSizes(model, {
    diagonal,
    bodySize: Infinity,
    isIsotropic,
    hmin,
    opposite,
  });
  // The old sizes fit the walls already.
  const offWalls: LocalSizer = {
    refine(mesh, vertex, tensor) {
      const { topology } = mesh;
      if (!topology.ballOf(vertex).some((simplex) => topology.roles[simplex] & FROZEN))
        local.refine(mesh, vertex, tensor);
    },
  };
  const assembly: Assembly = {
    space: model.space,
    dimension: 3,
    parts: [],
    kept: null,
    diagonal,
    tagNames: [],
    spareTag: 0,
    notes: [],
  };
  const taskOf = (draft: Draft): Task => ({
    ...preparedDraft(draft, model, assembly),
    started: performance.now(),
    isIsotropic,
    local: draft.cells || model.space === 'surface' ? offWalls : undefined,
  });
  // The old cells tell the count, and their sizes hide no fine spot, so nothing need be sampled.
  const settingOf = async (draft: Draft, own: AdaptOptions): Promise<Setting> => {
    const task = taskOf(draft);
    const site = task.siteFor(compute, own);
    const sources = await sourcesOf(own.metric, site);
    return setUp(task, own, compute, {
      site,
      sources,
      predictedCells: former.cellCount,
      peaks: new Map(),
    });
  };
  // Grading would blunt a metric that a solution has stretched.
  const settings = {
    ...options,
    metric,
    gradation: gradation ?? (isIsotropic ? CAVITY_GRADATION : undefined),
  };
  const finish = async (draft: Draft): ReturnType<typeof finishTask> =>
    finishTask(await settingOf(draft, settings), settings);
  if (model.space === 'surface') return finish({ surface });

  if (model.space === 'solid' && simplices.some((s) => !(surface.topology.roles[s] & FROZEN))) {
    const coarse: AdaptOptions = {
      signal: options.signal,
      hmin,
      metric: largestSize,
      gradation: DEFAULT_GRADATION,
      tolerance: tolerance === 'off' ? tolerance : Math.max(tolerance, FIRST_TOLERANCE),
    };
    const setting = await settingOf({ surface }, coarse);
    await runEngine(setting, coarse);
    surface = setting.operator.mesh;
  }
  const meter = new ProgressMeter({ signal: options.signal }, 0);
  const filler = model.space === 'solid' ? fillSolid : fillPlane;
  const { surface: skin, topology: cells } = await filler(surface, model, () => meter.breathe());
  if (skin.pinned.some((vertex) => cells.ballSize[vertex] === 0))
    throw new CavitasError('invalid-geometry', 'kept elements lie outside the new model.');
  return cells.cellCount > 0 ? finish({ surface: skin, cells }) : null;
}
