import { listPending, type Backend } from '../cpu/backend.js';
import { evenFlanks } from '../cpu/even-flanks.js';
import { lengthsOf } from '../cpu/measure.js';
import type { Operator } from '../cpu/operator.js';
import type { PeriodicOperator } from '../cpu/periodic-operator.js';
import type { Rules } from '../cpu/rules.js';
import { ALL_WORK, SMOOTH, SPLIT } from '../cpu/vertices.js';
import { WallSplitter } from '../cpu/wall-splits.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import type { CellBudget } from '../metric/counting/cell-budget.js';
import type { Sizing } from '../metric/grading/sizing.js';
import { restIfAdapted } from './already-adapted.js';
import { evenCount } from './even-count.js';
import { stagesFor, type Aim } from './stages.js';

export interface Engine {
  mesh: WorkMesh;
  operator: Operator;
  sizing: Sizing;
  backend: Backend;
  periodic: PeriodicOperator | null;
  budget?: CellBudget | null;
  /** Lists the vertices that a later job will finish. Beside a held border, work would never end. */
  deferred?(): Iterable<number>;
  /** Reports progress, and throws if the job is cancelled. `share` is of the stage's passes. */
  checkpoint(stage: 'approach' | 'explore' | 'polish' | 'repair', share: number): void;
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
  const { mesh } = job;
  const stages = stagesFor(mesh.dimension, aim);
  job.sizing.regrade();
  await job.budget?.fit();
  const counts = { ...PASSES[aim.effort ?? 'normal'] };
  const isAdapted = mesh.seeds.length === 0 && restIfAdapted(mesh, stages);
  let passes = 0;
  if (!isAdapted) {
    await thin(job, stages.explore);
    passes = await approach(job, stages.explore);
    counts.explore = Math.max(counts.explore, cheapPasses(mesh, aim));
    passes += await finishSpots(job, stages.explore);
  }
  passes += await approachCount(job, stages.explore);
  for (const stage of ['explore', 'polish', 'repair'] as const) {
    const count = counts[stage];
    if (!isAdapted || aim.effort === 'best') mesh.vertices.pending.fill(ALL_WORK);
    for (let pass = 0; pass < count; pass++, passes++) {
      if (pass % 4 === 3 && stage === 'explore') reload(job);
      if (stage === 'repair') restWhereGood(mesh);
      restDeferred(job);
      const changes = await conform(job, stages[stage]);
      job.checkpoint(stage, (pass + 1) / count);
      if (changes === 0) break;
    }
    if (stage !== 'repair') await keepCount(job, stages[stage]);
  }
  evenFlanks(job.operator, stages.repair);
  return passes;
}

/** The exploring passes that cost a mesh little: triangles are cheap, and so are few cells. */
function cheapPasses(
  { dimension, topology }: WorkMesh,
  { wholeCells = topology.cellCount }: Aim,
): number {
  return Math.max(dimension > 2 ? 0 : 2, Math.min(4, Math.floor(CHEAP_CELLS / wholeCells)));
}

/** Clears out what is far too fine, before any care is spent on it. */
async function thin({ backend, mesh }: Engine, rules: Rules): Promise<void> {
  const greedy = { ...rules, isGreedy: true, collapseBelow: GREEDY_BELOW };
  while (isMany(await backend.collapse(greedy), mesh));
  mesh.vertices.pending.fill(ALL_WORK);
}

/** Whether a count of operations is more than about a fifth of the vertices. */
function isMany(operations: number, mesh: WorkMesh): boolean {
  return operations * mesh.dimension ** 3 > mesh.topology.cellCount;
}

/** Passes that each move the metric a limited way, until the mesh has about its final sizes. */
async function approach(job: Engine, rules: Rules): Promise<number> {
  const { mesh, sizing, backend } = job;
  let passes = 0;
  let isLocal = false;
  const walls = new WallSplitter(job.operator);
  for (let calmPasses = 0, growth = 1; calmPasses < 3 && passes < MOST_PASSES; passes++) {
    if (growth > 0.3) mesh.renumber();
    if (isLocal) mesh.vertices.pending.fill(0);
    sizing.release();
    if (passes > 0) sizing.regrade();
    walls.splitAbove(rules.splitAbove);
    const heldBack = sizing.limit(MOST_REFINEMENT, MOST_COARSENING);
    backend.reload();
    const isNear = heldBack - deferredShare(job) < NEAR;

    const before = mesh.topology.cellCount;
    if (isLocal) {
      wakeNeighbours(mesh);
      restDeferred(job);
    }
    await conform(job, rules, heldBack > FAR && !isLocal);
    growth = Math.abs(mesh.topology.cellCount / before - 1);
    isLocal = heldBack < LOCAL && growth < SETTLED_GROWTH;
    // Some metrics turn faster than any mesh can follow, so that vertices stay held back.
    calmPasses = isNear && growth < SETTLED_GROWTH ? Infinity : growth < 0.01 ? calmPasses + 1 : 0;
    job.checkpoint('approach', 1 - heldBack);
  }
  sizing.release();
  for (const seed of mesh.seeds) mesh.vertices.freedom[seed] = mesh.dimension;
  mesh.seeds = new Uint32Array(0);
  reload(job);
  return passes;
}

