import { opaque, type OptionsOf } from '../../core/options.js';
import { Operator } from '../../cpu/operator.js';
import { trailingEdgesOf } from '../../cpu/trailing-edges.js';
import { evenFlanks } from '../../cpu/even-flanks.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { COMPUTE_OPTIONS, ComputeContext } from '../../gpu/compute-context.js';
import { acquireDevice } from '../../gpu/device.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import { placeIn } from '../../math/numbers.js';
import type { Background } from '../../mesh/background.js';
import { flagged } from '../../mesh/blocks.js';
import { Flats } from '../../mesh/features/flats.js';
import { cellsThatFit, refuseIfTooLarge } from '../../metric/counting/predict.js';
import { graderFor } from '../../metric/grading/grader.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { MetricFunction } from '../../metric/metric.js';
import type { EngineJob } from '../backends/backend.js';
import { withBackend } from '../backends/choose.js';
import { WallMap } from '../deform/wall-map.js';
import { ENGINE_OPTIONS } from '../options.js';
import { runSchedule } from '../schedule.js';
import { stagesFor } from '../stages.js';
import { helpersOf } from '../threads/helpers.js';
import { backgroundFrom } from './background.js';
import { localExecutor, runPartTask, type ExecutorFactory, type TaskRunner } from './executor.js';
import { finish } from './finish.js';
import type { PartInput, PartResult, Summary } from './messages.js';
import { labelInterface } from './part-interface.js';
import { partMetric, partSampling } from './part-metric.js';
import { cellsIn, cutPiece, hasAllCells, isCellOf, joinPieces, SETTLED } from './piece.js';
import type { Piece } from './piece.js';
import { pieceOf, recall, workOf } from './piece-work.js';
import { workSamplesOf } from './samples.js';

/** No part makes this many vertices. */
const IDS_PER_PART = 2 ** 32;

const PART_OPTIONS = {
  metric: opaque<MetricFunction[]>("the job's metric functions"),
  threads: ENGINE_OPTIONS.threads,
  ...COMPUTE_OPTIONS,
};
type PartOptions = OptionsOf<typeof PART_OPTIONS>;

/** Adapts a part with its shared vertices held, and parts the result into finished cells and the rest. */
export function adaptPart(partInput: PartInput, options: PartOptions): Promise<PartResult> {
  return ComputeContext.using(PART_OPTIONS, options, (context) =>
    adaptWithin(context, partInput, options.metric ?? []),
  );
}

async function adaptWithin(
  context: ComputeContext,
  partInput: PartInput,
  functions: MetricFunction[],
): Promise<PartResult> {
  const { settings, task } = partInput;
  refuseIfTooLarge(task.expectedCells, cellsThatFit());
  const before = joinPieces(partInput.pieces);
  const patches = { ...patchesOf(settings.network), supports: settings.supports };
  const work = workOf(before, settings.space, patches);
  const { vertices } = work;
  work.flats = settings.flats && new Flats(settings.flats.dimensions, settings.flats.tangents);
  work.reserveFor(task.expectedCells);
  const local = task.localBackground;
  const background = backgroundFrom(local, settings.space, work.dimension);
  if (local) vertices.hostCells.set(before.hostCells.map((cell) => placeIn(local.cells, cell)));

  const wallMap = settings.walls ? new WallMap(settings.walls.input, patches) : null;
  const sampling = partSampling(partInput, functions, background);
  const source = partMetric(sampling, vertices, wallMap);
  const { hmin, hmax } = settings.bounds;
  const bounds = { hmin: hmin && hmin * task.scale, hmax: hmax && hmax * task.scale };
  const sizing = new Sizing(work, source, bounds, graderFor(settings.grading));
  const operator = new Operator(work, sizing);
  operator.mostCells = task.mostCells;
  const isInterface = work.pinned.map(
    (v) => +(!hasAllCells(before.shares[v]) && !(before.flags[v] & SETTLED)),
  );
  const interfaces = (): Uint32Array => work.pinned.filter((_, i) => isInterface[i]);
  const aim = task.scale > 1 ? { wholeCells: settings.aim.wholeCells } : settings.aim;
  const [{ expectedCells }, { keepsMetric }] = [task, settings];
  const job: EngineJob = {
    ...{ context, operator, sizing, periodic: null, expectedCells, interfaces, keepsMetric },
    sampling: () => sampling,
    wallMap,
  };
  const passes = await withBackend(job, async (backend) => {
    const hasSeeds = work.seeds.length > 0;
    const count = await runSchedule({ backend, hasSeeds, checkpoint() {} }, aim);
    await backend.finish();
    return count;
  });
  evenFlanks(operator, trailingEdgesOf(work), stagesFor(work.dimension, aim).repair);
  work.renumber();
  const { found, ...pieces } = divide(work, before, interfaces(), partInput, background, wallMap);
  const { counts: operations, isFull } = operator;
  const summary = {
    ...context.report('done'),
    ...found,
    passes,
    operations,
    isFull,
    threads: 1 + helpersOf(context).length,
  };
  return { summary, ...pieces };
}

function divide(
  work: WorkMesh,
  before: Piece,
  interfaces: Uint32Array,
  { settings, task }: PartInput,
  background: Background,
  wallMap: WallMap | null,
): Omit<PartResult, 'summary'> & { found: Pick<Summary, 'finished' | 'rest'> } {
  const whole = pieceOf(work, IDS_PER_PART * task.serial);
  recall(whole, work.pinned, before);
  const labels =
    task.scale > 1 ? new Int32Array(whole.tags.length).fill(1) : labelInterface(work, interfaces);
  const unfinished = flagged(
    Uint8Array.from(labels, (label, simplex) => label & +isCellOf(whole, simplex)),
  );
  const [done, rest] = cutPiece(whole, labels, 2);
  const made = done && finish(done, work, settings, background, task.localBackground, wallMap);

  for (const v of done?.vertices ?? []) whole.flags[v] |= SETTLED;
  rest?.vertices.forEach((old, v) => {
    rest.piece.flags[v] = whole.flags[old];
    rest.piece.hostCells[v] = task.localBackground?.cells[whole.hostCells[old]] ?? 0;
  });
  return {
    finished: made?.finished ?? null,
    border: made?.border ?? null,
    rest: rest?.piece ?? null,
    found: {
      finished: made?.counts ?? null,
      rest: rest
        ? { cells: cellsIn(rest.piece), samples: workSamplesOf(work, unfinished, task.samples) }
        : null,
    },
  };
}

/** Adapts one part after another on this thread, and on one device. */
export const IN_TURN: ExecutorFactory = {
  isRemote: false,
  leastParts: 1,
  async open({ functions: metric, signal, backend, device, threads }) {
    const acquired = await acquireDevice({ backend, device });
    const own = { backend: acquired ? backend : 'cpu', device: acquired?.device };
    const options = { metric, signal, threads, ...own };
    const worker: TaskRunner = (store, key) =>
      runPartTask(store, key, key, (partInput) => adaptPart(partInput, options));
    return localExecutor([worker], () => acquired?.release());
  },
};
