import { byId, element, save, table } from '../dom.js';
import { isWorking, runJob } from '../status.js';
import { adapterName, compact, figure, whole } from '../words.js';
import { adaptationPlot, kernelPlot } from './plots.js';
import { runBenchmarks, type Plan, type Results } from './run.js';
import { stageFigures } from './stages.js';

export function setUpBenchmark(): void {
  byId('benchmark-form').onsubmit = (event) => {
    event.preventDefault();
    if (isWorking()) return;
    void runJob(async (job) => {
      await runBenchmarks(readPlan(), job, showResults);
      return 'The benchmarks have finished.';
    });
  };
}

function readPlan(): Plan {
  const ticked = byId('sizes').querySelectorAll<HTMLInputElement>(':checked');
  const sizes = [...ticked].map(({ value }) => Number(value));
  const kernelSeconds = Number(byId<HTMLSelectElement>('kernel-seconds').value);
  if (sizes.length === 0 && kernelSeconds === 0)
    throw new Error('Choose the stages and kernels, or at least one size.');
  return { kernelSeconds, sizes };
}

function showResults(results: Results): void {
  const { adapter, kernels, adaptations } = results;
  byId('benchmark-adapter').textContent = !adapter
    ? 'This browser has no WebGPU, so only the CPU is timed.'
    : `GPU: ${adapterName(adapter)}.` +
      (adapter.software
        ? ' It runs on the CPU, so these figures say nothing about a real GPU.'
        : '');
  const card = (title: string, ...parts: HTMLElement[]): HTMLElement =>
    element('section', { className: 'card' }, element('h2', {}, title), ...parts);
  const cards: HTMLElement[] = [];
  if (kernels) {
    const rows = kernels.kernels.map(({ name, cpuPerSecond, gpuPerSecond, agrees }) => [
      name,
      ...[cpuPerSecond, gpuPerSecond].map(compact),
      figure(gpuPerSecond / cpuPerSecond, 2),
      agrees ? 'yes' : 'NO',
    ]);
    cards.push(
      card('Kernels', kernelPlot(kernels), table(['', 'CPU', 'GPU', 'GPU / CPU', 'Agree'], rows)),
      card('Stages of one adaptation', ...stageFigures(kernels)),
    );
  }
  if (adaptations.length > 0) {
    const rows = adaptations.map(({ backend, cells, wallSeconds, conformity }) => [
      backend.toUpperCase(),
      whole(cells),
      figure(wallSeconds),
      `${conformity.unit.toFixed(1)}%`,
      conformity.qmean.toFixed(3),
    ]);
    const headings = ['', 'Cells', 'Seconds', 'Unit edges', 'Quality'];
    cards.push(card('Adaptation', adaptationPlot(adaptations), table(headings, rows)));
  }
  byId('benchmark-results').replaceChildren(...cards);
  const exporter = byId<HTMLButtonElement>('export');
  exporter.disabled = cards.length === 0;
  exporter.onclick = () => save('cavitas-benchmark.json', `${JSON.stringify(results, null, 2)}\n`);
}
