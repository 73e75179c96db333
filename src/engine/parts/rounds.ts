// The coordinator: cuts what is left into parts, has them adapted, and goes on until no interface is left.
import { emptyBounds, growBounds } from '../../math/bounds.js';
import type { Simplices } from '../../mesh/simplices.js';
import type { Round } from '../measure/report.js';
import { backgroundWithin, type Sampled } from './background.js';
import { findCuts, partAt, type Cuts } from './cuts.js';
import { mustGet, resultKey, type JobExecutor } from './executor.js';
import type { PartTask, Summary } from './messages.js';
import { cellsIn, cutPiece, isCellOf, type Piece } from './piece.js';
import { cellMiddle, type Samples } from './samples.js';

export const STATE_KEY = 'state';

/** A part of fewer cells would be all border. */
export const FEWEST_CELLS = 200;
/** The parts of a round on the interfaces are no smaller than this share of the first ones. */
const SMALLEST_SHARE = 1 / 8;
/** Interfaces cross in curves, and those in points, so few are left after this many rounds. */
const FULL_ROUNDS = 3;
/** A held facet may be this many sizes wide. Coarser meshes come to their sizes in steps. */
const WIDEST_FACET = 4.2;
const STEP = 3;
/** For each part to come, which puts its weight within about a percent. */
export const SAMPLES_PER_PART = 2000;

/** What stands after a round, and all that is needed to go on from there. */
export interface State {
  /** The scales of the rounds to come that only prepare for the final sizes. */
  scales: number[];
  /** Rounds so far at the final sizes. */
  finalRounds: number;
  rests: { key: string; cells: number; samples: Samples }[];
  /** Of every part so far, without its samples. */
  parts: { stem: string; summary: Summary }[];
  rounds: Round[];
  /** Of the vertices of the input's point elements. */
  pointIds: Uint32Array;
}

export interface RoundsPlan {
  input: Simplices;
  /** Null if nothing is sampled on the input. */
  sampled: Sampled | null;
  parts: number;
  predictedCells: number;
  mostCells: number;
  onPart(state: State, share: number): void;
}

export function firstState(
  rest: State['rests'][number],
  pointIds: Uint32Array,
  { input, predictedCells }: RoundsPlan,
): State {
  const scales: number[] = [];
  const refinement = (predictedCells / rest.cells) ** (1 / input.dimension);
  for (let scale = 1; refinement / scale > WIDEST_FACET;) scales.unshift((scale *= STEP));
  return { scales, finalRounds: 0, rests: [rest], parts: [], rounds: [], pointIds };
}

export function finishedCells({ parts }: State): number {
  return parts.reduce((sum, { summary }) => sum + (summary.finished?.cells ?? 0), 0);
}

/** How the work of the next round is shared out. */
function portionsFor(
  { scales, finalRounds, rests }: State,
  { parts, predictedCells }: RoundsPlan,
): number[] {
  const cells = rests.reduce((sum, rest) => sum + rest.cells, 0);
  const bySize = (parts * cells) / predictedCells / SMALLEST_SHARE;
  const onInterfaces = Math.min(bySize, parts / 4 ** Math.max(0, finalRounds + 1 - FULL_ROUNDS));
  const wanted = Math.min(finalRounds > 0 ? onInterfaces : parts, cells / FEWEST_CELLS);
  const portions = Array<number>(Math.max(1, Math.floor(wanted))).fill(1);
  // Every other preparing round has its cuts half a part along, so that no facet is held twice.
  return scales.length % 2 === 1 && portions.length > 1
    ? [0.5, ...portions.slice(1), 0.5]
    : portions;
}

