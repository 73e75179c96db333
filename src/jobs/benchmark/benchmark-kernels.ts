import type { BenchmarkOptions, BenchmarkReport } from './options.js';

/**
 * Times a whole adaptation by stage, and each kernel, on a WebGPU adapter and on the CPU, and checks
 * that the kernels' results agree. Compilation is left out of the times. Having no adapter is an error.
 *
 * @example
 * const { adapter, adaptation, kernels } = await benchmarkKernels();
 * console.log(adapter.software ? `${adapter.name} is not a real GPU` : adapter.name);
 * console.log(adaptation.cpu.seconds / adaptation.gpu.seconds, adaptation.gpu.stageSeconds);
 * for (const { name, gpuPerSecond, cpuPerSecond } of kernels) {
 *   console.log(name, gpuPerSecond / cpuPerSecond);
 * }
 */
export async function benchmarkKernels(options: BenchmarkOptions = {}): Promise<BenchmarkReport> {
  return (await import('./run-benchmark.js')).runBenchmark(options);
}
