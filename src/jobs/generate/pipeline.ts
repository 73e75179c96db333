import { CavitasError } from '../../core/error.js';
import { holderOf, simplicesIn } from '../../cpu/corner-lists.js';
import { NONE } from '../../cpu/topology.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { startAdaptation, type Adaptation } from '../../engine/adaptation.js';
import type { AdaptOptions } from '../../engine/options.js';
import type { Problem } from '../../engine/problem.js';
import { finishAdaptation, runEngine } from '../../engine/run.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import { boxAround, boxDiagonal } from '../../math/bounds.js';
import { FROZEN } from '../../mesh/features/skeleton.js';
import type { Mesh } from '../../mesh/mesh.js';
import { cellsThatFit, refuseIfTooLarge } from '../../metric/counting/predict.js';
import { asksForLayers, membersOf, type Metric } from '../../metric/metric.js';
import { DEFAULT_GRADATION, DEFAULT_TOLERANCE } from '../../metric/options.js';
import { resolveMetric } from '../../metric/resolve.js';
import { assemble, withoutCutWalls, type Assembly } from './assemble.js';
import { layersOf, withCaps } from './cover.js';
import { coarseTolerance, problemOfDraft, type Draft } from './draft.js';
import { faultOn } from './faults.js';
import { fillPlane } from './fill/fill-plane.js';
import { fillSolid } from './fill/fill-solid.js';
import type { Filling } from './fill/regions.js';
import { keptBoundaryOf, type KeptBoundary } from './kept.js';
import { layOut } from './lay-out.js';
import { modelOf, type Model } from './model.js';
import { validateGenerating, type GenerateOptions, type GenerateReport } from './options.js';
import { describeRegions, withRegionNames, withUsedNames } from './regions.js';
import { LocalSizes } from './sizes/local-sizes.js';

/** Of a diagonal: the whole model's for any cell, and the bodies' for those on them. */
const LARGEST_SIZE = 1 / 10;
/** The share of the time that the surface and its filling take. */
const FILLING_SHARE = 0.2;

/** How many times the local sizes the first surface has. */
const FIRST_COARSENESS = 2;

/** A model with its sizes, and what the engine is told. */
interface Plan extends Pick<Problem, 'context' | 'highOrder'> {
  assembly: Assembly;
  model: Model;
  boundary: KeptBoundary | null;
  settings: AdaptOptions;
  local: LocalSizes;
  isIsotropic: boolean;
  hasLayers: boolean;
}

/** Meshes the surface, fills it, and adapts the cells. */
export async function generateMesh(
  context: ComputeContext,
  geometry: Surrogate | Mesh | null,
  given: GenerateOptions,
): Promise<{ mesh: Mesh; report: GenerateReport }> {
  validateGenerating(given);
  const assembly = assemble(geometry, given, context.notes);
  const options = withoutCutWalls(given, assembly);
  const { order = 1 } = options;
  const curving = order === 1 ? null : await import('../curve/finish.js');
  curving?.assertOrder(order, assembly.space, 1);
  const highOrder = curving?.highOrderOf(order, assembly.space, assembly.surrogate);
  return meshAssembly(planOf({ context, highOrder }, assembly, options), options);
}

async function meshAssembly(plan: Plan, options: GenerateOptions): ReturnType<typeof generateMesh> {
  const { assembly, model, context, boundary, local, settings } = plan;
  if (assembly.space === 'surface') {
    const problem = problemOf(plan, { surface: layOut(model) }, { local: undefined });
    const { mesh, report } = await finishAdaptation(await adaptationOf(problem, settings.metric));
    return { mesh, report: { ...report, regions: [] } };
  }
  const filling = await fill(plan);
  const capped = boundary && withCaps(assembly, boundary, filling, context.notes);
  if (capped) return meshAssembly(planOf(plan, capped, options), options);

  const layers = boundary ? layersOf(assembly, boundary, filling) : undefined;
  const draft = { surface: filling.surface, cells: filling.topology, layers };
  const afterFilling = context.withProgress((own) => ({
    ...own,
    fraction: FILLING_SHARE + (1 - FILLING_SHARE) * own.fraction,
  }));
  const problem = problemOf(plan, draft, { context: afterFilling });
  const start = async (metric: Metric): Promise<Adaptation> => {
    const adaptation = await adaptationOf(problem, metric);
    const { mesh: work, mostCells } = adaptation.operator;
    if (options.gapLayers) refuseIfTooLarge(local.cellsInGaps(work, settings.hmax!), mostCells);
    return adaptation;
  };
  const { mesh: made, report } = plan.hasLayers
    ? await finishWithLayers(problem, options, settings.metric, start)
    : await finishAdaptation(await start(settings.metric));
  const mesh = withUsedNames(!assembly.surrogate ? withRegionNames(made, filling) : made);
  return { mesh, report: { ...report, regions: describeRegions(mesh, layers?.mesh) } };
}

