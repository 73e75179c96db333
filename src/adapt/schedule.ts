import type { Backend } from '../cpu/backend.js';
import type { Rules } from '../cpu/rules.js';
import { ALL_WORK, SMOOTH } from '../cpu/vertices.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { ConformityGauge } from './conformity.js';
import type { Sizing } from './sizing.js';
import { stagesFor } from './stages.js';

export interface Job {
  mesh: WorkMesh;
  sizing: Sizing;
  backend: Backend;
  /** Reports progress, and throws if the job is cancelled. `share` is of the stage's passes. */
  checkpoint(stage: 'approach' | 'explore' | 'polish' | 'repair', share: number): void;
}

const PASSES = {
  normal: { explore: 0, polish: 1, repair: 4 },
  best: { explore: 10, polish: 3, repair: 8 },
};
/** A pass asks for sizes at most this much finer, or coarser, than the mesh has. */
const MOST_REFINEMENT = 2;
const MOST_COARSENING = 4;
/** Enough to refine by 1e12, at the rate that passes achieve. */
const MOST_PASSES = 60;

/** Adapts the mesh to its metric, and returns the number of passes. */
export async function runSchedule(job: Job, effort: 'normal' | 'best'): Promise<number> {
  const { mesh, backend } = job;
  const stages = stagesFor(mesh.dimension);
  let passes = await approach(job, stages.explore);
  for (const stage of ['explore', 'polish', 'repair'] as const) {
    const count = PASSES[effort][stage];
    mesh.vertices.pending.fill(ALL_WORK);
    for (let pass = 0; pass < count; pass++, passes++) {
      if (pass % 4 === 3 && stage === 'explore') reload(job);
      if (stage === 'repair') restWhereGood(mesh);
      const changes = await conform(backend, mesh, stages[stage]);
      job.checkpoint(stage, (pass + 1) / count);
      if (changes === 0) break;
    }
  }
  return passes;
}

/** Passes that each move the metric a limited way, until the mesh has about its final sizes. */
async function approach(job: Job, rules: Rules): Promise<number> {
  const { mesh, sizing, backend } = job;
  let passes = 0;
  for (let calmPasses = 0, growth = 1; calmPasses < 3 && passes < MOST_PASSES; passes++) {
    if (growth > 0.3) mesh.renumber();
    sizing.release();
    sizing.regrade();
    const heldBack = sizing.limit(MOST_REFINEMENT, MOST_COARSENING);
    backend.reload();
    const isNear = heldBack < 0.002;
    if (isNear && passes === 0 && isAdapted(mesh)) break;

    const before = mesh.topology.cellCount;
    await conform(backend, mesh, rules, heldBack > 0.02);
    growth = Math.abs(mesh.topology.cellCount / before - 1);
    // Some metrics turn faster than any mesh can follow, so that vertices stay held back.
    calmPasses = isNear && growth < 0.1 ? Infinity : growth < 0.01 ? calmPasses + 1 : 0;
    job.checkpoint('approach', 1 - heldBack);
  }
  sizing.release();
  reload(job);
  return passes;
}

/** One pass of the four operations. Returns how many changed the mesh. */
async function conform(
  backend: Backend,
  mesh: WorkMesh,
  rules: Rules,
  isFar: boolean = false,
): Promise<number> {
  let changes = 0;
  // Collapsing first frees room, so the mesh never swells past its final size.
  for (let isCoarsening = true; isCoarsening;) {
    const collapsed = await backend.collapse(rules);
    isCoarsening = collapsed * mesh.dimension ** 3 > mesh.topology.cellCount;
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

function reload({ mesh, backend }: Job): void {
  mesh.renumber();
  backend.reload();
}

/** Leaves smoothing pending only at poor cells; an operation wakes its own surroundings. */
function restWhereGood({ vertices: { count, pending, isPoor } }: WorkMesh): void {
  for (let v = 0; v < count; v++) pending[v] = isPoor[v] ? ALL_WORK : pending[v] & ~SMOOTH;
}

/** Whether the mesh follows the metric so well that shaking it would only cost time. */
function isAdapted(mesh: WorkMesh): boolean {
  const { unit, qmean } = ConformityGauge.of(mesh);
  return unit > 97 && qmean > (mesh.dimension > 2 ? 0.86 : 0.93);
}
