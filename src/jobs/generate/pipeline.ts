import { CavitasError } from '../../core/error.js';
import { ProgressMeter } from '../../core/job-context.js';
import { holderOf, simplicesIn } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { DEFAULT_TOLERANCE, type AdaptOptions } from '../../engine/options.js';
import { finishTask, refuseIfTooLarge, runEngine, setUp, type Task } from '../../engine/task.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import { layersOf, withCaps } from './cover.js';
import { preparedDraft, type Draft } from './draft.js';
import { faultOn } from './faults.js';
import { fillPlane } from './fill/fill-plane.js';
import { fillSolid } from './fill/fill-solid.js';
import type { Filling } from './fill/regions.js';
import { layOut } from './lay-out.js';
import type { Model } from './model.js';
import type { GenerateReport } from './options.js';
import { planOf, type Commission, type Plan } from './plan.js';
import { describeRegions, withRegionNames, withUsedNames } from './regions.js';

/** The share of the time that the surface and its filling take. */
const FILLING_SHARE = 0.2;

/** The surface that is filled is coarse: passes over it at its final sizes would cost twice the time. */
const FIRST_TOLERANCE = 0.05;
const FIRST_COARSENESS = 2;

/** Meshes the surface, fills it, and adapts the cells. */
export async function meshAssembly(
  commission: Commission,
): Promise<{ mesh: Mesh; report: GenerateReport }> {
  const plan = planOf(commission);
  const { assembly, model, compute, skin, local } = plan;
  if (assembly.space === 'surface') {
    const task = { ...taskOf(plan, { surface: layOut(model) }), local: undefined };
    const { mesh, report } = await finishTask(
      await setUp(task, plan.settings, compute),
      plan.settings,
    );
    return { mesh, report: { ...report, regions: [] } };
  }
  const filling = await fill(plan);
  const capped = skin && withCaps(assembly, skin, filling);
  if (capped) return meshAssembly({ ...commission, assembly: capped });

  const layers = skin ? layersOf(assembly, skin, filling) : undefined;
  const task = taskOf(plan, { surface: filling.surface, cells: filling.topology, layers });
  const settings = withinSpan(plan.settings, FILLING_SHARE, 1);
  const setting = await setUp(task, settings, compute);
  const work = setting.operator.mesh;
  if (plan.options.gapLayers)
    refuseIfTooLarge(local.cellsInGaps(work, settings.hmax!), setting.operator.mostCells);
  const { mesh: made, report } = await finishTask(setting, settings);
  const mesh = withUsedNames(!assembly.surrogate ? withRegionNames(made, filling) : made);
  return { mesh, report: { ...report, regions: describeRegions(work, mesh) } };
}

function taskOf(plan: Plan, draft: Draft): Task {
  const { model, assembly, started, isIsotropic, ending, local } = plan;
  return { ...preparedDraft(draft, model, assembly), started, isIsotropic, ending, local };
}

async function fill(plan: Plan): Promise<Filling> {
  const { model, local, options } = plan;
  const settings = { ...withinSpan(plan.settings, 0, FILLING_SHARE), effort: undefined };
  const meter = new ProgressMeter(settings, 0);
  const pause = (): Promise<void> => meter.breathe();
  const surface = layOut(model);
  const mostCells = options.maxElements ?? cellsThatFit();
  refuseIfTooLarge(local.cellsAtBodies(surface, settings.gradation!), mostCells);
  const filling =
    model.space === 'solid'
      ? await fillSolid(await meshedCoarsely(surface, plan, settings), model, pause)
      : await fillPlane(surface, model, pause);
  assertInside(filling, model);
  return filling;
}

async function meshedCoarsely(
  surface: WorkMesh,
  plan: Plan,
  settings: AdaptOptions,
): Promise<WorkMesh> {
  const { topology } = surface;
  if (simplicesIn(topology).every((simplex) => topology.roles[simplex] & FROZEN)) return surface;
  const { tolerance = 0, hmax } = settings;
  const own = {
    ...settings,
    // The user's metric comes with the cells, which tell first whether it asks for too many.
    metric: hmax!,
    tolerance: tolerance === 'off' ? tolerance : Math.max(tolerance, FIRST_TOLERANCE),
  };
  const local = plan.local.coarser(FIRST_COARSENESS);
  const task = { ...taskOf(plan, { surface }), ending: undefined, local };
  const setting = await setUp(task, own, plan.compute);
  // A chord across a narrow neck could not be split later, so curves keep the final bound.
  const sag = setting.grading?.sag;
  if (sag && !plan.ending) sag.tolerance = Number(tolerance) || DEFAULT_TOLERANCE;
  await runEngine(setting, own);
  return setting.operator.mesh;
}

/** What is embedded or kept must not be lost. */
function assertInside({ surface, topology: cells }: Filling, { roleOfEntity, atlas }: Model): void {
  const { topology } = surface;
  const outside = simplicesIn(topology).filter(
    (simplex) =>
      ['embedded', 'kept'].includes(roleOfEntity[atlas.entityOfChart[topology.charts[simplex]]]) &&
      holderOf(cells, topology.cornersOf(simplex)) === NONE,
  );
  if (outside.length > 0)
    throw faultOn(
      surface,
      outside,
      (faces, place) =>
        `what is embedded or kept lies outside the region to mesh, near ${place}, on ${faces}.`,
    );
  if (cells.cellCount === 0) throw new CavitasError('invalid-geometry', 'nothing is left to mesh.');
}

/** Reports progress as a span of the whole job's. */
function withinSpan(settings: AdaptOptions, from: number, to: number): AdaptOptions {
  const { onProgress } = settings;
  if (!onProgress) return settings;
  return {
    ...settings,
    onProgress: ({ fraction, stage, cells }) =>
      onProgress({
        fraction: from + (to - from) * fraction,
        stage: to < 1 ? 'surface' : stage,
        cells,
      }),
  };
}
