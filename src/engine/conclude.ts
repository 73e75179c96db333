// Measures a job's result, and says whether it is what was asked for.
import { cellCount, nodeCount, type Mesh } from '../mesh/mesh.js';
import { regionMeasures, type RegionMeasure } from '../mesh/region-measures.js';
import { idealCount } from '../metric/counting/ideal-count.js';
import { inputLocatorOf, sagOf, type Adaptation } from './adaptation.js';
import { misfitsOf } from './measure/misfit.js';
import type { AdaptReport } from './measure/report.js';
import { bulgeReasons, regionsBetween, shapeFrom, strayingReasons } from './measure/shape.js';
import { ShapeGauge, type ShapeReadings } from './measure/shape-gauge.js';
import { statusOf, type Findings } from './measure/status.js';
import { withMetricOnCore, type Result } from './result.js';
import { helpersOf } from './threads/helpers.js';
import { metricOf } from './unload.js';

/** What was measured on the engine's cells, whole or part by part. */
export interface Measured extends Pick<Findings, 'conformity' | 'misfits' | 'cells' | 'isFull'> {
  shapeReadings: ShapeReadings;
  /** Of the whole result. */
  regions: Pick<RegionMeasure, 'tag' | 'measure'>[];
  /** By the metric at the result's vertices. */
  idealCells(): number;
}

export function conclude(
  adaptation: Adaptation,
  result: Result,
): { mesh: Mesh; report: AdaptReport } {
  const { problem, operator, passes } = adaptation;
  const { context, options } = problem;
  const { conformity, curving, notes = [] } = result;
  const work = operator.mesh;
  let { mesh } = result;
  if (options.keepMetric !== undefined)
    mesh = withMetricOnCore(mesh, metricOf(work), options.keepMetric);
  const { status, reasons, ...figures } = judge(adaptation, {
    conformity,
    misfits: () => misfitsOf(work),
    cells: work.topology.cellCount,
    isFull: operator.isFull,
    shapeReadings:
      result.shapeReadings ?? ShapeGauge.of(work, inputLocatorOf(adaptation), sagOf(adaptation)),
    regions: regionMeasures(mesh),
    idealCells: () => idealCount(work),
  });
  context.progress('done', 1, work.topology.cellCount);
  const isStraightened = status === 'converged' && curving?.straightened.length;
  const report: AdaptReport = {
    ...context.report(isStraightened ? 'unmet' : status, [...reasons, ...notes]),
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    passes,
    threads: 1 + helpersOf(context).length,
    operations: operator.counts,
    conformity,
    ...figures,
    ...(curving && { curving }),
  };
  return { mesh, report };
}

export function judge(
  { problem, metric, operator, classification, grading, budget, tolerance, unsnapped }: Adaptation,
  { shapeReadings, regions: after, idealCells, ...findings }: Measured,
): Pick<AdaptReport, 'status' | 'shape' | 'predictedCells'> & { reasons: string[] } {
  const { predictedCells, peaks } = metric;
  const { patches } = operator.mesh;
  const axes = problem.mesh.dimension;
  const given = problem.givenRegions(operator.mesh);
  // Where a geometry does not tell, a region is taken to measure what its cells do, up to the walls.
  const untold = after
    .filter(({ tag }) => problem.isDraft && !given.some((region) => region.tag === tag))
    .map(({ tag, measure }) => ({ tag, measure: measure + (shapeReadings.gaps[tag] ?? 0) }));
  const regions = regionsBetween([...given, ...untold], after);
  const { curved } = problem.background.mesh;
  const faults = curved ? [] : bulgeReasons(patches, classification.firstOwnPatch, axes);
  if (tolerance.value !== 'off')
    faults.push(...strayingReasons(shapeReadings, regions, patches, tolerance.value, axes));
  if (budget) faults.push(...budget.faults(findings.cells));
  const finest = (): Float64Array | undefined =>
    [...peaks.values()].sort((one, other) => other.density - one.density)[0]?.point;
  const sampled = { cells: budget ? 0 : predictedCells, finest };
  const limits = { mostCells: operator.mostCells, unsnapped, sampled };
  const { status, reasons } = statusOf({ ...findings, ...limits, faults, axes });
  // The chords of curved cells say nothing of their volume in a stretched metric.
  const graded = grading && !curved ? Math.max(predictedCells, idealCells()) : predictedCells;
  return {
    status,
    reasons: [...(budget?.notes() ?? []), ...reasons],
    shape: shapeFrom(shapeReadings, regions),
    predictedCells: Math.round(budget?.predictedCells ?? graded),
  };
}
