import { CavitasError, type ErrorCode } from '../../core/error.js';
import { networkOf } from '../../kernel/surrogate/surrogate.js';
import { flagged } from '../../mesh/blocks.js';
import { cellCount } from '../../mesh/mesh.js';
import type { MeshInParts } from '../../mesh/mesh-in-parts.js';
import { Nodes } from '../../mesh/nodes.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import type { MetricFunction } from '../../metric/metric.js';
import { inputLocatorOf, sagOf } from '../measure/conclude.js';
import type { AdaptReport } from '../measure/report.js';
import type { AdaptOptions } from '../options.js';
import {
  aimOf,
  loadTask,
  refuseIfTooLarge,
  seedAndSeat,
  type Forecast,
  type Setting,
  type Task,
} from '../task.js';
import { ledgerOf } from '../transfer/field-integrals.js';
import type { Sampled } from './background.js';
import { openDivided } from './divided.js';
import { BRIEF_KEY, type Runner } from './executor.js';
import { IN_TURN } from './in-turn.js';
import type { Brief, Member } from './messages.js';
import { isCellOf, POINT, type Piece } from './piece.js';
import { pieceOf } from './piece-work.js';
import { reportOf } from './report.js';
import {
  FEWEST_CELLS,
  finishedCells,
  firstState,
  runRounds,
  SAMPLES_PER_PART,
  STATE_KEY,
  type Plan,
  type State,
} from './rounds.js';
import { samplesOf } from './samples.js';

const INPUT_KEY = 'input';
/** Finished cells take a third of the memory of those being adapted. */
const THRIFT = 3;
/** Past this a mesh's vertices outgrow 31-bit numbers. */
const MOST_REMOTE_CELLS = 1e10;

/** After these the same job may well succeed. */
const PASSING_FAULTS: ErrorCode[] = [
  'aborted',
  'cluster-error',
  'file-access',
  'no-adapter',
  'device-lost',
];

export interface Division<Result> {
  parts: number;
  runner?: Runner;
  /** Is given the result while its pieces can still be read. */
  deliver(divided: MeshInParts): Promise<Result>;
}

export async function adaptInParts<Result>(
  task: Task,
  options: AdaptOptions,
  forecast: Forecast,
  { parts: asked, runner = IN_TURN, deliver }: Division<Result>,
): Promise<{ result: Result; report: AdaptReport }> {
  const { predictedCells } = forecast;
  const largest = Math.max(predictedCells, cellCount(task.mesh));
  const parts = Math.min(asked, Math.ceil(largest / FEWEST_CELLS));
  const { backend, device, maxElements, signal } = options;
  const mostCells = maxElements ?? (runner.isRemote ? MOST_REMOTE_CELLS : THRIFT * cellsThatFit());
  refuseIfTooLarge(predictedCells, mostCells);
  const setting = await loadTask(task, options, forecast, 0);
  const unseated = seedAndSeat(setting, options);
  if (setting.budget) {
    setting.sizing.regrade();
    await setting.budget.fit();
  }
  const { brief, functions, sampled } = briefOf(setting, forecast, options);
  const { piece, rest } = inputOf(setting, parts);
  const { meter, operator } = setting;

  const stop = new AbortController();
  const relay = (): void => stop.abort(signal?.reason);
  signal?.addEventListener('abort', relay);
  meter.throwIfAborted();
  const identity = identityOf(task, options, asked);
  const workshop = await runner.open({ identity, functions, backend, device, signal: stop.signal });
  let mayResume = false;
  try {
    const plan: Plan = {
      input: task.background.mesh,
      sampled,
      parts,
      predictedCells,
      mostCells,
      onPart: (state, share) =>
        meter.report(
          stageOf(state),
          share,
          Math.round(
            Math.max(finishedCells(state), state.scales.length > 0 ? 0 : share * predictedCells),
          ),
        ),
    };
    const saved = await workshop.get<State>(STATE_KEY);
    if (saved) setting.notes.push(`resumed after round ${saved.rounds.length}`);
    else await Promise.all([workshop.put(BRIEF_KEY, brief), workshop.put(INPUT_KEY, piece)]);
    const state = await runRounds(
      workshop,
      saved ?? firstState(rest, operator.mesh.pinned, plan),
      plan,
    );
    const outline = { template: task.mesh, ledgers: brief.ledgers, metricName: options.keepMetric };
    const { divided, conformity } = await openDivided(workshop, state, outline);
    const result = await deliver(divided);
    meter.report('done', 1, divided.cells);
    return {
      result,
      report: reportOf(setting, state, { divided, conformity, unseated, mostCells }),
    };
  } catch (error) {
    mayResume = error instanceof CavitasError && PASSING_FAULTS.includes(error.code);
    throw error;
  } finally {
    signal?.removeEventListener('abort', relay);
    stop.abort();
    await workshop.close(mayResume);
  }
}

