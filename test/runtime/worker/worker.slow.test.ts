// A thread runs files, so these use the built package.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import * as library from 'cavitas';
import * as cad from 'cavitas/cad';
import * as worker from 'cavitas/worker';
import * as cadWorker from 'cavitas/worker/cad';
import { adapt, CavitasError, check, readMesh, stopWorker, writeMesh } from 'cavitas/worker';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { wingStep } from '../../../demo/src/examples/wing.js';
import { box } from '../../../src/mesh/box.js';
import { textOf, trunk } from '../../support/contours.js';
import { expectValid } from '../../support/expect-valid.js';
import { shell, together } from '../../support/meshed.js';
import { atNodes } from '../../support/parts.js';
import { scratchFolder } from '../../support/scratch.js';

afterAll(stopWorker);

test('a worker refines parts on further workers', async () => {
  const input = box(3, 3, 3);
  const { mesh, report } = await worker.refine(input, { parts: 4, workers: 2 });
  expect(report).toMatchObject({ parts: 4, notes: [] });
  expect(mesh).toEqual((await library.refine(input, { parts: 4 })).mesh);
});

const moduleOf = (source: string) => ({
  module: new URL(`data:text/javascript,${encodeURIComponent(source)}`),
});

test('a worker gives the mesh that this thread gives, with all progress before it', async () => {
  const input = box(3, 3, 3);
  const metric = (x: number) => 0.1 + 0.2 * x;
  const [here, there]: number[][] = [[], []];
  const local = await library.adapt(input, {
    metric,
    backend: 'cpu',
    onProgress: ({ fraction }) => here.push(fraction),
  });
  const { mesh } = await adapt(input, {
    metric: moduleOf(`export default ${metric}`),
    backend: 'cpu',
    onProgress: ({ fraction }) => there.push(fraction),
  });
  expect(mesh).toEqual(local.mesh);
  expect(there).toEqual(here);
  expect(input).toEqual(box(3, 3, 3));
  expectValid(mesh);
});

test('every job of the library is offered', () => {
  const namesIn = (entry: object) =>
    Object.keys(entry)
      .filter((name) => name !== 'stopWorker')
      .sort();
  expect(namesIn(worker)).toEqual(namesIn(library));
  expect(namesIn(cadWorker)).toEqual(namesIn(cad));
});

test('a loop adapts on the worker, and its solver may use that too', async () => {
  const solve = async (mesh) => {
    const drag = (await worker.check(mesh, { backend: 'cpu' })).cells;
    return { fields: { u: atNodes(mesh, ([x, y]) => Math.tanh(20 * (x - y * y))) }, drag };
  };
  const options = { solve, cells: [300, 600], periodic: [[3, 4]], backend: 'cpu' } as const;
  const [here, there] = [
    await library.loop(box(6, 6), options),
    await worker.loop(box(6, 6), options),
  ];
  expect(there.mesh).toEqual(here.mesh);
  expect(there.report.cycles.map(({ drag }) => drag)).toEqual(
    here.report.cycles.map(({ cells }) => cells),
  );
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage.endsWith('adapting') && stop.abort();
  const cancelled = worker.loop(box(6, 6), { ...options, signal: stop.signal, onProgress });
  await expect(cancelled).rejects.toMatchObject({ code: 'aborted' });
});

test('shapes are made from data on the threads too', async () => {
  onTestFinished(cadWorker.stopWorker);
  const { model } = await cadWorker.loft(await cadWorker.readContours(textOf(trunk())));
  expect((await cadWorker.findFeatures(model)).model.faces).toHaveLength(3);
  const packed = await cadWorker.pack({ spheres: { count: 2, diameter: 0.2 }, mesh: false });
  expect(packed.model.faces).toHaveLength(8);
  const square = box(6, 6);
  square.fields = { phi: atNodes(square, ([x]) => x - 0.4) };
  const { report } = await worker.adaptToLevelSet(square, { field: 'phi' });
  expect(report.regions.map(({ name }) => name)).toEqual(['below', 'above']);
});

