import { opaque, type OptionsOf } from '../../core/options.js';
import { Operator } from '../../cpu/operator.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import { COMPUTE_OPTIONS, ComputeContext } from '../../gpu/compute-context.js';
import { atlasOf } from '../../kernel/surrogate/patches.js';
import type { Background } from '../../mesh/background.js';
import { flagged } from '../../mesh/blocks.js';
import { Flats } from '../../mesh/features/flats.js';
import { cellsThatFit, refuseIfTooLarge } from '../../metric/counting/predict.js';
import { Sizing } from '../../metric/grading/sizing.js';
import type { MetricFunction } from '../../metric/metric.js';
import { WallMap } from '../deform/wall-map.js';
import { Engine } from '../fallback-backend.js';
import { runSchedule } from '../schedule.js';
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

const PART_OPTIONS = {
  metric: opaque<MetricFunction[]>("the job's metric functions"),
  ...COMPUTE_OPTIONS,
};
type PartOptions = OptionsOf<typeof PART_OPTIONS>;

/** Adapts a part with its shared vertices held, and parts the result into finished cells and the rest. */
export function adaptPart(consignment: Consignment, options: PartOptions): Promise<Delivery> {
  return ComputeContext.using(PART_OPTIONS, options, (context) =>
    adaptWithin(context, consignment, options.metric ?? []),
  );
}

async function adaptWithin(
  context: ComputeContext,
  consignment: Consignment,
  functions: MetricFunction[],
): Promise<Delivery> {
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
  const source = partMetric(brief, order, functions, background, vertices, wallMap);
  const { hmin, hmax } = brief.bounds;
  const bounds = { hmin: hmin && hmin * order.scale, hmax: hmax && hmax * order.scale };
  const sizing = new Sizing(work, source, bounds, brief.grading);
  const operator = new Operator(work, sizing);
  operator.mostCells = order.mostCells;
  const isSeam = work.pinned.map(
    (v) => +(!isWhole(before.shares[v]) && !(before.flags[v] & SETTLED)),
  );
  const seams = (): Uint32Array => work.pinned.filter((_, i) => isSeam[i]);
  const backend = await Engine.start(context, operator);
  const aim = order.scale > 1 ? { wholeCells: brief.aim.wholeCells } : brief.aim;
  const deferred = (): Iterable<number> => nearSeams(work, seams());
  const passes = await runSchedule(
    { mesh: work, operator, sizing, backend, seams: null, deferred, checkpoint() {} },
    aim,
  );
  work.renumber();
  const { found, ...pieces } = divide(work, before, seams(), consignment, background, wallMap);
  const { counts: operations, isFull } = operator;
  return {
    summary: { ...context.report('done'), ...found, passes, operations, isFull },
    ...pieces,
  };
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
