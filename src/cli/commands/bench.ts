import { OPTIONS } from '../../frontend.js';
import { benchmarkKernels, type BenchmarkReport } from '../../index.js';
import { describeAdapter } from '../describe.js';
import { failWith } from '../failure.js';
import { flagsOf } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';

export const BENCH: CommandDefinition = {
  usage: 'bench',
  description: 'time each kernel on the GPU and on the CPU, and check that their results agree',
  flags: [flagsOf(OPTIONS.benchmarkKernels)],
  async run(call) {
    const report = await benchmarkKernels(call.optionsFor(OPTIONS.benchmarkKernels));
    call.print(report, describeBenchmark(report));
    const wrong = report.kernels.filter(({ agrees }) => !agrees).map(({ name }) => name);
    if (wrong.length > 0)
      failWith(`${report.adapter.name} disagrees with the CPU on ${wrong.join(', ')}`);
  },
};

const TIMERS: Record<BenchmarkReport['timer'], string> = {
  timestamps: 'timestamp queries, around the kernel alone',
  'wall-clock': 'the wall clock, with the transfer of answers: there are no timestamp queries',
};

function describeBenchmark({ adapter, timer, kernels }: BenchmarkReport): string[] {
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
