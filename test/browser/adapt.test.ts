import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { readMesh } from '../../src/io/read.js';
import { writeMesh } from '../../src/io/write.js';
import { box } from '../../src/mesh/box.js';
import { openPage } from '../support/browser.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';

const APP = `
  import { adapt, readMesh, writeMesh } from 'cavitas';

  export async function run(text) {
    const { mesh } = await readMesh(new File([text], 'cube.mesh'));
    const metric = (x, y, z) => [25, 0, 25, 0, 0, (0.04 + 0.3 * Math.abs(z - 0.5)) ** -2];
    const { mesh: adapted, report } = await adapt(mesh, { metric, backend: 'gpu' });
    const { bytes } = await writeMesh(adapted, { format: 'mesh' });
    return { report, text: new TextDecoder().decode(bytes) };
  }`;

test('the built package bundles with no plug-in, and adapts on WebGPU in Chromium', async () => {
  const { outputFiles } = await build({
    stdin: { contents: APP, resolveDir: process.cwd() },
    bundle: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  const { page, complaints } = await openPage(outputFiles[0].text);
  const input = new TextDecoder().decode((await writeMesh(box(3, 3, 3), { format: 'mesh' })).bytes);
  const job = `import('/script.js').then(({ run }) => run(${JSON.stringify(input)}))`;
  const { report, text } = await page.evaluate(job);

  expect(complaints).toEqual([]);
  expect(report).toMatchObject({ backend: 'gpu', adapter: { software: true } });
  expect(report.traffic.dispatches).toBeGreaterThan(0);
  expect(report.conformity.unit).toBeGreaterThan(90);
  const { mesh } = await readMesh(Buffer.from(text));
  expect(measureByTag(mesh)[1]).toBeCloseTo(1, 12);
  expectValid(mesh);
});

test('a WebGPU validation error in a page is seen', async () => {
  const { page, complaints } = await openPage('');
  await page.evaluate(async () => {
    const device = await (await navigator.gpu.requestAdapter())?.requestDevice();
    device?.createBuffer({ size: 4, usage: 0 });
    await device?.queue.onSubmittedWorkDone();
  });
  await expect.poll(() => complaints.join(), { timeout: 60_000 }).toMatch(/usage/i);
});
