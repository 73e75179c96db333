import type { Progress } from '../../engine/options.js';
import type { AdapterDescription } from '../../gpu/backend-options.js';

/**
 * Which device to test, and for how long.
 *
 * @example
 * await benchmarkKernels({ seconds: 10, onProgress: ({ fraction }) => (bar.value = fraction) });
 */
export interface BenchmarkOptions {
  /** A device to borrow. It is timed by timestamps only if it has the feature `timestamp-query`. */
  device?: GPUDevice;
  /** About how long to run. Default 60; a shorter run also takes smaller problems. */
  seconds?: number;
  signal?: AbortSignal;
  onProgress?: (progress: Omit<Progress, 'cells'>) => void;
}

/**
 * Each kernel's rate beside that of its twin, which runs in f64 on one CPU thread.
 *
 * @example
 * const wrong = (await benchmarkKernels()).kernels.filter(({ agrees }) => !agrees);
 */
export interface BenchmarkReport {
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
  notes: string[];
}

/**
 * Times each kernel on a WebGPU adapter and on the CPU, and checks that their results agree.
 * Compilation is left out of the times. Having no adapter is an error.
 *
 * @example
 * const { adapter, kernels } = await benchmarkKernels();
 * console.log(adapter.software ? `${adapter.name} is not a real GPU` : adapter.name);
 * for (const { name, gpuPerSecond, cpuPerSecond } of kernels) {
 *   console.log(name, gpuPerSecond / cpuPerSecond);
 * }
 */
export async function benchmarkKernels(options: BenchmarkOptions = {}): Promise<BenchmarkReport> {
  return (await import('./run-trials.js')).runTrials(options);
}
