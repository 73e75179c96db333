import { hostCounterOf } from '../backends/host-backend.js';
import { pick } from '../../core/options.js';
import { networkOf } from '../../kernel/surrogate/surrogate.js';
import { flagged } from '../../mesh/blocks.js';
import { joinLayers } from '../../mesh/layers.js';
import { cellCount, nodeCount, type Mesh } from '../../mesh/mesh.js';
import { gather, type MeshInParts } from '../../mesh/mesh-in-parts.js';
import { Nodes } from '../../mesh/nodes.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import type { Metric, MetricFunction } from '../../metric/metric.js';
import type { ResolvedMetric } from '../../metric/resolve.js';
import { inputLocatorOf, sagOf, startAdaptation, type Adaptation } from '../adaptation.js';
import type { AdaptReport } from '../measure/report.js';
import type { Problem } from '../problem.js';
import { withMetricOnCore } from '../result.js';
import { aimOf, seedAndSnap } from '../run.js';
import { integralsOf } from '../transfer/field-integrals.js';
import { IN_TURN } from './adapt-part.js';
import type { Sampled } from './background.js';
import { openDivided } from './divided.js';
import { SETTINGS_KEY, type ExecutorFactory } from './executor.js';
import type { JobSettings, Member } from './messages.js';
import { isCellOf, ON_POINT_ELEMENT, type Piece } from './piece.js';
import { pieceOf } from './piece-work.js';
import { reportOf } from './report.js';
import {
  FEWEST_CELLS,
  finishedCells,
  firstState,
  runRound,
  SAMPLES_PER_PART,
  STATE_KEY,
} from './rounds.js';
import type { RoundsPlan, State } from './rounds.js';
import { workSamplesOf } from './samples.js';
import { withExecutor } from './with-executor.js';

const INPUT_KEY = 'input';
/** Finished cells take a third of the memory of those being adapted. */
const CAPACITY_FACTOR = 3;
/** Past this a mesh's vertices outgrow 31-bit numbers. */
const MOST_REMOTE_CELLS = 1e10;

export function startInParts(problem: Problem, metric: ResolvedMetric): Promise<Adaptation> {
  const { maxElements, executor } = problem.options;
  const isRemote = (executor as ExecutorFactory | undefined)?.isRemote;
  const mostCells =
    maxElements ?? (isRemote ? MOST_REMOTE_CELLS : CAPACITY_FACTOR * cellsThatFit());
  return startAdaptation(problem, metric, mostCells, 0);
}

/** `write` is given the result while the job can still be resumed: in its parts, unless it has layers. */
export async function adaptInParts(
  adaptation: Adaptation,
  asked: number,
  write?: (result: Mesh | MeshInParts) => Promise<void>,
): Promise<{ mesh?: Mesh; report: AdaptReport }> {
  const { problem, metric } = adaptation;
  const { context, options } = problem;
  const { predictedCells } = metric;
  const largest = Math.max(predictedCells, cellCount(problem.mesh));
  const parts = Math.min(asked, Math.ceil(largest / FEWEST_CELLS));
  const { backend, device } = options;
  const factory = (options.executor as ExecutorFactory | undefined) ?? IN_TURN;
  const { mostCells } = adaptation.operator;
  const { checkpoint, operator, budget } = adaptation;
  // The limit is shared out among the parts, and does not hold the coordinator's own snapping.
  operator.mostCells = Infinity;
  await seedAndSnap(adaptation);
  operator.mostCells = mostCells;
  if (budget) {
    adaptation.sizing.regrade();
    await budget.fit(hostCounterOf(adaptation));
  }
  const { settings, functions, sampled } = settingsOf(adaptation);
  const { piece, rest } = inputOf(adaptation, parts);

  const identity = identityOf(problem, metric.given, asked);
  const threads = context.mostThreads;
  const spec = { kind: 'adapt' as const, identity, functions, backend, device, threads };
  return withExecutor(context, factory, spec, async (executor) => {
    const plan: RoundsPlan = {
      input: problem.background.mesh,
      sampled,
      parts,
      predictedCells,
      mostCells,
      onPart: (state, share) => {
        const expected = state.scales.length > 0 ? 0 : share * predictedCells;
        checkpoint(stageOf(state), share, Math.round(Math.max(finishedCells(state), expected)));
      },
    };
    const saved = await executor.get<State>(STATE_KEY);
    if (saved) context.notes.push(`resumed after round ${saved.rounds.length}`);
    else await Promise.all([executor.put(SETTINGS_KEY, settings), executor.put(INPUT_KEY, piece)]);
    let state = saved ?? firstState(rest, operator.mesh.pinned, plan);
    while (state.rests.length > 0) state = await runRound(executor, state, plan);
    const outline = {
      template: problem.mesh,
      cellIntegrals: settings.cellIntegrals,
      metricName: options.keepMetric,
    };
    const { divided, conformity } = await openDivided(executor, state, outline);
    const mesh = write && !problem.layers ? undefined : await joined(divided, problem);
    await write?.(mesh ?? divided);
    const counts = mesh ? { vertices: nodeCount(mesh), cells: cellCount(mesh) } : {};
    context.progress('done', 1, divided.cells);
    return { mesh, report: { ...reportOf(adaptation, state, divided, conformity), ...counts } };
  });
}

