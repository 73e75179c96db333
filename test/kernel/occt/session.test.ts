import { expect, test, vi } from 'vitest';
import { buildSurrogate, healCad, readCad, writeCad } from '../../../src/cad.js';
import { pointsOnFace, projectOnFace } from '../../../bench/face-probe.mjs';
import { heapTop, withOcct } from '../../../src/kernel/occt/session.js';
import { writeSurrogate } from '../../../src/kernel/surrogate/surrogate-file.js';
import { CavitasError } from '../../../src/core/error.js';
import { assemblyStep } from '../../support/assembly.js';
import { cadOf, cubeCylinder } from '../../support/modeller.js';

const JOB = { name: 'part.step', doing: 'testing', code: 'invalid-geometry' } as const;

// These two come first, while nothing is loaded.
test('a wasm that is not there is a named error, and can be tried again', async () => {
  const job = withOcct({ ...JOB, wasmUrl: 'no-such-file.wasm' }, () => 0);
  await expect(job).rejects.toMatchObject({
    code: 'file-access',
    message: expect.stringMatching(/no-such-file\.wasm/),
  });
});

test('starting leaves no globals and no handlers behind', async () => {
  const state = () => [
    Object.getOwnPropertyNames(globalThis),
    process.eventNames().map((name) => [name, process.listenerCount(name)]),
  ];
  const before = state();
  await cadOf(cubeCylinder);
  expect(state()).toEqual(before);
});

test('a hundred loads leave the heap flat', async () => {
  const bytes = Buffer.from(await assemblyStep());
  const heap = () => withOcct(JOB, (oc) => [heapTop(oc), oc.HEAPU8.length]);
  const before = await heap();
  for (let load = 0; load < 100; load++) await readCad(bytes);
  expect(await heap()).toEqual(before);

  const grown = await withOcct(
    JOB,
    (oc) => (new oc.BRepPrimAPI_MakeSphere_1(1).Shape(), oc._malloc(1e6), heapTop(oc)),
  );
  expect(grown).toBeGreaterThan(before[0]);
});

test('what OpenCascade prints reaches neither stdout nor the console', async () => {
  const spies = [
    vi.spyOn(process.stdout, 'write'),
    ...(['log', 'info', 'debug', 'warn', 'error'] as const).map((name) => vi.spyOn(console, name)),
  ];
  const model = await cadOf(cubeCylinder);
  for (const format of ['step', 'iges'] as const)
    await readCad((await writeCad(model, { format })).bytes);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  vi.restoreAllMocks();
});

test('its exceptions become CavitasErrors, and the next job is unharmed', async () => {
  const error = await withOcct(JOB, (oc) => new oc.gp_Dir_4(0, 0, 0)).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(CavitasError);
  expect(error.message).toMatch(/^part\.step: OpenCascade failed while testing \(.*zero norm/);
  expect((await healCad(await cadOf(cubeCylinder))).report.solids).toBe(1);
});

test('jobs started together give the same bytes as one alone, also from a cloned model', async () => {
  const model = await cadOf((make) => make.cut(make.torus(2, 0.5), make.sphere(1, [2, 0, 0.7])));
  const run = async (from: typeof model) =>
    Buffer.from(writeSurrogate((await buildSurrogate(from)).surrogate));
  const alone = await run(model);
  for (const bytes of await Promise.all([run(model), run(structuredClone(model))]))
    expect(bytes.equals(alone)).toBe(true);
});

test('progress rises to 1, and an abort stops the job', async () => {
  const model = await cadOf((make) => make.fillet(make.box([1, 2, 3]), 0.2));
  const fractions: number[] = [];
  await buildSurrogate(model, { onProgress: ({ fraction }) => fractions.push(fraction) });
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(fractions.length).toBeGreaterThan(10);
  expect(fractions.at(-1)).toBe(1);

  const controller = new AbortController();
  const onProgress = vi.fn(({ fraction }) => fraction > 0.3 && controller.abort());
  await expect(
    buildSurrogate(model, { signal: controller.signal, onProgress }),
  ).rejects.toMatchObject({ code: 'aborted' });
  expect(onProgress.mock.lastCall![0].fraction).toBeLessThan(0.5);
  await expect(healCad(model, { signal: controller.signal })).rejects.toMatchObject({
    code: 'aborted',
  });
});

test("OpenCascade's own projection returns points that were lifted off a face", async () => {
  const model = await cadOf((make) => make.splined(make.cylinder(2, 3)));
  const { points, normals } = await pointsOnFace(model, 1, 50);
  const closest = await projectOnFace(
    model,
    1,
    points.map((x, i) => x + 0.01 * normals[i]),
  );
  for (let i = 0; i < 150; i += 3) expect(Math.hypot(points[i], points[i + 1])).toBeCloseTo(2, 9);
  closest.points.forEach((x, i) => expect(x).toBeCloseTo(points[i], 6));
});
