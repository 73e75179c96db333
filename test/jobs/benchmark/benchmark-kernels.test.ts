import { expect, test } from 'vitest';
import { runTrial, TRIALS } from '../../../src/jobs/benchmark/run-trials.js';
import { makeTestMesh } from '../../../src/jobs/benchmark/specimen.js';
import { Stopwatch } from '../../../src/jobs/benchmark/stopwatch.js';
import { acquireDevice } from '../../../src/gpu/device.js';
import { benchmarkKernels, listAdapters, type BenchmarkReport } from '../../../src/index.js';
import { NO_ADAPTER, workplace } from '../../support/command.js';
import { withSession } from '../../support/engine.js';

const KERNELS = [
  'edge-length',
  'quality',
  'jacobian-sign',
  'cavity-scoring',
  'p3-evaluation',
  'projection',
  'curvature',
];

function expectSound({ adapter, timer, kernels, adaptation, traffic, notes }: BenchmarkReport) {
  const { gpu, cpu } = adaptation;
  expect(gpu).toMatchObject({ backend: 'gpu', status: 'converged', adapter });
  expect(cpu).toMatchObject({ backend: 'cpu', status: 'converged', traffic: null });
  expect(gpu.stageSeconds === null).toBe(timer === 'wall-clock');
  expect(gpu.widths!.rounds.median).toBeGreaterThan(0);
  expect(traffic!.dispatches).toBeGreaterThan(gpu.traffic!.dispatches);
  expect(kernels.filter(({ agrees }) => agrees).map(({ name }) => name)).toEqual(KERNELS);
  for (const { gpuPerSecond, cpuPerSecond } of kernels) {
    expect([gpuPerSecond, cpuPerSecond].every(Number.isFinite)).toBe(true);
  }
  expect(notes.join().includes('software adapter')).toBe(adapter.software);
}

test('the command checks every kernel, by timestamps if the adapter has them', async () => {
  const { device, release } = (await acquireDevice({ backend: 'gpu' }, ['timestamp-query']))!;
  const timer = device.features.has('timestamp-query') ? 'timestamps' : 'wall-clock';
  release();
  const { status, stdout } = (await workplace()).cavitas('bench --seconds 0.1 --json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ adapter: (await listAdapters())[0], timer });
  expectSound(JSON.parse(stdout));
});

test('the command prints the adaptation as a table', async () => {
  const [{ software }] = await listAdapters();
  const { status, stdout } = (await workplace()).cavitas('bench --seconds 0.1');
  expect(status).toBe(0);
  expect(stdout).toMatch(/^adaptation +gpu +cpu\ncells +\d+ +\d+$/m);
  const onGpu = stdout.includes('no timestamp queries') ? '-' : '[\\d.]+';
  expect(stdout).toMatch(new RegExp(`^ +swap +${onGpu} +[\\d.]+$`, 'm'));
  expect(stdout).toMatch(/^widths +a median of \d+ edges a round, and \d+ vertices a colour$/m);
  expect(stdout.includes('is a software adapter')).toBe(software);
});

test('a lent device without timestamps is timed by the wall clock, and progress never falls', () =>
  withSession(async ({ device }) => {
    const fractions: number[] = [];
    const stages: string[] = [];
    const onProgress = ({ stage, fraction }) => {
      stages.push(stage);
      fractions.push(fraction);
    };
    const report = await benchmarkKernels({ device, seconds: 0.1, onProgress });
    expect(report.timer).toBe('wall-clock');
    expectSound(report);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expect(stages).toEqual(expect.arrayContaining(['adapt-gpu', 'adapt-cpu', ...KERNELS]));
    expect(stages.indexOf('done')).toBe(stages.length - 1);
  }));

test.each(KERNELS)('%s disagrees with a device that gives every item one answer', (name) =>
  withSession(async (session) => {
    const trial = TRIALS[name](session, makeTestMesh(10));
    const stopwatch = new Stopwatch(session);
    for (const answer of [0, 1, NaN]) {
      const onDevice = async () => (await trial.onDevice()).fill(answer);
      const { agrees } = await runTrial({ ...trial, onDevice }, stopwatch, 1e-6, async () => {});
      expect(agrees).toBe(false);
    }
  }),
);

test.each(['adapt-gpu', 'adapt-cpu', 'quality'])('a signal stops it in %s', async (last) => {
  const controller = new AbortController();
  const stages: string[] = [];
  const onProgress = ({ stage }) => {
    stages.push(stage);
    if (stage === last) controller.abort();
  };
  const stopped = benchmarkKernels({ seconds: 0.1, signal: controller.signal, onProgress });
  await expect(stopped).rejects.toMatchObject({ code: 'aborted' });
  expect(stages.indexOf(last)).toBe(stages.length - 1);
});

test('a bad duration is refused', async () => {
  await expect(benchmarkKernels({ seconds: NaN })).rejects.toThrow('seconds must be a number');
});

test.runIf(process.platform === 'linux')('having no adapter is an error', async () => {
  const { status, stdout } = (await workplace()).cavitas('bench --json', NO_ADAPTER);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).error.code).toBe('no-adapter');
});
