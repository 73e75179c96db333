import type { Readings } from '../cpu/measure.js';
import { Operator } from '../cpu/operator.js';
import type { PeriodicOperator } from '../cpu/periodic-operator.js';
import type { Classification } from '../kernel/classify/classification.js';
import type { BoundaryLocator } from '../kernel/project/input-boundary.js';
import type { Sag } from '../kernel/surrogate/curvature.js';
import { cellCount } from '../mesh/mesh.js';
import type { CellBudget } from '../metric/counting/cell-budget.js';
import { cellsThatFit, refuseIfTooLarge } from '../metric/counting/predict.js';
import type { Grading } from '../metric/grading/grader.js';
import { gradingOf, toleranceFor, type Tolerance } from '../metric/grading/grading.js';
import { Sizing } from '../metric/grading/sizing.js';
import { intersectionOf, type ResolvedMetric } from '../metric/resolve.js';
import { WallMap } from './deform/wall-map.js';
import { load } from './load.js';
import type { Problem } from './problem.js';
import { checkpointFor, type Checkpoint } from './progress.js';
import { followingWalls, inputBoundaryOf } from './transfer/wall-values.js';

/** A problem's mesh in its editable form, with all that the engine keeps while it works. */
export interface Adaptation {
  problem: Problem;
  metric: ResolvedMetric;
  classification: Classification;
  operator: Operator;
  sizing: Sizing;
  grading: Grading | null;
  periodic: PeriodicOperator | null;
  wallMap: WallMap;
  tolerance: Tolerance;
  budget: CellBudget | null;
  checkpoint: Checkpoint;
  passes: number;
  /** Whether its vertices have been planted and snapped, which needs the input's numbers. */
  isSeeded?: boolean;
  /** Set if the backend has measured its result, which then has no unused vertices or slots. */
  readings?: Readings[] | null;
  /** The places of the vertices that could not be put on the geometry. */
  unsnapped: number[][];
}

/** Refuses a metric that asks for more than `mostCells`. `room` is the count of cells to allocate for. */
export async function startAdaptation(
  problem: Problem,
  metric: ResolvedMetric,
  mostCells: number = problem.options.maxElements ?? cellsThatFit(),
  room: number = metric.predictedCells,
): Promise<Adaptation> {
  const { background, options, layers } = problem;
  const { sources, predictedCells } = metric;
  refuseIfTooLarge(predictedCells, mostCells);
  const classification = await problem.classify();
  const mesh = load(background.mesh, classification, room);
  const grading = await gradingOf(problem, metric.given);
  const tolerance = toleranceFor(grading, problem, metric.given);
  const wallMap = new WallMap(inputBoundaryOf(mesh), classification.patches);
  const members = sources.map((source) =>
    source.origin.kind === 'field' && !background.mesh.curved
      ? followingWalls(source, wallMap)
      : source,
  );
  const grader = grading && (await import('../metric/grading/grader.js')).graderFor(grading);
  const sizing = new Sizing(mesh, intersectionOf(members, mesh.dimension), options, grader);
  const operator = new Operator(mesh, sizing);
  operator.mostCells = mostCells;
  const [counted, ...rivals] = sources.filter(({ share }) => share);
  const others = sources.filter((source) => source !== counted);
  const keptCells = layers ? cellCount(layers.mesh) : 0;
  const terms = { mesh, tolerance, others, options, keptCells };
  const share = rivals.length === 0 ? counted?.share : undefined;
  const budget =
    share &&
    new (await import('../metric/counting/cell-budget.js')).CellBudget({ ...terms, share });
  return {
    problem,
    metric,
    classification,
    operator,
    sizing,
    grading,
    periodic: await periodicOperatorOf(operator, problem),
    wallMap,
    tolerance,
    budget: budget ?? null,
    checkpoint: checkpointFor(problem, predictedCells),
    passes: 0,
    unsnapped: [],
  };
}

export async function periodicOperatorOf(
  operator: Operator,
  { mesh, background }: Problem,
): Promise<PeriodicOperator | null> {
  if (!mesh.periodic) return null;
  const { Periodicity } = await import('../mesh/periodicity.js');
  const { PeriodicOperator } = await import('../cpu/periodic-operator.js');
  const periodicity = new Periodicity(background.mesh.points, mesh.periodic);
  operator.mesh.periodicity = periodicity;
  return periodicity.crossings.length > 0 ? PeriodicOperator.start(operator, periodicity) : null;
}

/** On CAD the input's facets are not the patches, so they must be searched. */
export function inputLocatorOf(adaptation: Adaptation): BoundaryLocator | null {
  const { problem, classification, wallMap } = adaptation;
  return classification.cornerOfVertex && !problem.isDraft ? wallMap.locator : null;
}

export function sagOf({ tolerance, problem }: Adaptation): Sag | null {
  return tolerance.value === 'off'
    ? null
    : { tolerance: tolerance.value, hmin: problem.options.hmin };
}
