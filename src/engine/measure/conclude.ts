// Measures a job's result, and says whether it is what was asked for.
import type { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import type { Sag } from '../../kernel/surrogate/curvature.js';
import { cellCount, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures, type RegionMeasure } from '../../mesh/region-measures.js';
import { idealCount } from '../../metric/counting/ideal-count.js';
import type { AdaptOptions } from '../options.js';
import { withMetric } from '../result.js';
import type { Setting } from '../task.js';
import { misfitsOf } from './misfit.js';
import type { AdaptReport, Conformity, Curving } from './report.js';
import { regionsBetween, shapeFrom, strayingReasons, swellingReasons } from './shape.js';
import { ShapeGauge, type ShapeReadings } from './shape-gauge.js';
import { statusOf, type Findings } from './status.js';

export interface Outcome {
  mesh: Mesh;
  conformity: Conformity;
  passes: number;
  /** The places of the vertices that could not be put on the geometry. */
  unseated: number[][];
  /** For a curved result. */
  curving?: Curving;
  shapeReadings?: ShapeReadings;
  notes?: string[];
}

/** What was measured on the engine's cells, whole or part by part. */
export interface Measured extends Pick<
  Findings,
  'conformity' | 'misfits' | 'cells' | 'isFull' | 'mostCells' | 'unseated'
> {
  shapeReadings: ShapeReadings;
  /** Of the whole result. */
  regions: Pick<RegionMeasure, 'tag' | 'measure'>[];
  /** By the metric at the result's vertices. */
  idealCells(): number;
}

export function conclude(
  setting: Setting,
  { conformity, passes, unseated, curving, ...outcome }: Outcome,
  options: AdaptOptions,
): { mesh: Mesh; report: AdaptReport } {
  const { task, compute, operator, meter } = setting;
  const work = operator.mesh;
  const mesh = withMetric(outcome.mesh, work, options.keepMetric);
  const { status, reasons, ...figures } = judge(setting, {
    conformity,
    misfits: () => misfitsOf(work),
    cells: work.topology.cellCount,
    isFull: operator.isFull,
    mostCells: operator.mostCells,
    unseated,
    shapeReadings:
      outcome.shapeReadings ??
      ShapeGauge.of(work, inputLocatorOf(setting), sagOf(setting, options)),
    regions: regionMeasures(mesh),
    idealCells: () => idealCount(work),
  });
  meter.report('done', 1, work.topology.cellCount);
  const seconds = (performance.now() - task.started) / 1000;
  const report: AdaptReport = {
    status: status === 'converged' && curving?.straightened.length ? 'unmet' : status,
    backend: compute.backend,
    adapter: compute.adapter,
    seconds,
    hostSeconds: seconds - compute.waitSeconds,
    vertices: nodeCount(mesh),
    cells: cellCount(mesh),
    predictedCells: figures.predictedCells,
    passes,
    operations: operator.counts,
    traffic: compute.traffic,
    conformity,
    shape: figures.shape,
    ...(curving && { curving }),
    notes: [...setting.notes, ...compute.notes, ...reasons, ...(outcome.notes ?? [])],
  };
  return { mesh, report };
}

/** On CAD the input's facets are not the charts', so they must be searched. */
export function inputLocatorOf({ task, binding, wallMap }: Setting): BoundaryLocator | null {
  return binding.cornerOfVertex && !task.isDraft ? wallMap.locator : null;
}

export function sagOf({ tolerance }: Setting, { hmin }: AdaptOptions): Sag | null {
  return tolerance.value === 'off' ? null : { tolerance: tolerance.value, hmin };
}

export function judge(
  { task, operator, binding, grading, budget, tolerance, predictedCells, peaks }: Setting,
  { shapeReadings, regions: after, idealCells, ...findings }: Measured,
): Pick<AdaptReport, 'status' | 'shape' | 'predictedCells'> & { reasons: string[] } {
  const { atlas } = operator.mesh;
  const axes = task.mesh.dimension;
  const given = task.givenRegions(operator.mesh);
  // Where a geometry does not tell, a region is taken to measure what its cells do, up to the walls.
  const untold = after
    .filter(({ tag }) => task.isDraft && !given.some((region) => region.tag === tag))
    .map(({ tag, measure }) => ({ tag, measure: measure + (shapeReadings.gaps[tag] ?? 0) }));
  const kept = (task.isDraft && task.layers ? regionMeasures(task.layers.mesh) : []).filter(
    ({ tag }) => !untold.some((region) => region.tag === tag),
  );
  const regions = regionsBetween([...given, ...untold, ...kept], after);
  const faults = [
    ...(task.background.mesh.curved ? [] : swellingReasons(atlas, binding.firstOwnPatch, axes)),
    ...(tolerance.value === 'off'
      ? []
      : strayingReasons(shapeReadings, regions, atlas, tolerance.value, axes)),
    ...(budget?.faults(findings.cells) ?? []),
  ];
  const finest = (): Float64Array | undefined =>
    [...peaks.values()].sort((one, other) => other.density - one.density)[0]?.point;
  const sampled = { cells: budget ? 0 : predictedCells, finest };
  const { status, reasons } = statusOf({ ...findings, sampled, faults, axes });
  // The chords of curved cells say nothing of their volume in a stretched metric.
  const graded =
    grading && !task.background.mesh.curved
      ? Math.max(predictedCells, idealCells())
      : predictedCells;
  return {
    status,
    reasons: [...(budget?.notes() ?? []), ...reasons],
    shape: shapeFrom(shapeReadings, regions),
    predictedCells: Math.round(budget?.predictedCells ?? graded),
  };
}
