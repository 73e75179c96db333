import { expect, onTestFinished, test, vi } from 'vitest';
import { acquireDevice } from '../../../src/gpu/device.js';
import { Session } from '../../../src/gpu/session.js';
import { Stopwatch } from '../../../src/jobs/benchmark/stopwatch.js';
import { timeAdaptation } from '../../../src/jobs/benchmark/time-adaptation.js';

const SHARED_STAGES = ['collapse', 'split', 'swap', 'smooth', 'metric', 'renumber'];

async function deviceWithTimestamps() {
  const { device, release } = (await acquireDevice({ backend: 'gpu' }, ['timestamp-query']))!;
  onTestFinished(release);
  expect([...device.features]).toContain('timestamp-query');
  return device;
}

test("the host's stages share out the whole time of a case of the size asked for", async () => {
  const { cells, seconds, stageSeconds } = await timeAdaptation(4000, { backend: 'cpu' });
  expect(Math.abs(cells / 4000 - 1)).toBeLessThan(0.15);
  const timed = Object.entries(stageSeconds!).filter(([, own]) => own > 0);
  expect(timed.map(([stage]) => stage)).toEqual([...SHARED_STAGES, 'other']);
  expect(timed.reduce((sum, [, own]) => sum + own, 0)).toBeCloseTo(seconds, 9);
});

test("the device's stages are timed, and a warm-up leaves a larger case nothing to compile", async () => {
  const device = await deviceWithTimestamps();
  const compilers = [
    vi.spyOn(device, 'createComputePipelineAsync'),
    vi.spyOn(device, 'createComputePipeline'),
  ];
  const compiled = () => compilers.flatMap(({ mock }) => mock.calls).length;
  await timeAdaptation(500, { backend: 'gpu', device });
  const inWarmUp = compiled();
  expect(inWarmUp).toBeGreaterThan(0);
  const { stageSeconds } = await timeAdaptation(8000, { backend: 'gpu', device });
  expect(compiled()).toBe(inWarmUp);
  expect(Object.keys(stageSeconds!)).toEqual(expect.arrayContaining([...SHARED_STAGES, 'colour']));
});

test('the stopwatch times more passes than one query set holds', async () => {
  const session = new Session(await deviceWithTimestamps());
  const stages = Array.from({ length: 5000 }, (_, pass) => `pass ${pass}`);
  const { stageSeconds } = await new Stopwatch(session).timeStages(async () =>
    session.guarded(() => {
      const encoder = session.device.createCommandEncoder();
      for (const stage of stages) session.beginPass(encoder, stage).end();
      session.device.queue.submit([encoder.finish()]);
    }),
  );
  expect(Object.keys(stageSeconds!)).toEqual(stages);
  expect(Object.values(stageSeconds!).every(Number.isFinite)).toBe(true);
});
