import { CavitasError } from '../core/error.js';
import { ProgressMeter } from '../core/job-context.js';
import { Operator } from '../cpu/operator.js';
import type { Seams } from '../cpu/periodic-operator.js';
import { Compute } from '../gpu/compute-context.js';
import type { Binding } from '../kernel/classify/classification.js';
import type { BoundaryLocator } from '../kernel/project/input-boundary.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import type { Atlas } from '../kernel/surrogate/patches.js';
import { cellCount, type Mesh } from '../mesh/mesh.js';
import { CellBudget } from '../metric/counting/cell-budget.js';
import { cellsThatFit, predictCells, type Peak } from '../metric/counting/predict.js';
import type { Site } from '../metric/domain.js';
import type { Grading, LocalSizer } from '../metric/grading/grader.js';
import { gradingOf, isSampled, toleranceFor, type Tolerance } from '../metric/grading/grading.js';
import { Sizing } from '../metric/grading/sizing.js';
import { membersOf } from '../metric/metric.js';
import type { Resolved } from '../metric/origin.js';
import { intersectionOf, sourcesOf } from '../metric/resolve.js';
import { WallMap } from './deform/wall-map.js';
import { Engine } from './fallback-backend.js';
import { load } from './load.js';
import { conclude, inputLocatorOf, type Outcome } from './measure/conclude.js';
import { ConformityGauge } from './measure/conformity.js';
import type { AdaptReport } from './measure/report.js';
import type { AdaptOptions } from './options.js';
import type { Prepared } from './prepare.js';
import { resultOf, snapshotOf } from './result.js';
import { runSchedule } from './schedule.js';
import { plantSeeds } from './seeds.js';
import { seat } from './snap.js';
import type { Aim } from './stages.js';
import { followingWalls, inputBoundaryOf } from './transfer/wall-values.js';

export interface Task extends Prepared {
  started: number;
  isIsotropic?: boolean;
  ending?: CurvedEnding;
  local?: LocalSizer;
}

/** What differs for a result of a higher order. */
export interface CurvedEnding {
  tolerance: number;
  chartMetrics(atlas: Atlas, sag: Sag): Float64Array;
  /** `template` gives the result its points and tag names. */
  finish(
    operator: Operator,
    template: Mesh,
    job: {
      compute: Compute;
      pause(): Promise<void>;
      tolerance?: number;
      input: BoundaryLocator | null;
    },
  ): Promise<Pick<Outcome, 'mesh' | 'curving' | 'shapeReadings' | 'notes'>>;
}

/** A task's mesh, ready for its first operation. */
export interface Setting {
  task: Task;
  compute: Compute;
  binding: Binding;
  operator: Operator;
  sizing: Sizing;
  grading: Grading | null;
  seams: Seams | null;
  wallMap: WallMap;
  tolerance: Tolerance;
  budget: CellBudget | null;
  meter: ProgressMeter;
  predictedCells: number;
  peaks: Map<number, Peak>;
  notes: string[];
}

export async function runTask(
  task: Task,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  new ProgressMeter(options, 0).throwIfAborted();
  return Compute.using(options, async (compute) =>
    finishTask(await setUp(task, options, compute), options),
  );
}

export async function finishTask(
  setting: Setting,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { task, compute, operator, meter } = setting;
  const work = operator.mesh;
  const { passes, unseated } = await runEngine(setting, options);
  work.renumber();
  const conformity = ConformityGauge.of(work);
  const tolerance = setting.tolerance.value;
  const curved = await task.ending?.finish(operator, task.mesh, {
    compute,
    pause: () => meter.breathe(),
    tolerance: tolerance === 'off' ? undefined : tolerance,
    input: inputLocatorOf(setting),
  });
  const result = curved ?? { mesh: resultOf(work, task, setting.wallMap) };
  return conclude(setting, { ...result, conformity, passes, unseated }, options);
}

export async function runEngine(
  setting: Setting,
  options: AdaptOptions,
): Promise<Pick<Outcome, 'passes' | 'unseated'>> {
  const { task, compute, operator, sizing, seams, budget, meter } = setting;
  const work = operator.mesh;
  const unseated = seedAndSeat(setting, options);
  const backend = await Engine.start(compute, operator, () => meter.breathe());
  const checkpoint = (stage: string, share: number): void => {
    meter.report(stage, share, work.topology.cellCount);
    meter.show(() => snapshotOf(work, task));
  };
  const passes = await runSchedule(
    { mesh: work, operator, sizing, backend, seams, budget, checkpoint },
    aimOf(options),
  );
  // The better cells that they have now may give way.
  return { passes, unseated: unseated.length > 0 ? seat(operator, null) : [] };
}

