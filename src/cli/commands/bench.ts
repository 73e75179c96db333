import { OPTIONS } from '../../frontend.js';
import { benchmarkKernels, type BenchmarkReport } from '../../index.js';
import { describeAdapter } from '../describe.js';
import { failWith } from '../failure.js';
import { flagsOf } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';

export const BENCH: CommandDefinition = {
  usage: 'bench',
  description: 'time an adaptation and each kernel on the GPU and the CPU, and compare results',
  flags: [flagsOf(OPTIONS.benchmarkKernels)],
  async run(call) {
    const report = await benchmarkKernels(call.optionsFor(OPTIONS.benchmarkKernels));
    call.print(report, [...describeKernels(report), '', ...describeAdaptation(report)]);
    const wrong = report.kernels.filter(({ agrees }) => !agrees).map(({ name }) => name);
    if (wrong.length > 0)
      failWith(`${report.adapter.name} disagrees with the CPU on ${wrong.join(', ')}`);
  },
};

const TIMERS: Record<BenchmarkReport['timer'], string> = {
  timestamps: 'timestamp queries, around the kernel alone',
  'wall-clock': 'the wall clock, with the transfer of answers: there are no timestamp queries',
};

function describeKernels({ adapter, timer, kernels }: BenchmarkReport): string[] {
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

function describeAdaptation({ adaptation: { gpu, cpu } }: BenchmarkReport): string[] {
  const row = (name: string, cells: string[]): string =>
    name.padEnd(25) + cells.map((cell) => cell.padStart(10)).join('');
  const both = (name: string, cellOf: (run: typeof gpu) => string | undefined): string =>
    row(
      name,
      [gpu, cpu].map((run) => cellOf(run) ?? '-'),
    );
  const stages = Object.keys({ ...gpu.stageSeconds, ...cpu.stageSeconds });
  const { dispatches, readBacks, bytesUp, bytesDown } = gpu.traffic!;
  const [up, down] = [bytesUp, bytesDown].map((bytes) => (bytes / 1e6).toFixed(1));
  const { widths } = gpu;
  return [
    row('adaptation', ['gpu', 'cpu']),
    both('cells', ({ cells }) => String(cells)),
    both('unit edges', ({ conformity }) => `${conformity.unit.toFixed(1)}%`),
    both('mean quality', ({ conformity }) => conformity.qmean.toFixed(3)),
    both('seconds', ({ seconds }) => seconds.toFixed(3)),
    both('seconds on the host', ({ hostSeconds }) => hostSeconds.toFixed(3)),
    'seconds by stage',
    ...stages.map((stage) => both(`  ${stage}`, (run) => run.stageSeconds?.[stage]?.toFixed(3))),
    '',
    gpu.stageSeconds
      ? "stages    on gpu these are the device's seconds, which overlap the host's"
      : 'stages    not timed on gpu, as there are no timestamp queries',
    `traffic   ${dispatches} dispatches, ${readBacks} read-backs, ${up} MB up, ${down} MB down`,
    ...(widths
      ? [
          `widths    a median of ${widths.rounds.median} edges a round, and ${widths.colours.median} vertices a colour`,
        ]
      : []),
  ];
}
