import type { Mesh } from '../mesh/mesh.js';
import { isSampled } from '../metric/grading/grading.js';
import { membersOf } from '../metric/metric.js';
import type { Adaptation } from './adaptation.js';
import { conclude } from './conclude.js';
import { FallbackBackend } from './fallback-backend.js';
import type { AdaptReport } from './measure/report.js';
import { resultOf, snapshotOf } from './result.js';
import { runSchedule } from './schedule.js';
import { plantSeeds } from './seeds.js';
import { snap } from './snap.js';
import type { Aim } from './stages.js';

/** Runs the schedule on the job's backend. */
export async function runEngine(adaptation: Adaptation): Promise<void> {
  const { problem, operator, sizing, periodic, budget } = adaptation;
  const { mesh } = operator;
  seedAndSnap(adaptation);
  const backend = await FallbackBackend.start(problem.context, operator);
  const checkpoint = (stage: string, share: number): void =>
    adaptation.checkpoint(stage, share, mesh.topology.cellCount, () => snapshotOf(mesh, problem));
  const engine = { mesh, operator, sizing, backend, periodic, budget, checkpoint };
  adaptation.passes = await runSchedule(engine, aimOf(adaptation));
  // The better cells that they have now may give way.
  if (adaptation.unsnapped.length > 0) adaptation.unsnapped = snap(operator, null);
}

/** Runs the engine, and gives its result with the report on it. */
export async function finishAdaptation(
  adaptation: Adaptation,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  await runEngine(adaptation);
  return conclude(adaptation, await resultOf(adaptation));
}

export function seedAndSnap(adaptation: Adaptation): void {
  const { operator, classification, metric } = adaptation;
  if (membersOf(metric.given).some((member) => typeof member === 'function'))
    plantSeeds(operator, metric.peaks);
  if (classification.cornerOfVertex)
    adaptation.unsnapped = snap(operator, classification.cornerOfVertex);
}

export function aimOf({ problem, metric }: Adaptation): Aim {
  return { effort: problem.options.effort, isSampled: isSampled(metric.given) };
}