/** By what the user gave, so that a later release knows the job too. */
function identityOf({ mesh, layers }: Task, options: AdaptOptions, parts: number): object {
  const { metric, geometry, tolerance, hmin, hmax, gradation, featureAngle, freeze, maxElements } =
    options;
  const { effort = 'normal', keepMetric } = options;
  const given = {
    metric,
    tolerance,
    hmin,
    hmax,
    gradation,
    featureAngle,
    freeze,
    maxElements,
    effort,
    keepMetric,
  };
  return { ...given, mesh, layers: layers?.mesh, geometry: geometry && networkOf(geometry), parts };
}

function stageOf({ scales, finalRounds }: State): string {
  return scales.length > 0 ? 'coarse parts' : finalRounds === 0 ? 'parts' : 'seams';
}

function briefOf(
  setting: Setting,
  { sources, predictedCells }: Forecast,
  options: AdaptOptions,
): { brief: Brief; functions: MetricFunction[]; sampled: Sampled | null } {
  const { task, operator, grading, wallMap } = setting;
  const { space, atlas, flats } = operator.mesh;
  const functions: MetricFunction[] = [];
  const sampled: Sampled = { metrics: [], fields: Object.values(task.mesh.fields ?? {}) };
  const members = sources.map(({ origin }): Member => {
    if (origin.kind === 'function')
      return { kind: 'function', index: functions.push(origin.metric) - 1 };
    return origin.kind === 'field'
      ? { kind: 'field', index: sampled.metrics.push(origin) - 1 }
      : origin;
  });
  const nodes = new Nodes(task.background.mesh);
  const brief: Brief = {
    space,
    dimension: task.mesh.dimension,
    network: atlas.network,
    supports: atlas.supports,
    flats: flats && { dimensions: flats.dimensions, tangents: flats.tangents },
    members,
    bounds: { hmin: options.hmin, hmax: options.hmax },
    grading,
    aim: { ...aimOf(options), wholeCells: predictedCells },
    ledgers: sampled.fields
      .filter(({ at }) => at === 'cells')
      .map((field) => ledgerOf(field, nodes)),
    keepsMetric: options.keepMetric !== undefined,
    walls: {
      input: wallMap.locator.boundary,
      isOnCad: inputLocatorOf(setting) !== null,
      sag: sagOf(setting, options),
    },
  };
  return {
    brief,
    functions,
    sampled: sampled.metrics.length + sampled.fields.length > 0 ? sampled : null,
  };
}

/** The whole input as one piece. Its vertices' ids are their numbers in the work mesh. */
function inputOf(
  { operator: { mesh: work }, sizing }: Setting,
  parts: number,
): { piece: Piece; rest: State['rests'][number] } {
  work.renumber();
  sizing.regrade();
  const piece = pieceOf(work, 0);
  for (const v of work.pinned) piece.flags[v] |= POINT;
  const cells = flagged(piece.roles.map((_, simplex) => +isCellOf(piece, simplex)));
  return {
    piece,
    rest: {
      key: INPUT_KEY,
      cells: cells.length,
      samples: samplesOf(work, cells, SAMPLES_PER_PART * parts),
    },
  };
}
