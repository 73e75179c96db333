import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { readSurrogate } from '../../src/kernel/surrogate/surrogate-file.js';
import { networkOf } from '../../src/kernel/surrogate/surrogate.js';
import { assemblyStep } from '../support/assembly.js';
import { openPage } from '../support/browser.js';
import { inspectNetwork, measureNetwork } from '../support/network-checks.js';

const WASM = createRequire(import.meta.url).resolve('opencascade.js/dist/opencascade.full.wasm');

const APP = `
  import { writeSurrogate } from 'cavitas';
  import { buildSurrogate, healCad, readCad } from 'cavitas/cad';

  export async function run() {
    const before = new Set(Object.keys(globalThis));
    const file = new File([await (await fetch('/whole.step')).blob()], 'whole.step');
    const { model } = await readCad(file, { wasmUrl: '/occt.wasm' });
    const { surrogate } = await buildSurrogate((await healCad(model)).model);
    const globals = Object.keys(globalThis).filter((name) => !before.has(name));
    return { name: model.name, globals, bytes: [...writeSurrogate(surrogate)] };
  }`;

const bundle = (contents: string) =>
  build({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    // OpenCascade's start-up code names these for Node, and does not use them in a browser.
    external: ['fs', 'path', 'crypto', 'ws'],
    metafile: true,
    write: false,
  });

test('a STEP assembly is read, healed and sampled in Chromium', async () => {
  const { outputFiles } = await bundle(APP);
  const files = {
    '/occt.wasm': readFileSync(WASM),
    '/whole.step': Buffer.from(await assemblyStep()),
  };
  const { page, complaints } = await openPage(outputFiles[0].text, files);
  const { name, globals, bytes } = await page.evaluate(
    `import('/script.js').then(({ run }) => run())`,
  );

  expect({ complaints, globals, name }).toEqual({
    complaints: [],
    globals: [],
    name: 'whole.step',
  });
  const network = networkOf(readSurrogate(Uint8Array.from(bytes)));
  expect(inspectNetwork(network)).toEqual({ faults: [], openSides: 0 });
  expect(measureNetwork(network).volume).toBeCloseTo(100 + 8 * Math.PI, 3);
  expect(network.bodyNames).toEqual(['plate', 'pin', 'pin', 'pin', 'pin']);
});

test('only the CAD entry reaches OpenCascade', async () => {
  const reaches = async (entry: string) =>
    Object.keys((await bundle(`export * from '${entry}';`)).metafile.inputs).some((path) =>
      /opencascade|occt/.test(path),
    );
  expect([await reaches('cavitas'), await reaches('cavitas/cad')]).toEqual([false, true]);
});