/** By what the user gave, so that a later release knows the job too. */
function identityOf({ mesh, layers, options }: Problem, metric: Metric, parts: number): object {
  const { geometry, effort = 'normal' } = options;
  return {
    ...pick(options, 'tolerance', 'hmin', 'hmax', 'gradation', 'featureAngle', 'freeze'),
    ...pick(options, 'maxElements', 'keepMetric'),
    ...{ metric, effort, parts, mesh, layers: layers?.mesh },
    geometry: geometry && networkOf(geometry),
  };
}

async function joined(divided: MeshInParts, { layers, options }: Problem): Promise<Mesh> {
  const core = await gather(divided);
  if (!layers) return core;
  if (options.keepMetric === undefined) return joinLayers(core, layers);
  const { [options.keepMetric]: metric, ...fields } = core.fields!;
  const whole = joinLayers({ ...core, fields: layers.mesh.fields && fields }, layers);
  return withMetricOnCore(whole, metric, options.keepMetric);
}

function stageOf({ scales, finalRounds }: State): string {
  return scales.length > 0 ? 'coarse parts' : finalRounds === 0 ? 'parts' : 'seams';
}

function settingsOf(adaptation: Adaptation): {
  settings: JobSettings;
  functions: MetricFunction[];
  sampled: Sampled | null;
} {
  const { problem, operator, grading, wallMap } = adaptation;
  const { options } = problem;
  const { sources, predictedCells } = adaptation.metric;
  const { space, patches, flats } = operator.mesh;
  const functions: MetricFunction[] = [];
  const sampled: Sampled = { metrics: [], fields: Object.values(problem.mesh.fields ?? {}) };
  const members = sources.map(({ origin }): Member => {
    if (origin.kind === 'function')
      return { kind: 'function', index: functions.push(origin.metric) - 1 };
    return origin.kind === 'field'
      ? { kind: 'field', index: sampled.metrics.push(origin) - 1 }
      : origin;
  });
  const nodes = new Nodes(problem.background.mesh);
  const settings: JobSettings = {
    space,
    dimension: problem.mesh.dimension,
    network: patches.network,
    supports: patches.supports,
    flats: flats && { dimensions: flats.dimensions, tangents: flats.tangents },
    members,
    bounds: { hmin: options.hmin, hmax: options.hmax },
    grading,
    aim: { ...aimOf(adaptation), wholeCells: predictedCells },
    cellIntegrals: sampled.fields
      .filter(({ at }) => at === 'cells')
      .map((field) => integralsOf(field, nodes)),
    keepsMetric: options.keepMetric !== undefined,
    walls: {
      input: wallMap.locator.boundary,
      isOnCad: inputLocatorOf(adaptation) !== null,
      sag: sagOf(adaptation),
    },
  };
  const isUsed = sampled.metrics.length + sampled.fields.length > 0;
  return { settings, functions, sampled: isUsed ? sampled : null };
}

/** The whole input as one piece. Its vertices' ids are their numbers in the work mesh. */
function inputOf(
  { operator: { mesh: work }, sizing }: Adaptation,
  parts: number,
): { piece: Piece; rest: State['rests'][number] } {
  work.renumber();
  sizing.regrade();
  const piece = pieceOf(work, 0);
  for (const v of work.pinned) piece.flags[v] |= ON_POINT_ELEMENT;
  const cells = flagged(piece.roles.map((_, simplex) => +isCellOf(piece, simplex)));
  const samples = workSamplesOf(work, cells, SAMPLES_PER_PART * parts);
  return { piece, rest: { key: INPUT_KEY, cells: cells.length, samples } };
}
