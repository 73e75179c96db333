import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';

test('a page runs the benchmark, and every kernel agrees with its twin', async () => {
  const stdin = { contents: "export { benchmarkKernels } from 'cavitas';", resolveDir: '.' };
  const bundled = await build({ stdin, bundle: true, format: 'esm', write: false });
  const { page, complaints } = await openPage(bundled.outputFiles[0].text);
  const { kernels, adaptation, notes } = await page.evaluate(
    "import('/script.js').then(({ benchmarkKernels }) => benchmarkKernels({ seconds: 0.1 }))",
  );
  expect(complaints).toEqual([]);
  expect(kernels.map(({ agrees }) => agrees)).toEqual(Array(7).fill(true));
  expect(adaptation).toMatchObject({ gpu: { backend: 'gpu' }, cpu: { backend: 'cpu' } });
  expect(notes.join()).toContain('software adapter');
});