/** Returns the places of the vertices that could not be put on the geometry. */
export function seedAndSeat(
  { operator, binding, peaks }: Setting,
  { metric }: AdaptOptions,
): number[][] {
  if (membersOf(metric).some((member) => typeof member === 'function')) plantSeeds(operator, peaks);
  return binding.cornerOfVertex ? seat(operator, binding.cornerOfVertex) : [];
}

export function aimOf({ effort, metric }: AdaptOptions): Aim {
  return { effort, isSampled: isSampled(metric) };
}

/** What a task's metric comes to, before any work on its mesh. */
export interface Forecast {
  site: Site;
  sources: Resolved[];
  predictedCells: number;
  peaks: Map<number, Peak>;
}

export async function foresee(
  task: Task,
  options: AdaptOptions,
  compute: Compute,
): Promise<Forecast> {
  const { mesh } = task.background;
  const site = task.siteFor(compute, options);
  const sources = await sourcesOf(options.metric, site);
  const { cells, peaks } = predictCells(mesh, intersectionOf(sources, mesh.dimension), options);
  return { site, sources, predictedCells: cells, peaks };
}

export async function setUp(
  task: Task,
  options: AdaptOptions,
  compute: Compute,
  known?: Forecast,
): Promise<Setting> {
  const forecast = known ?? (await foresee(task, options, compute));
  const mostCells = options.maxElements ?? cellsThatFit();
  refuseIfTooLarge(forecast.predictedCells, mostCells);
  const setting = await loadTask(task, options, forecast, forecast.predictedCells);
  setting.operator.mostCells = mostCells;
  return setting;
}

/** `room` is the count of cells to make room for. */
export async function loadTask(
  task: Task,
  options: AdaptOptions,
  forecast: Forecast,
  room: number,
): Promise<Setting> {
  const { site, sources, predictedCells, peaks } = forecast;
  const { compute, notes } = site;
  const meter = new ProgressMeter(options, predictedCells);
  const binding = await site.bind();
  const work = load(task.background.mesh, binding);
  work.reserveFor(room);
  const grading = await gradingOf(binding, task, options, compute);
  const tolerance = toleranceFor(grading, binding, task, options, compute);
  const wallMap = new WallMap(inputBoundaryOf(work), binding.atlas);
  const members = sources.map((source) =>
    source.origin.kind === 'field' && !task.background.mesh.curved
      ? followingWalls(source, wallMap)
      : source,
  );
  const sizing = new Sizing(work, intersectionOf(members, work.dimension), options, grading);
  const operator = new Operator(work, sizing);
  const seams = await seamsOf(operator, task);
  const [counted, ...rivals] = sources.filter(({ share }) => share);
  const budget =
    counted && rivals.length === 0
      ? new CellBudget({
          mesh: work,
          sizing,
          share: counted.share!,
          keptCells: task.layers ? cellCount(task.layers.mesh) : 0,
          tolerance,
          others: sources.filter((source) => source !== counted),
          options,
        })
      : null;
  return {
    task,
    compute,
    binding,
    operator,
    sizing,
    grading,
    seams,
    wallMap,
    tolerance,
    budget,
    meter,
    predictedCells,
    peaks,
    notes,
  };
}

export async function seamsOf(
  operator: Operator,
  { mesh, background }: Prepared,
): Promise<Seams | null> {
  if (!mesh.periodic) return null;
  const [{ Periodicity }, { Seams }] = await Promise.all([
    import('../mesh/periodicity.js'),
    import('../cpu/periodic-operator.js'),
  ]);
  const periodicity = new Periodicity(background.mesh.points, mesh.periodic);
  operator.mesh.periodicity = periodicity;
  return periodicity.crossings.length > 0 ? new Seams(operator, periodicity) : null;
}

export function refuseIfTooLarge(predicted: number, most: number): void {
  if (predicted <= most) return;
  const [asked, limit] = [predicted, most].map((n) =>
    n < 1e15 ? n.toLocaleString('en') : n.toExponential(1),
  );
  const message = `the metric asks for about ${asked} cells, and the limit is ${limit}. Coarsen the metric, or raise --max-elements (maxElements).`;
  throw new CavitasError('too-large', message);
}
