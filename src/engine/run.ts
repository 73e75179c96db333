import { trailingEdgesOf } from '../cpu/trailing-edges.js';
import type { Mesh } from '../mesh/mesh.js';
import { isSampled } from '../metric/grading/grading.js';
import { membersOf } from '../metric/metric.js';
import type { Adaptation } from './adaptation.js';
import type { EngineJob } from './backends/backend.js';
import { withBackend } from './backends/choose.js';
import { conclude } from './conclude.js';
import type { AdaptReport } from './measure/report.js';
import { resultOf, snapshotOf } from './result.js';
import { runSchedule } from './schedule.js';
import { plantSeeds } from './seeds.js';
import { stagesFor, type Aim } from './stages.js';

/** Runs the schedule on the job's backend. */
export async function runEngine(adaptation: Adaptation): Promise<void> {
  const { problem, operator, sizing, periodic, budget, metric } = adaptation;
  const { context, mesh, background, highOrder } = problem;
  await seedAndSnap(adaptation);
  const fieldsFrom = mesh.fields && !highOrder ? background : undefined;
  const expectedCells = budget?.wanted ?? metric.predictedCells;
  const keepsMetric = problem.options.keepMetric !== undefined;
  const job: EngineJob = {
    ...{ context, operator, sizing, periodic, expectedCells, fieldsFrom, keepsMetric },
    sampling: () => ({ origins: metric.sources.map(({ origin }) => origin), background, scale: 1 }),
    wallMap: background.mesh.curved ? null : adaptation.wallMap,
  };
  const aim = aimOf(adaptation);
  const finished = await withBackend(job, async (backend) => {
    const copy = async (): Promise<Mesh> => snapshotOf(await backend.snapshot(), problem);
    const checkpoint = (stage: string, share: number): Promise<void> | void =>
      adaptation.checkpoint(stage, share, backend.cellCount, copy);
    const hasSeeds = operator.mesh.seeds.length > 0;
    adaptation.passes = await runSchedule({ backend, budget, hasSeeds, checkpoint }, aim);
    await backend.finish();
    return backend;
  });
  const made = JSON.stringify(operator.counts);
  const trailing = trailingEdgesOf(operator.mesh);
  if (trailing.length > 0) {
    const { evenFlanks } = await import('../cpu/even-flanks.js');
    evenFlanks(operator, trailing, stagesFor(operator.mesh.dimension, aim).repair);
  }
  // The better cells that they have now may give way.
  if (adaptation.unsnapped.length > 0)
    adaptation.unsnapped = (await import('./snap.js')).snap(operator, null);
  adaptation.readings = await finished.readings(JSON.stringify(operator.counts) !== made);
}

/** Runs the engine, and gives its result with the report on it. */
export async function finishAdaptation(
  adaptation: Adaptation,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  await runEngine(adaptation);
  return conclude(adaptation, await resultOf(adaptation));
}

export async function seedAndSnap(adaptation: Adaptation): Promise<void> {
  if (adaptation.isSeeded) return;
  seed(adaptation);
  await snapToGeometry(adaptation);
}

export function seed(adaptation: Adaptation): void {
  const { operator, metric } = adaptation;
  adaptation.isSeeded = true;
  if (membersOf(metric.given).some((member) => typeof member === 'function'))
    plantSeeds(operator, metric.peaks);
}

export async function snapToGeometry(adaptation: Adaptation): Promise<void> {
  const { cornerOfVertex } = adaptation.classification;
  if (cornerOfVertex)
    adaptation.unsnapped = (await import('./snap.js')).snap(adaptation.operator, cornerOfVertex);
}

export function aimOf({ problem, metric }: Adaptation): Aim {
  return { effort: problem.options.effort, isSampled: isSampled(metric.given) };
}
