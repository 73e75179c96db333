import type { Command } from 'commander';
import { benchmarkKernels, type BenchmarkReport } from '../index.js';
import { describeAdapter } from './describe.js';
import { EXIT_BAD_INPUT } from './failure.js';
import { interruptible } from './interrupt.js';
import { jsonOption, parsePositive } from './options.js';
import { printError, printReport } from './output.js';
import { progressBar } from './progress-bar.js';

const TIMERS: Record<BenchmarkReport['timer'], string> = {
  timestamps: 'timestamp queries, around the kernel alone',
  'wall-clock': 'the wall clock, with the transfer of answers: there are no timestamp queries',
};

export function addBench(program: Command): void {
  program
    .command('bench')
    .description('time each kernel on the GPU beside its CPU twin, and check its results')
    .option('--seconds <time>', 'about how long to run (default: 60)', parsePositive)
    .addOption(jsonOption())
    .action(run);
}

async function run({ seconds, json }: { seconds?: number; json?: boolean }): Promise<void> {
  const bar = progressBar();
  const report = await interruptible((signal) =>
    benchmarkKernels({ seconds, signal, onProgress: bar.update }).finally(bar.clear),
  );
  printReport(json, { ...report }, describe(report));
  const wrong = report.kernels.filter(({ agrees }) => !agrees).map(({ name }) => name);
  if (wrong.length === 0) return;
  printError(`cavitas: ${report.adapter.name} disagrees with the CPU on ${wrong.join(', ')}`);
  process.exitCode = EXIT_BAD_INPUT;
}

function describe({ adapter, timer, kernels }: BenchmarkReport): string[] {
  const row = (name: string, unit: string, figures: string[], verdict: string): string =>
    `${name.padEnd(16)}${unit.padEnd(9)}${figures.map((cell) => cell.padStart(10)).join('')}  ${verdict}`;
  return [
    `adapter   ${describeAdapter(adapter)}`,
    `timer     ${TIMERS[timer]}`,
    'rates     millions a second; cpu is one thread, in double precision',
    '',
    row('kernel', 'of', ['gpu', 'cpu', 'gpu/cpu', 'error'], 'results'),
    ...kernels.map(({ name, unit, gpuPerSecond: gpu, cpuPerSecond: cpu, error, agrees }) => {
      const rates = [gpu / 1e6, cpu / 1e6, gpu / cpu].map((value) => value.toFixed(2));
      return row(name, unit, [...rates, error.toExponential(1)], agrees ? 'agree' : 'DIFFER');
    }),
  ];
}
