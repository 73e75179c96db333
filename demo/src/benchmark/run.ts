import type { AdapterDescription, AdaptReport, BenchmarkReport, Progress } from 'cavitas';
import { adapt, benchmarkKernels, listAdapters } from 'cavitas/worker';
import { presetModule } from '../preset-address.js';
import type { Job } from '../status.js';
import { compact } from '../words.js';
import { layerCase, WARM_UP_CELLS } from './layer-case.js';

export interface Plan {
  /** 0 leaves out the stages and the kernels. */
  kernelSeconds: number;
  /** About how many cells each adaptation should make. */
  sizes: number[];
}

export interface Results {
  browser: string;
  cores: number;
  adapter: AdapterDescription | null;
  kernels: BenchmarkReport | null;
  /** `wallSeconds` is as the page waited, with the arrays' journeys to the worker and back. */
  adaptations: (AdaptReport & { askedCells: number; wallSeconds: number })[];
}

/** Gives the results so far after each step. */
export async function runBenchmarks(
  { kernelSeconds, sizes }: Plan,
  { signal, report }: Job,
  onResults: (results: Results) => void,
): Promise<void> {
  const [adapter = null] = await listAdapters({ signal });
  const { userAgent: browser, hardwareConcurrency: cores } = navigator;
  const results: Results = { browser, cores, adapter, kernels: null, adaptations: [] };
  onResults(results);
  if (adapter && kernelSeconds > 0) {
    results.kernels = await benchmarkKernels({
      seconds: kernelSeconds,
      signal,
      onProgress: ({ stage, fraction }) => report(`Timing: ${stage}`, fraction),
    });
    onResults(results);
  }

  const adaptLayer = async (
    cells: number,
    backend: 'cpu' | 'gpu',
    doing: string,
  ): Promise<AdaptReport> => {
    const { mesh, preset } = layerCase(cells);
    const onProgress = ({ fraction }: Progress): void =>
      report(`${doing} on the ${backend.toUpperCase()}`, fraction);
    return (await adapt(mesh, { metric: presetModule(preset), backend, signal, onProgress }))
      .report;
  };
  const backends = adapter ? (['cpu', 'gpu'] as const) : (['cpu'] as const);
  if (sizes.length > 0)
    for (const backend of backends) await adaptLayer(WARM_UP_CELLS, backend, 'Warming up');
  for (const askedCells of sizes) {
    for (const backend of backends) {
      const started = performance.now();
      const adapted = await adaptLayer(
        askedCells,
        backend,
        `Adapting to ${compact(askedCells)} cells`,
      );
      results.adaptations.push({
        ...adapted,
        askedCells,
        wallSeconds: (performance.now() - started) / 1000,
      });
      onResults(results);
    }
  }
}