test('a list of metrics may hold a module, by a path from the working folder', async () => {
  const file = join(scratchFolder(), 'a size.mjs');
  writeFileSync(file, 'export default (x) => 0.1 + x;');
  const there = await worker.buildMetric(box(2, 2), [0.5, { module: relative('.', file) }], {
    hmin: 0.2,
  });
  const here = await library.buildMetric(box(2, 2), [0.5, (x) => 0.1 + x], { hmin: 0.2 });
  expect(there.metric).toEqual(here.metric);
  expect(there.report).toMatchObject({
    smallestSize: expect.closeTo(0.2),
    largestSize: expect.closeTo(0.5),
  });
});

test("a recipe's function comes from a module too", async () => {
  const of = (x: number, y: number) => Math.sin(5 * x) + y * y;
  const recipe = { from: 'projection', cells: 60, of } as const;
  const there = await worker.buildMetric(box(4, 4), {
    ...recipe,
    of: moduleOf(`export default ${of}`),
  });
  expect(there.metric).toEqual((await library.buildMetric(box(4, 4), recipe)).metric);
  await expect(worker.buildMetric(box(4, 4), recipe as never)).rejects.toThrow(/module: URL/);
});

test('a design crosses as a module, and its solids as they are', async () => {
  onTestFinished(cadWorker.stopWorker);
  const module =
    'data:text/javascript,export default (p) => ({ shape: "box", from: [0, 0, 0], to: [1, 1, p.h] })';
  const model = await cadWorker.buildCad({ shape: 'box', from: [0, 0, 0], to: [1, 1, 2] });
  expect((await cadWorker.diffCad(model, model)).faces.same).toHaveLength(6);
  const { mesh } = await cadWorker.meshCad(model, { hmax: 1, backend: 'cpu' });
  const { report } = await cadWorker.designVelocities(mesh, {
    design: { module },
    parameters: { h: 2 },
  });
  expect(report.largestSpeeds.h).toBeCloseTo(1, 9);
});

test('CAD crosses to its thread, and its surrogate on to the other', async () => {
  onTestFinished(cadWorker.stopWorker);
  const { model } = await cadWorker.readCad(new File([wingStep()], 'wing.step'));
  const { model: healed, report } = await cadWorker.healCad(model);
  expect([model.name, report.solids, report.remaining]).toEqual(['wing.step', 1, []]);
  const { surrogate } = await cadWorker.buildSurrogate(healed, { accuracy: 1e-4 });
  const reopened = await worker.readSurrogate(await worker.writeSurrogate(surrogate));
  const { distances } = await worker.project(reopened, [500, -10, 0]);
  expect(distances[0]).toBeCloseTo(10, 1);
});

test('a surface is filled around what is kept and embedded, and a fault brings its place', async () => {
  const skin = shell([0, 0, 0], [1, 1, 1]);
  const options = { backend: 'cpu', metric: 0.4, hmax: 0.4 } as const;
  const parts = {
    keep: shell([0.1, 0.1, 0.1], [0.4, 0.4, 0.4]),
    embed: [shell([0.6, 0.6, 0.6], [0.9, 0.9, 0.9])],
  };
  const { mesh } = await worker.generate(skin, { ...options, ...parts });
  expect(mesh).toEqual((await library.generate(skin, { ...options, ...parts })).mesh);
  expectValid(mesh);

  const crossing = together(skin, shell([0.5, 0.4, 0.3], [2, 2, 2]));
  const [there, here] = await Promise.all(
    [worker, library].map(({ generate }) => generate(crossing, options).catch((error) => error)),
  );
  expect(there).toBeInstanceOf(CavitasError);
  expect(there.mesh.elements[0].tags.length).toBeGreaterThan(0);
  expect([there.message, there.mesh]).toEqual([here.message, here.mesh]);
});

