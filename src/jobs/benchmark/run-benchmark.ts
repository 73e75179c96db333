import { JobContext, type Progress } from '../../core/job-context.js';
import { withDefaults } from '../../core/options.js';
import { sumOfCounts } from '../../core/report.js';
import { acquireDevice } from '../../gpu/device.js';
import { sumOf } from '../../math/numbers.js';
import {
  BENCHMARK_OPTIONS,
  type BenchmarkOptions,
  type BenchmarkReport,
  type TimedAdaptation,
} from './options.js';
import { runTrials } from './run-trials.js';
import { timeAdaptation } from './time-adaptation.js';

/** For each second asked for. Two cores and a software adapter then adapt for under half the time. */
const CELLS_PER_SECOND = 4000;
/** The fewest are also the warm-up's. The most fit the buffers of every adapter. */
const [FEWEST_CELLS, MOST_CELLS] = [500, 1e6];
/** The kernels get the time that the adaptations leave, and at least this share. */
const LEAST_KERNEL_SHARE = 0.25;
/** The fraction of the progress at which each part begins and ends. */
const SPANS = {
  'warm-up-gpu': [0, 0.04],
  'warm-up-cpu': [0.04, 0.05],
  'adapt-gpu': [0.05, 0.25],
  'adapt-cpu': [0.25, 0.4],
  kernels: [0.4, 1],
};

export async function runBenchmark(options: BenchmarkOptions): Promise<BenchmarkReport> {
  const context = new JobContext(BENCHMARK_OPTIONS, options);
  const { seconds } = withDefaults(BENCHMARK_OPTIONS, options);
  const wanted = { backend: 'gpu', device: options.device } as const;
  const { device, adapter, release } = (await acquireDevice(wanted, ['timestamp-query']))!;
  const adaptOn = (
    backend: 'gpu' | 'cpu',
    purpose: 'warm-up' | 'adapt',
    cells: number,
  ): Promise<TimedAdaptation> => {
    const stage = `${purpose}-${backend}` as const;
    const onProgress = ({ fraction }: Progress): void =>
      context.progress(stage, within(stage, fraction));
    return timeAdaptation(cells, { backend, device, signal: context.signal, onProgress });
  };
  try {
    await context.step('set-up', 0);
    const started = performance.now();
    const warmUp = await adaptOn('gpu', 'warm-up', FEWEST_CELLS);
    await adaptOn('cpu', 'warm-up', FEWEST_CELLS);
    const cells = Math.min(MOST_CELLS, Math.max(FEWEST_CELLS, CELLS_PER_SECOND * seconds));
    const gpu = await adaptOn('gpu', 'adapt', cells);
    const cpu = await adaptOn('cpu', 'adapt', cells);

    const left = seconds - (performance.now() - started) / 1000;
    const { kernels, sessions } = await runTrials(
      context.withProgress(({ stage, fraction }) => ({
        stage,
        fraction: within('kernels', fraction),
      })),
      device,
      Math.min(1, seconds / BENCHMARK_OPTIONS.seconds.default),
      Math.max(left, LEAST_KERNEL_SHARE * seconds),
    );

    const notes = Object.entries({ gpu, cpu }).flatMap(([backend, run]) =>
      run.notes.map((note) => `the adaptation on ${backend}: ${note}`),
    );
    if (adapter.software) {
      notes.push(
        `${adapter.name} is a software adapter: it runs on the CPU, so these figures say nothing about a GPU`,
      );
    }
    context.progress('done', 1);
    const isSound = kernels.every(({ agrees }) => agrees) && gpu.backend === 'gpu';
    const base = context.report(isSound ? 'done' : 'unmet', notes);
    const waitSeconds =
      sumOf(sessions, (session) => session.waitSeconds) +
      sumOf([warmUp, gpu], (run) => run.seconds - run.hostSeconds);
    return {
      ...base,
      backend: 'gpu',
      adapter,
      hostSeconds: base.seconds - waitSeconds,
      traffic: sumOfCounts([warmUp, gpu, ...sessions].map(({ traffic }) => traffic!)),
      timer: device.features.has('timestamp-query') ? 'timestamps' : 'wall-clock',
      kernels,
      adaptation: { gpu, cpu },
    };
  } finally {
    release();
  }
}

function within(part: keyof typeof SPANS, fraction: number): number {
  const [from, to] = SPANS[part];
  return Math.min(to, from + fraction * (to - from));
}
