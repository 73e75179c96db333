import { JOB_OPTIONS, type Progress } from '../../core/job-context.js';
import { opaque, option, type OptionsOf } from '../../core/options.js';
import type { AdapterDescription, JobReport } from '../../core/report.js';
import { number } from '../../core/schema.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { BACKEND_OPTIONS } from '../../gpu/device.js';

export const BENCHMARK_OPTIONS = {
  seconds: option(
    number({ above: 0 }, 'time'),
    'about how long to run. A shorter run also takes smaller problems',
    { default: 60 },
  ),
  device: {
    ...BACKEND_OPTIONS.device,
    help: 'a device to borrow. It is timed by timestamps only if it has the feature timestamp-query',
  },
  signal: JOB_OPTIONS.signal,
  onProgress: opaque<(progress: Omit<Progress, 'cells'>) => void>(JOB_OPTIONS.onProgress.help),
};
/**
 * Which device to test, and for how long.
 *
 * @example
 * await benchmarkKernels({ seconds: 10, onProgress: ({ fraction }) => (bar.value = fraction) });
 */
export type BenchmarkOptions = OptionsOf<typeof BENCHMARK_OPTIONS>;

export interface TimedAdaptation extends AdaptReport {
  /**
   * On `cpu`, the wall clock's, which add up to `seconds`. On `gpu`, those of the device's compute
   * passes alone, or null without timestamp queries. The set of stages may change.
   */
  stageSeconds: Record<string, number> | null;
}

/**
 * Each kernel's rate beside that of its twin, which runs in f64 on one CPU thread, and the times of
 * one whole adaptation on both backends.
 *
 * @example
 * const wrong = (await benchmarkKernels()).kernels.filter(({ agrees }) => !agrees);
 */
export interface BenchmarkReport extends JobReport {
  adapter: AdapterDescription;
  /** `timestamps` time the kernel alone; `wall-clock` also the transfer of its answers. */
  timer: 'timestamps' | 'wall-clock';
  /** The set may grow. */
  kernels: {
    name: string;
    /** What is counted, such as `edges`. */
    unit: string;
    /** How many one run takes. */
    count: number;
    gpuPerSecond: number;
    cpuPerSecond: number;
    /** How far the kernel's results are from the twin's, in a measure of its own. */
    error: number;
    tolerance: number;
    agrees: boolean;
  }[];
  /** Of a cube to a plane layer, after a warm-up that compiles the shaders. */
  adaptation: Record<'gpu' | 'cpu', TimedAdaptation>;
}