test('WGSL runs in a worker', async () => {
  const { mesh, report } = await adapt(box(3, 3), { metric: 0.1, backend: 'gpu' });
  expect(report.traffic?.dispatches).toBeGreaterThan(0);
  expectValid(mesh);
});

test('transfer hands the arrays over', async () => {
  const input = box(2, 2);
  expect(await check(input, { transfer: true })).toMatchObject({ valid: true, cells: 8 });
  expect([input.coordinates.length, input.elements[0].nodes.length]).toEqual([0, 0]);
});

test('files and streams are read, and a failure keeps its class, code and name', async () => {
  const { bytes } = await writeMesh(box(2, 2), { format: 'meshb' });
  const { mesh } = await readMesh(new Blob([bytes]).stream());
  expect(mesh.coordinates).toEqual(box(2, 2).coordinates);
  const error = await readMesh(new File([bytes.slice(0, 60)], 'cut.meshb')).catch((e) => e);
  expect(error).toBeInstanceOf(CavitasError);
  expect(error).toMatchObject({ code: 'bad-file', message: expect.stringContaining('cut.meshb') });
});

test.each([
  [{ metric: () => 0.1 }, 'invalid-metric', /cannot cross/],
  [{ metric: moduleOf('export default 3') }, 'invalid-metric', /not a function/],
  [{ metric: moduleOf('(') }, 'invalid-metric', /could not be loaded/],
  [{ metric: 0.1, device: {} }, 'invalid-option', /GPUDevice/],
  [{ metric: 0.1, hmin: () => 1 }, 'invalid-option', /the function "hmin"/],
  [{ metric: 0.1, freeze: [Symbol()] }, 'invalid-option', /cannot cross/],
])('what cannot be used is refused: %#', async (options, code, message) => {
  await expect(adapt(box(2, 2), options as never)).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('cancelling one job leaves those that wait', async () => {
  const [running, waiting] = [new AbortController(), new AbortController()];
  const jobs = [
    adapt(box(3, 3, 3), {
      metric: 0.02,
      signal: running.signal,
      onProgress: () => running.abort(),
    }),
    adapt(box(2, 2), { metric: 0.2, signal: waiting.signal }),
    adapt(box(2, 2), { metric: 0.2 }),
  ];
  waiting.abort();
  expect(await Promise.allSettled(jobs)).toMatchObject([
    { reason: { code: 'aborted' } },
    { reason: { code: 'aborted' } },
    { value: { report: { status: 'converged' } } },
  ]);
});

test('a job that never yields is ended, and a dead thread is replaced', async () => {
  const endless = moduleOf('export default () => { for (;;); }');
  await check(box(1, 1));
  const signal = AbortSignal.timeout(200);
  await expect(adapt(box(2, 2), { metric: endless, signal })).rejects.toMatchObject({
    code: 'aborted',
  });
  await expect(adapt(box(2, 2), { metric: moduleOf('process.exit(3)') })).rejects.toThrow(
    /the worker failed/,
  );
  expect(await check(box(1, 1))).toMatchObject({ valid: true });
});

test('stopWorker cancels, and a callback that throws fails its job', async () => {
  const stopped = adapt(box(3, 3, 3), { metric: 0.02, onProgress: stopWorker });
  await expect(stopped).rejects.toMatchObject({ code: 'aborted' });
  const onProgress = () => {
    throw new RangeError('mine');
  };
  await expect(adapt(box(2, 2), { metric: 0.1, onProgress })).rejects.toThrow(RangeError);
});

test('an idle worker lets Node exit', () => {
  const app = `
    import { readMesh } from 'cavitas/worker';
    console.log((await readMesh(new Uint8Array(0)).catch((error) => error)).code);`;
  const args = ['--input-type=module', '--eval', app];
  const printed = execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 60_000 });
  expect(printed).toBe('bad-file\n');
});
