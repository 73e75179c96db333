import type { Rules } from '../cpu/rules.js';
import { isMany, passOf } from '../cpu/steps.js';
import { ALL_WORK, SPLIT } from '../cpu/vertices.js';
import type { CellBudget } from '../metric/counting/cell-budget.js';
import type { Backend } from './backends/backend.js';
import { stagesFor, type Aim } from './stages.js';

export interface Engine {
  backend: Backend;
  budget?: CellBudget | null;
  /** Whether vertices have been planted at fine spots, which the mesh has yet to close in on. */
  hasSeeds: boolean;
  /** Reports progress, and throws if the job is cancelled. `share` is of the stage's passes. */
  checkpoint(
    stage: 'approach' | 'explore' | 'polish' | 'repair',
    share: number,
  ): Promise<void> | void;
}

const PASSES = {
  normal: { explore: 0, polish: 1, repair: 4 },
  best: { explore: 10, polish: 6, repair: 8 },
};
/** A pass asks for sizes at most this much finer, or coarser, than the mesh has. */
const MOST_REFINEMENT = 2;
const MOST_COARSENING = 4;
/** Greedy collapses stop short of the unit range, and leave the last choices to careful ones. */
const GREEDY_BELOW = 0.6;
/** Shares of the vertices held back: splits go in two steps, passes turn local, passes end. */
const FAR = 0.02;
const LOCAL = 0.06;
const NEAR = 0.002;
/** A pass that changes the count of cells by more than this share is not the last. */
const SETTLED_GROWTH = 0.1;
/** Polishing can still mend an edge as long as this. */
const SPOT_LENGTH = 2.5;
const MOST_SPOT_PASSES = 12;
/** A pass over this many cells takes about a fifth of a second. */
const CHEAP_CELLS = 60_000;
/** A count that is further off than this share is approached again, at most so often. */
const FAR_COUNT = 0.12;
const MOST_REFITS = 4;
/** A count this far off leaves the later stages no room within the 5% allowed. */
const OFF_COUNT = 0.03;
/** Enough to refine by 1e12, at the rate that passes achieve. */
const MOST_PASSES = 60;

/** Adapts the mesh to its metric, and returns the number of passes. */
export async function runSchedule(job: Engine, aim: Aim): Promise<number> {
  const { backend } = job;
  const stages = stagesFor(backend.dimension, aim);
  await backend.regrade();
  await job.budget?.fit(backend);
  const counts = { ...PASSES[aim.effort ?? 'normal'] };
  const isAdapted = !job.hasSeeds && (await backend.restIfAdapted(stages));
  let passes = 0;
  if (!isAdapted) {
    await thin(backend, stages.explore);
    passes = await approach(job, stages.explore);
    counts.explore = Math.max(counts.explore, cheapPasses(backend, aim));
    passes += await finishSpots(backend, stages.explore);
  }
  passes += await approachCount(job, stages.explore);
  for (const stage of ['explore', 'polish', 'repair'] as const) {
    const count = counts[stage];
    if (!isAdapted || aim.effort === 'best') backend.setPending(ALL_WORK);
    for (let pass = 0; pass < count; pass++, passes++) {
      if (pass % 4 === 3 && stage === 'explore') await backend.renumber();
      if (stage === 'repair') backend.restWhereGood();
      backend.restDeferred();
      const changes = await backend.run(passOf(stages[stage]));
      await job.checkpoint(stage, (pass + 1) / count);
      if (changes === 0) break;
    }
    if (stage !== 'repair') await keepCount(job, stages[stage]);
  }
  return passes;
}

/** The exploring passes that cost a mesh little: triangles are cheap, and so are few cells. */
function cheapPasses({ dimension, cellCount }: Backend, { wholeCells = cellCount }: Aim): number {
  return Math.max(dimension > 2 ? 0 : 2, Math.min(4, Math.floor(CHEAP_CELLS / wholeCells)));
}

/** Clears out what is far too fine, before any care is spent on it. */
async function thin(backend: Backend, given: Rules): Promise<void> {
  const rules = { ...given, isGreedy: true, collapseBelow: GREEDY_BELOW };
  const collapse = (): Promise<number> => backend.run([{ kind: 'collapse', rules }]);
  while (isMany(await collapse(), backend.cellCount, backend.dimension));
  backend.setPending(ALL_WORK);
}

/** Passes that each move the metric a limited way, until the mesh has about its final sizes. */
async function approach(job: Engine, rules: Rules): Promise<number> {
  const { backend } = job;
  const step = {
    longestWallEdge: rules.splitAbove,
    finer: MOST_REFINEMENT,
    coarser: MOST_COARSENING,
  };
  let passes = 0;
  let isLocal = false;
  for (let calmPasses = 0, growth = 1; calmPasses < 3 && passes < MOST_PASSES; passes++) {
    if (growth > 0.3) await backend.renumber();
    if (isLocal) backend.setPending(0);
    const { heldBack, deferred } = await backend.stepMetric({ ...step, regrades: passes > 0 });
    const isNear = heldBack - deferred < NEAR;

    const before = backend.cellCount;
    if (isLocal) {
      backend.wakeNeighbours();
      backend.restDeferred();
    }
    await backend.run(passOf(rules, heldBack > FAR && !isLocal));
    growth = Math.abs(backend.cellCount / before - 1);
    isLocal = heldBack < LOCAL && growth < SETTLED_GROWTH;
    // Some metrics turn faster than any mesh can follow, so that vertices stay held back.
    calmPasses = isNear && growth < SETTLED_GROWTH ? Infinity : growth < 0.01 ? calmPasses + 1 : 0;
    await job.checkpoint('approach', 1 - heldBack);
  }
  await backend.release();
  await backend.renumber();
  return passes;
}

/** Corrects the metric by the count that it has given, and follows it again if that was far off. */
async function approachCount(job: Engine, rules: Rules): Promise<number> {
  const { backend, budget } = job;
  let passes = 0;
  for (let refits = 0; budget && refits < MOST_REFITS; refits++) {
    await budget.refit();
    await backend.renumber();
    if (Math.abs(budget.expected / backend.cellCount - 1) < FAR_COUNT) break;
    passes += (await approach(job, rules)) + (await finishSpots(backend, rules));
  }
  await keepCount(job, rules);
  return passes;
}

/** Evens the count by single edges. Where those are stuck, the whole metric is scaled again. */
async function keepCount({ backend, budget }: Engine, rules: Rules): Promise<void> {
  if (!budget?.isFeasible) return;
  const { evenCount } = await import('./even-count.js');
  await evenCount(backend, () => budget.wanted, rules);
  const isOff = (): boolean => Math.abs(backend.cellCount / budget.wanted - 1) > OFF_COUNT;
  for (let refits = 0; refits < MOST_REFITS && isOff() && budget.isFeasible; refits++) {
    await budget.refit();
    await backend.renumber();
    await backend.run(passOf(rules));
    await evenCount(backend, () => budget.wanted, rules);
  }
}

/** Refines what is too small to hold the approach up, such as a tip, for as long as that takes. */
async function finishSpots(backend: Backend, rules: Rules): Promise<number> {
  const longest = { ...rules, splitAbove: SPOT_LENGTH };
  backend.setPending(SPLIT);
  let passes = 0;
  for (; passes < MOST_SPOT_PASSES; passes++) {
    backend.restDeferred();
    const splits = (['walls', 'split'] as const).map((kind) => ({ kind, rules: longest }));
    if ((await backend.run(splits)) === 0) break;
    await backend.run(passOf({ ...rules, restingMove: 0.2 }));
  }
  return passes;
}