export async function runRound(
  executor: JobExecutor,
  state: State,
  plan: RoundsPlan,
): Promise<State> {
  const started = performance.now();
  const { input, sampled, mostCells } = plan;
  const { rests, scales, rounds } = state;
  const [scale = 1] = scales;
  const portions = portionsFor(state, plan);
  const samples = rests.map((rest) => rest.samples);
  const cuts = findCuts(samples, Math.max(3, input.dimension), portions);
  const pieceLists = await distribute(executor, state, cuts, portions.length);

  const cells = rests.reduce((sum, rest) => sum + rest.cells, 0);
  const expected = state.finalRounds > 0 ? cells : plan.predictedCells / scale ** input.dimension;
  const headroom = Math.max(0, mostCells - cells - finishedCells(state));
  const whole = pieceLists.reduce((sum, { part }) => sum + portions[part], 0);
  const keys = pieceLists.map(({ part }) => `round-${rounds.length + 1}-part-${part + 1}`);
  let done = 0;
  const running: Promise<State['parts'][number]>[] = [];
  for (const [i, { part, pieces, bounds, cells: own }] of pieceLists.entries()) {
    const share = portions[part] / whole;
    const task: PartTask = {
      serial: state.parts.length + i + 1,
      pieces,
      localBackground: sampled && backgroundWithin(input, sampled, bounds),
      scale,
      expectedCells: Math.round(share * expected),
      mostCells: own + Math.floor(share * headroom),
      samples: Math.ceil(SAMPLES_PER_PART * share * plan.parts),
    };
    await executor.put(keys[i], task);
    running[i] = executor.run(keys[i]).then(async (stem) => {
      const summary = await mustGet<Summary>(executor, resultKey(stem, 'summary'));
      plan.onPart(state, (done += share));
      return { stem, summary };
    });
    // A failure is taken up below, once every task is out.
    running[i].catch(() => {});
  }
  const cutSeconds = (performance.now() - started) / 1000;
  const parts = await Promise.all(running);

  const seconds = (performance.now() - started) / 1000;
  const partSeconds = parts.reduce((sum, { summary }) => sum + summary.seconds, 0);
  const next: State = {
    pointIds: state.pointIds,
    scales: scales.slice(1),
    finalRounds: state.finalRounds + +(scale === 1),
    rests: parts.flatMap(({ stem, summary: { rest } }) =>
      rest ? [{ key: resultKey(stem, 'rest'), ...rest }] : [],
    ),
    parts: [
      ...state.parts,
      ...parts.map(({ stem, summary }) => ({ stem, summary: { ...summary, rest: null } })),
    ],
    rounds: [...rounds, { parts: parts.length, cells, seconds, cutSeconds, partSeconds }],
  };
  await executor.put(STATE_KEY, next);
  const summaries = parts.map(({ stem }) => resultKey(stem, 'summary'));
  const pieces = pieceLists.flatMap((list) => list.pieces);
  await executor.remove([...rests.map(({ key }) => key), ...pieces, ...keys, ...summaries]);
  return next;
}

interface PartPieces {
  part: number;
  pieces: string[];
  cells: number;
  bounds: Float64Array;
}

/** Cuts what is left, one piece at a time, and stores the pieces of each part. */
async function distribute(
  executor: JobExecutor,
  { rests, rounds }: State,
  cuts: Cuts,
  count: number,
): Promise<PartPieces[]> {
  const pieceLists: PartPieces[] = [];
  for (const [index, { key }] of rests.entries()) {
    const rest = await mustGet<Piece>(executor, key);
    const middle = new Float64Array(rest.points.length / rest.ids.length);
    const labels = rest.tags.map((_, simplex) => {
      if (!isCellOf(rest, simplex)) return 0;
      cellMiddle(rest.points, middle.length, rest.nodes, rest.width, simplex, middle);
      return partAt(cuts, middle);
    });
    for (const [part, portion] of cutPiece(rest, labels, count).entries()) {
      if (!portion) continue;
      const bounds = emptyBounds(middle.length);
      const pieceList = (pieceLists[part] ??= { part, pieces: [], cells: 0, bounds });
      pieceList.pieces.push(`round-${rounds.length + 1}-part-${part + 1}-piece-${index + 1}`);
      pieceList.cells += cellsIn(portion.piece);
      growBounds(pieceList.bounds, portion.piece.points, middle.length);
      await executor.put(pieceList.pieces.at(-1)!, portion.piece);
    }
  }
  return pieceLists.filter(Boolean);
}
