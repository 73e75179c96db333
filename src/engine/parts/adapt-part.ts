import { ProgressMeter } from '../../core/job-context.js';
import { Operator } from '../../cpu/operator.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { Compute } from '../../gpu/compute-context.js';
import { atlasOf } from '../../kernel/surrogate/patches.js';
import type { Background } from '../../mesh/background.js';
import { flagged } from '../../mesh/blocks.js';
import { Flats } from '../../mesh/features/flats.js';
import { cellsThatFit } from '../../metric/counting/predict.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { MetricFunction } from '../../metric/metric.js';
import { WallMap } from '../deform/wall-map.js';
import { Engine } from '../fallback-backend.js';
import type { BackendOptions } from '../options.js';
import { runSchedule } from '../schedule.js';
import { refuseIfTooLarge } from '../task.js';
import { backgroundFrom, placeIn } from './background.js';
import { finish } from './finish.js';
import type { Consignment, Delivery, Summary } from './messages.js';
import { labelRim, nearSeams } from './part-interface.js';
import { partMetric } from './part-metric.js';
import { cellsIn, cutPiece, isCellOf, isWhole, joinPieces, SETTLED, type Piece } from './piece.js';
import { pieceOf, recall, workOf } from './piece-work.js';
import { samplesOf } from './samples.js';

/** No part makes this many vertices. */
const IDS_PER_PART = 2 ** 32;

export interface PartOptions extends BackendOptions {
  /** The job's metric functions. */
  metric?: MetricFunction[];
  signal?: AbortSignal;
}

/** Adapts a part with its shared vertices held, and parts the result into finished cells and the rest. */
export async function adaptPart(consignment: Consignment, options: PartOptions): Promise<Delivery> {
  const started = performance.now();
  const { brief, order } = consignment;
  refuseIfTooLarge(order.expectedCells, cellsThatFit());
  const before = joinPieces(consignment.pieces);
  const atlas = { ...atlasOf(brief.network), supports: brief.supports };
  const work = workOf(before, brief.space, atlas);
  const { vertices } = work;
  work.flats = brief.flats && new Flats(brief.flats.dimensions, brief.flats.tangents);
  work.reserveFor(order.expectedCells);
  const background = backgroundFrom(order.backdrop, brief.space, work.dimension);
  if (order.backdrop)
    vertices.homes.set(before.homes.map((home) => placeIn(order.backdrop!.cells, home)));

  const wallMap = brief.walls ? new WallMap(brief.walls.input, atlas) : null;
  const source = partMetric(brief, order, options.metric ?? [], background, vertices, wallMap);
  const { hmin, hmax } = brief.bounds;
  const bounds = { hmin: hmin && hmin * order.scale, hmax: hmax && hmax * order.scale };
  const sizing = new Sizing(work, source, bounds, brief.grading);
  const operator = new Operator(work, sizing);
  operator.mostCells = order.mostCells;
  const isSeam = work.pinned.map(
    (v) => +(!isWhole(before.shares[v]) && !(before.flags[v] & SETTLED)),
  );
  const seams = (): Uint32Array => work.pinned.filter((_, i) => isSeam[i]);
  const meter = new ProgressMeter(options, 0);
  return Compute.using(options, async (compute) => {
    const backend = await Engine.start(compute, operator, () => meter.breathe());
    const aim = order.scale > 1 ? { wholeCells: brief.aim.wholeCells } : brief.aim;
    const passes = await runSchedule(
      {
        mesh: work,
        operator,
        sizing,
        backend,
        seams: null,
        deferred: () => nearSeams(work, seams()),
        checkpoint() {},
      },
      aim,
    );
    work.renumber();
    const { found, ...goods } = divide(work, before, seams(), consignment, background, wallMap);
    const seconds = (performance.now() - started) / 1000;
    const { adapter, traffic, notes, waitSeconds } = compute;
    const costs = {
      seconds,
      hostSeconds: seconds - waitSeconds,
      traffic,
      passes,
      operations: operator.counts,
    };
    const summary = {
      ...found,
      ...costs,
      backend: compute.backend,
      adapter,
      notes,
      isFull: operator.isFull,
    };
    return { summary, ...goods };
  });
}

function divide(
  work: WorkMesh,
  before: Piece,
  seams: Uint32Array,
  { brief, order }: Consignment,
  background: Background,
  wallMap: WallMap | null,
): Omit<Delivery, 'summary'> & { found: Pick<Summary, 'finished' | 'rest'> } {
  const whole = pieceOf(work, IDS_PER_PART * order.serial);
  recall(whole, work.pinned, before);
  const labels =
    order.scale > 1 ? new Int32Array(whole.tags.length).fill(1) : labelRim(work, seams);
  const unfinished = flagged(
    Uint8Array.from(labels, (label, simplex) => label & +isCellOf(whole, simplex)),
  );
  const [done, rest] = cutPiece(whole, labels, 2);
  const made = done && finish(done, work, brief, { background, backdrop: order.backdrop, wallMap });

  for (const v of done?.vertices ?? []) whole.flags[v] |= SETTLED;
  rest?.vertices.forEach((old, v) => {
    rest.piece.flags[v] = whole.flags[old];
    rest.piece.homes[v] = order.backdrop?.cells[whole.homes[old]] ?? 0;
  });
  return {
    finished: made?.finished ?? null,
    border: made?.border ?? null,
    rest: rest?.piece ?? null,
    found: {
      finished: made?.counts ?? null,
      rest: rest
        ? { cells: cellsIn(rest.piece), samples: samplesOf(work, unfinished, order.samples) }
        : null,
    },
  };
}
