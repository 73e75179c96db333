import type { BenchmarkOptions, BenchmarkReport } from './options.js';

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
