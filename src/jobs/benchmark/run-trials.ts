import { CavitasError } from '../../core/error.js';
import type { JobContext } from '../../core/job-context.js';
import type { Operator } from '../../cpu/operator.js';
import { Session } from '../../gpu/session.js';
import { curvatureTrial, evaluationTrial, projectionTrial } from './geometry-trials.js';
import {
  cavityScoringTrial,
  edgeLengthTrial,
  jacobianSignTrial,
  qualityTrial,
} from './mesh-trials.js';
import type { BenchmarkReport } from './options.js';
import { makeTestMesh } from './specimen.js';
import { Stopwatch } from './stopwatch.js';
import type { Trial } from './trial.js';

export const TRIALS: Record<string, (session: Session, testMesh: Operator) => Trial> = {
  'edge-length': edgeLengthTrial,
  quality: qualityTrial,
  'jacobian-sign': jacobianSignTrial,
  'cavity-scoring': cavityScoringTrial,
  'p3-evaluation': evaluationTrial,
  projection: projectionTrial,
  curvature: curvatureTrial,
};

/** 663,552 cells: threads enough for a large GPU, in buffers that every adapter can bind. */
const MOST_DIVISIONS = 48;
/** With fewer, the block's waves would be ridges. */
const FEWEST_DIVISIONS = 10;
/** Of a trial's time. The rest goes to setting up, compiling and comparing. */
const DEVICE_SHARE = 0.5;
const HOST_SHARE = 0.25;
/** Runs that a coarse clock may see as taking no time, before it is taken to have stopped. */
const MOST_UNSEEN_RUNS = 1000;

/** Reports how far a trial has come, from 0 to 1, and gives a signal its turn. */
type Pause = (share: number) => Promise<void>;

/** `scale` is the size of the problems, as a share of the largest. */
export async function runTrials(
  context: JobContext,
  device: GPUDevice,
  scale: number,
  seconds: number,
): Promise<{ kernels: BenchmarkReport['kernels']; sessions: Session[] }> {
  await context.step('set-up', 0);
  const divisions = Math.round(MOST_DIVISIONS * Math.cbrt(scale));
  const testMesh = makeTestMesh(Math.max(FEWEST_DIVISIONS, divisions));
  const kernels: BenchmarkReport['kernels'] = [];
  const sessions: Session[] = [];
  const trials = Object.entries(TRIALS);
  for (const [done, [name, makeTrial]] of trials.entries()) {
    const pause: Pause = (share) => context.step(name, (done + share) / trials.length);
    await pause(0);
    // A session each, so that the device holds one trial's buffers at a time.
    const session = new Session(device);
    sessions.push(session);
    const stopwatch = new Stopwatch(session);
    try {
      const trial = makeTrial(session, testMesh);
      const figures = await runTrial(trial, stopwatch, seconds / trials.length, pause);
      kernels.push({ name, ...figures });
    } finally {
      stopwatch.dispose();
      session.dispose();
    }
  }
  return { kernels, sessions };
}

export async function runTrial(
  { unit, count, tolerance, onDevice, onHost, errorOf }: Trial,
  stopwatch: Stopwatch,
  seconds: number,
  pause: Pause,
): Promise<Omit<BenchmarkReport['kernels'][number], 'name'>> {
  // The first run of each side compiles it, so it is checked and not timed.
  const error = errorOf(await onDevice(), onHost());
  const timeOnHost = (): number => {
    const started = performance.now();
    onHost();
    return (performance.now() - started) / 1000;
  };
  const timeOnDevice = (): Promise<number> => stopwatch.time(onDevice);
  const firstHalf: Pause = (share) => pause(share / 2);
  const secondHalf: Pause = (share) => pause((1 + share) / 2);
  const gpuPerSecond =
    count * (await runsPerSecond(timeOnDevice, DEVICE_SHARE * seconds, firstHalf));
  const cpuPerSecond = count * (await runsPerSecond(timeOnHost, HOST_SHARE * seconds, secondHalf));
  return { unit, count, gpuPerSecond, cpuPerSecond, error, tolerance, agrees: error <= tolerance };
}

/** Repeats a run, which returns its own time, until `seconds` have passed. */
async function runsPerSecond(
  run: () => number | Promise<number>,
  seconds: number,
  pause: Pause,
): Promise<number> {
  const started = performance.now();
  for (let runs = 1, total = 0; ; runs++) {
    total += await run();
    const share = (performance.now() - started) / (1000 * seconds);
    await pause(Math.min(1, share));
    if (total > 0 && share >= 1) return runs / total;
    if (total === 0 && runs >= MOST_UNSEEN_RUNS) {
      throw new CavitasError('device-error', `the clock did not advance in ${runs} runs.`);
    }
  }
}
