import { Operator } from '../cpu/operator.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { chartMetrics } from '../kernel/curvature.js';
import { CavitasError } from '../mesh/error.js';
import { DEFAULT_FEATURE_ANGLE, findFeatures } from '../mesh/features.js';
import { mend } from '../mesh/mend.js';
import type { Mesh } from '../mesh/mesh.js';
import { simplicesOf } from '../mesh/simplices.js';
import { skeletonOf } from '../mesh/skeleton.js';
import { backgroundOf, metricSource, type Background } from '../metric/source.js';
import { Compute } from './compute.js';
import { ConformityGauge } from './conformity.js';
import { Engine } from './engine.js';
import type { Grading } from './grader.js';
import { bindToItself, load, type Binding } from './load.js';
import type { AdaptOptions } from './options.js';
import { cellsThatFit, predictCells } from './predict.js';
import { ProgressMeter } from './progress.js';
import type { AdaptReport, Conformity } from './report.js';
import { runSchedule } from './schedule.js';
import { Sizing } from './sizing.js';
import { transferFields } from './transfer.js';
import { unload } from './unload.js';
import { validateOptions } from './validate-options.js';

const DEFAULT_TOLERANCE = 0.01;
const DEFAULT_GRADATION = 1.3;

/**
 * Adapts a mesh of triangles or tetrahedra to a metric. The result is always valid, and keeps the
 * input's corners, ridges, tags and regions; the input is not changed.
 *
 * @example
 * const { mesh: adapted, report } = await adapt(mesh, { metric: (x, y) => 0.01 + 0.2 * y });
 * console.log(report.cells, report.conformity.qmean);
 */
export async function adapt(
  input: Mesh,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const started = performance.now();
  validateOptions(options);
  const mended = mend(input);
  if (mended.mesh.periodic?.some((pairs) => pairs.length > 0)) {
    throw new CavitasError('unsupported', 'adaptation cannot keep periodic boundaries matched.');
  }
  const background = backgroundOf(input, mended);
  const bind = async (): Promise<Binding> => bindBoundary(background, options);
  return adaptBound({ mesh: mended.mesh, notes: mended.notes, background, bind, started }, options);
}

/** A mended mesh, and how to tie it to its geometry. */
export interface Task {
  mesh: Mesh;
  notes: string[];
  background: Background;
  bind(compute: Compute): Promise<Binding>;
  started: number;
  isIsotropic?: boolean;
}

export async function adaptBound(
  task: Task,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { background } = task;
  const source = metricSource(options.metric, background);
  const predictedCells = predictCells(background.mesh, source, options);
  const mostCells = options.maxElements ?? cellsThatFit();
  refuseIfTooLarge(predictedCells, mostCells);
  const meter = new ProgressMeter(options, predictedCells);
  meter.throwIfAborted();

  return Compute.using(options, async (compute) => {
    const work = load(background.mesh, await task.bind(compute));
    const sizing = new Sizing(work, source, options, await gradingOf(work, task, options));
    const operator = new Operator(work, sizing);
    operator.mostCells = mostCells;
    const backend = await Engine.start(compute, operator, () => meter.breathe());
    const checkpoint = (stage: string, share: number): void =>
      meter.report(stage, share, work.topology.cellCount);
    const passes = await runSchedule(
      { mesh: work, sizing, backend, checkpoint },
      options.effort ?? 'normal',
    );

    work.renumber();
    const conformity = ConformityGauge.of(work);
    const mesh = unload(work, task.mesh);
    if (task.mesh.fields) {
      const destination = { mesh: simplicesOf(mesh), homes: work.vertices.homes };
      mesh.fields = transferFields(
        task.mesh.fields,
        background.mesh,
        background.neighbours,
        destination,
      );
    }
    meter.report('done', 1, work.topology.cellCount);
    const { status, reasons } = statusOf(conformity, operator.isFull, mostCells);
    const seconds = (performance.now() - task.started) / 1000;
    const report: AdaptReport = {
      status,
      backend: compute.backend,
      adapter: compute.adapter,
      seconds,
      hostSeconds: seconds - compute.waitSeconds,
      vertices: work.vertices.count,
      cells: work.topology.cellCount,
      predictedCells,
      passes,
      operations: operator.counts,
      traffic: compute.traffic,
      conformity,
      notes: [...task.notes, ...compute.notes, ...reasons],
    };
    return { mesh, report };
  });
}

function bindBoundary({ mesh, neighbours }: Background, options: AdaptOptions): Binding {
  const skeleton = skeletonOf(mesh, neighbours, options.freeze);
  return bindToItself(findFeatures(mesh, skeleton, options.featureAngle ?? DEFAULT_FEATURE_ANGLE));
}

async function gradingOf(
  work: WorkMesh,
  task: Task,
  options: AdaptOptions,
): Promise<Grading | null> {
  const { tolerance = DEFAULT_TOLERANCE, gradation, hmin } = options;
  const isCurved = tolerance !== 'off' && work.atlas.isCurved.includes(1);
  if (!isCurved && gradation === undefined) return null;
  return {
    ratio: gradation ?? DEFAULT_GRADATION,
    isWhole: gradation !== undefined,
    chartMetrics: isCurved
      ? chartMetrics(work.atlas, { tolerance, hmin, isIsotropic: task.isIsotropic })
      : null,
  };
}

function refuseIfTooLarge(predicted: number, most: number): void {
  if (predicted <= most) return;
  const [asked, limit] = [predicted, most].map((n) =>
    n < 1e15 ? n.toLocaleString('en') : n.toExponential(1),
  );
  const message = `the metric asks for about ${asked} cells, and the limit is ${limit}. Coarsen the metric, or raise --max-elements (maxElements).`;
  throw new CavitasError('too-large', message);
}

/** Below this share of unit edges, or with an edge off by this factor, the metric is not met. */
const LEAST_UNIT_PERCENT = 80;
const WORST_MISFIT = 10;

function statusOf(
  { unit, lmin, lmax }: Conformity,
  isFull: boolean,
  mostCells: number,
): { status: AdaptReport['status']; reasons: string[] } {
  if (isFull)
    return {
      status: 'limited',
      reasons: [`refinement stopped at the limit of ${mostCells} cells`],
    };
  if (unit >= LEAST_UNIT_PERCENT && lmax < WORST_MISFIT)
    return { status: 'converged', reasons: [] };
  const figures = `${unit.toFixed(1)}% of the edges have unit length, and they run from ${lmin.toPrecision(2)} to ${lmax.toPrecision(3)}`;
  const causes =
    'frozen elements, features finer than the metric, or a metric that changes faster than its own sizes';
  return {
    status: 'unmet',
    reasons: [`the metric is not met: ${figures}. The usual causes are ${causes}`],
  };
}