/** Corrects the metric by the count that it has given, and follows it again if that was far off. */
async function approachCount(job: Engine, rules: Rules): Promise<number> {
  const { mesh, budget } = job;
  let passes = 0;
  for (let refits = 0; budget && refits < MOST_REFITS; refits++) {
    await budget.refit();
    reload(job);
    if (Math.abs(budget.expected / mesh.topology.cellCount - 1) < FAR_COUNT) break;
    passes += (await approach(job, rules)) + (await finishSpots(job, rules));
  }
  await keepCount(job, rules);
  return passes;
}

/** Evens the count by single edges. Where those are stuck, the whole metric is scaled again. */
async function keepCount(job: Engine, rules: Rules): Promise<void> {
  const { mesh, backend, budget } = job;
  if (!budget?.isFeasible) return;
  const counting = { mesh, backend, wanted: () => budget.wanted, lengths: () => lengthsOf(mesh) };
  await evenCount(counting, rules);
  const isOff = (): boolean => Math.abs(mesh.topology.cellCount / budget.wanted - 1) > OFF_COUNT;
  for (let refits = 0; refits < MOST_REFITS && isOff() && budget.isFeasible; refits++) {
    await budget.refit();
    reload(job);
    await conform(job, rules);
    await evenCount(counting, rules);
  }
}

/** Refines what is too small to hold the approach up, such as a tip, for as long as that takes. */
async function finishSpots(job: Engine, rules: Rules): Promise<number> {
  const { mesh, backend } = job;
  const local = { ...rules, restingMove: 0.2 };
  const walls = new WallSplitter(job.operator);
  mesh.vertices.pending.fill(SPLIT);
  let passes = 0;
  for (; passes < MOST_SPOT_PASSES; passes++) {
    restDeferred(job);
    const wallChanges = walls.splitAbove(SPOT_LENGTH);
    if (wallChanges > 0) backend.reload();
    if (wallChanges + (await backend.split({ ...rules, splitAbove: SPOT_LENGTH })) === 0) break;
    await conform(job, local);
  }
  return passes;
}

/** One pass of the four operations. Returns how many changed the mesh. */
export async function conform(
  { backend, mesh, periodic }: Pick<Engine, 'backend' | 'mesh' | 'periodic'>,
  rules: Rules,
  isFar: boolean = false,
): Promise<number> {
  let changes = periodic?.conform(rules) ?? 0;
  if (changes > 0) backend.reload();
  // Collapsing first frees room, so the mesh never swells past its final size.
  for (let isCoarsening = true; isCoarsening;) {
    const collapsed = await backend.collapse(rules);
    isCoarsening = isMany(collapsed, mesh);
    changes += collapsed;
  }
  // Splitting the longest edges first keeps the count from overshooting.
  if (isFar) {
    changes += await backend.split({ ...rules, splitAbove: 2 });
    mesh.vertices.pending.fill(ALL_WORK);
  }
  changes += await backend.split(rules);
  // This also takes the long edges whose splits were refused.
  changes += await backend.swap(rules);
  return changes + (await backend.smooth(rules));
}

function restDeferred({ mesh, deferred }: Engine): void {
  for (const vertex of deferred?.() ?? []) mesh.vertices.pending[vertex] = 0;
}

/** Of all vertices, those that are both held back and deferred. */
function deferredShare({ mesh: { vertices }, deferred }: Engine): number {
  let count = 0;
  for (const vertex of deferred?.() ?? []) count += vertices.isLimited[vertex];
  return count / vertices.count;
}

function reload({ mesh, backend }: Engine): void {
  mesh.renumber();
  backend.reload();
}

/** An edge is looked at only if both its ends have work pending. */
function wakeNeighbours(mesh: WorkMesh): void {
  const [awake, neighbours] = [new IntList(), new IntList()];
  listPending(mesh, ALL_WORK, awake);
  for (const vertex of awake.view()) {
    mesh.neighboursOf(vertex, neighbours);
    for (let i = 0; i < neighbours.length; i++)
      mesh.vertices.pending[neighbours.items[i]] = ALL_WORK;
  }
}

/** Leaves smoothing pending only at poor cells; an operation wakes its own surroundings. */
function restWhereGood({ vertices: { count, pending, isPoor } }: WorkMesh): void {
  for (let v = 0; v < count; v++) pending[v] = isPoor[v] ? ALL_WORK : pending[v] & ~SMOOTH;
}
