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

function expectSound({ adapter, kernels, notes }: BenchmarkReport) {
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

test('a lent device without timestamps is timed by the wall clock, and progress never falls', () =>
  withSession(async ({ device }) => {
    const fractions: number[] = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const report = await benchmarkKernels({ device, seconds: 0.1, onProgress });
    expect(report.timer).toBe('wall-clock');
    expectSound(report);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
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

test('a signal stops it, and a bad duration is refused', async () => {
  const controller = new AbortController();
  const onProgress = ({ stage }) => stage === 'quality' && controller.abort();
  const stopped = benchmarkKernels({ seconds: 0.1, signal: controller.signal, onProgress });
  await expect(stopped).rejects.toMatchObject({ code: 'aborted' });
  await expect(benchmarkKernels({ seconds: NaN })).rejects.toThrow('seconds must be a number');
});

test.runIf(process.platform === 'linux')('having no adapter is an error', async () => {
  const { status, stdout } = (await workplace()).cavitas('bench --json', NO_ADAPTER);
  expect(status).toBe(1);
  expect(JSON.parse(stdout).error.code).toBe('no-adapter');
});