async function finishWithLayers(
  problem: Problem,
  { metric: given = [] }: GenerateOptions,
  metric: Metric,
  start: (metric: Metric) => Promise<Adaptation>,
): ReturnType<typeof finishAdaptation> {
  const { growLayers } = await import('../layers/grow-layers.js');
  const { lawsOf, trailingSizes } = await import('../layers/walls.js');
  const laws = lawsOf(membersOf(given).filter(asksForLayers), problem.mesh, problem.context.notes);
  return growLayers(await start([metric, ...trailingSizes(problem, laws)]), laws, null);
}

function problemOf(plan: Plan, draft: Draft, changes: Partial<Problem>): Problem {
  const { context, settings: options, isIsotropic, hasLayers, highOrder, local } = plan;
  const own = problemOfDraft(draft, plan.model, plan.assembly);
  return { ...own, context, options, isIsotropic, hasLayers, highOrder, local, ...changes };
}

async function adaptationOf(problem: Problem, metric: Metric): Promise<Adaptation> {
  return startAdaptation(problem, await resolveMetric(metric, problem));
}

async function fill(plan: Plan): Promise<Filling> {
  const { model, local, settings, context } = plan;
  const surface = layOut(model);
  const mostCells = settings.maxElements ?? cellsThatFit();
  refuseIfTooLarge(local.cellsAtBodies(surface, settings.gradation!), mostCells);
  const filling =
    model.space === 'solid'
      ? await fillSolid(await meshedCoarsely(surface, plan), model, context.yield)
      : await fillPlane(surface, model, context.yield);
  assertInside(filling, model);
  return filling;
}

async function meshedCoarsely(surface: WorkMesh, plan: Plan): Promise<WorkMesh> {
  const { topology } = surface;
  if (simplicesIn(topology).every((simplex) => topology.roles[simplex] & FROZEN)) return surface;
  const { tolerance = 0, hmax } = plan.settings;
  const changes = {
    context: plan.context.withProgress((own) => ({
      ...own,
      stage: 'surface',
      fraction: FILLING_SHARE * own.fraction,
    })),
    options: { ...plan.settings, effort: undefined, tolerance: coarseTolerance(tolerance) },
    highOrder: undefined,
    local: plan.local.coarser(FIRST_COARSENESS),
  };
  // The user's metric comes with the cells, which tell first whether it asks for too many.
  const adaptation = await adaptationOf(
    problemOf(plan, { surface }, changes),
    hmax ?? plan.settings.metric,
  );
  // A chord across a narrow neck could not be split later, so curves keep the final bound.
  const sag = adaptation.grading?.sag;
  if (sag && !plan.highOrder) sag.tolerance = Number(tolerance) || DEFAULT_TOLERANCE;
  await runEngine(adaptation);
  return adaptation.operator.mesh;
}

/** What is embedded or kept must not be lost. */
function assertInside(
  { surface, topology: cells }: Filling,
  { roleOfEntity, patches }: Model,
): void {
  const { topology } = surface;
  const outside = simplicesIn(topology).filter((simplex) => {
    const role = roleOfEntity[patches.entityOfPatch[topology.patchIds[simplex]]];
    if (role !== 'embedded' && role !== 'kept') return false;
    return holderOf(cells, topology.cornersOf(simplex)) === NONE;
  });
  const describe = (faces: string, place: string): string =>
    `what is embedded or kept lies outside the region to mesh, near ${place}, on ${faces}.`;
  if (outside.length > 0) throw faultOn(surface, outside, describe);
  if (cells.cellCount === 0) throw new CavitasError('invalid-geometry', 'nothing is left to mesh.');
}

function planOf(
  job: Pick<Plan, 'context' | 'highOrder'>,
  assembly: Assembly,
  options: GenerateOptions,
): Plan {
  const { parts, kept, space, diagonal, spareTag } = assembly;
  const boundary = kept && keptBoundaryOf(kept, spareTag);
  const afterBodies = parts.filter(({ role }) => role === 'body').length;
  const model = modelOf(space, boundary ? parts.toSpliced(afterBodies, 0, boundary.part) : parts);

  const { hmin, gradation = DEFAULT_GRADATION, gapLayers, farfield } = options;
  const whole = boxDiagonal(boxAround(model.patches.network.points));
  const hmax = options.hmax ?? Math.max(hmin ?? 0, LARGEST_SIZE * whole);
  const given = membersOf(options.metric ?? []);
  const members = given.filter((member) => !asksForLayers(member));
  const hasLayers = members.length < given.length;
  const sizes = members.filter((member) => typeof member === 'number');
  const onBodies = farfield && sizes.every((size) => size > 0) ? sizes : [];
  const rest = members.filter((member) => !onBodies.includes(member as number));
  const isIsotropic = !(options.anisotropic ?? sizes.length < members.length);
  const bodySize =
    farfield && onBodies.length === 0 ? LARGEST_SIZE * diagonal : Math.min(...onBodies);
  const local = new LocalSizes(model, { diagonal, bodySize, isIsotropic, gapLayers, hmin });
  const settings = { ...options, metric: rest.length > 0 ? rest : hmax, hmax, gradation };
  return { ...job, assembly, model, boundary, settings, local, isIsotropic, hasLayers };
}
