// The commands that are about the machine, and take no mesh.
import { Option } from 'commander';
import { availableParallelism } from 'node:os';
import { OPTIONS, probeBackend } from '../../frontend.js';
import { benchmarkKernels, listAdapters, type BenchmarkReport } from '../../index.js';
import { describeAdapter } from '../describe.js';
import { failWith } from '../failure.js';
import { aliasOf, flagsOf, optionsFrom, refuseUsage } from '../flags.js';
import type { CommandDefinition } from '../invocation.js';
import { printError } from '../output.js';

export const DEVICES: CommandDefinition = {
  usage: 'devices',
  description: 'list the WebGPU adapters, and say which backend auto takes',
  flags: [],
  async run(call) {
    const adapters = await listAdapters();
    // Opening a device is the only sure test, and its error holds the advice.
    await probeBackend({ backend: 'gpu' }).catch((error: Error) => call.notes.push(error.message));
    const auto = (await probeBackend({ backend: 'auto' })) ? 'gpu' : 'cpu';
    const names = adapters.length > 0 ? adapters.map(describeAdapter) : ['none'];
    call.print({ adapters, auto }, [
      ...names.map((name) => `adapter   ${name}`),
      `auto      takes the ${auto} backend`,
    ]);
  },
};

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

const REDIS_HELP = 'the Redis server, such as redis://host:6379';
const REDIS = new Option('--redis <url>', REDIS_HELP).env('CAVITAS_REDIS');

export const WORKER: CommandDefinition = {
  usage: 'worker',
  description: 'adapt parts of meshes for a cluster, until stopped',
  flags: [REDIS, aliasOf(REDIS, 'cluster'), flagsOf(OPTIONS.startWorker)],
  examples: ['worker --redis redis://queue.local --folder /mnt/shared'],
  async run({ flags }) {
    const url =
      flags.cluster ?? flags.redis ?? refuseUsage('worker needs --redis, or CAVITAS_REDIS');
    const { startWorker } = await import('../../cluster.node.js');
    const options = { workers: availableParallelism(), ...optionsFrom(OPTIONS.startWorker, flags) };
    const { stop } = await startWorker(url, { ...options, onLog: printError });
    await new Promise((resolve) =>
      ['SIGINT', 'SIGTERM'].forEach((name) => process.once(name, resolve)),
    );
    printError('stopping when the parts at hand are done');
    await stop();
  },
};
