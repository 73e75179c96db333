// Other people's apps, built from the packed package.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import type { Browser } from 'puppeteer-core';
import { build, createServer } from 'vite';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import webpack from 'webpack';
import { wingStep } from '../../demo/src/examples/wing.js';
import { writeMesh } from '../../src/io/write.js';
import { box } from '../../src/mesh/box.js';
import { isDrawn, serveFolder, watchedPage } from '../support/browser.js';
import { launchChromium } from '../support/chromium.js';
import { PATIENCE } from './visitor.js';

const home = realpathSync(mkdtempSync(join(tmpdir(), 'cavitas-apps-')));
const SQUARE = new TextDecoder().decode((await writeMesh(box(2, 2), { format: 'mesh' })).bytes);
const PAGE = '<!doctype html><title>An app</title><link rel="icon" href="data:,">';
let browser: Browser;

beforeAll(async () => {
  // From a copy with no scripts, since packing would otherwise build again under the other tests.
  const manifest = { ...JSON.parse(readFileSync('package.json', 'utf8')), scripts: {} };
  const source = write('source', { 'package.json': JSON.stringify(manifest) });
  cpSync('dist', join(source, 'dist'), { recursive: true });
  const tarball = execFileSync('npm', ['pack', '--silent'], {
    cwd: source,
    encoding: 'utf8',
  }).trim();
  execFileSync('tar', ['-xf', tarball], { cwd: source });
  for (const name of [...Object.keys(manifest.dependencies), 'three']) {
    const link = join(home, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  renameSync(join(source, 'package'), join(home, 'node_modules/cavitas'));
  browser = await launchChromium();
});

afterAll(async () => {
  await browser?.close();
  rmSync(home, { recursive: true, force: true });
});

function write(app: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(home, app, name)), { recursive: true });
    writeFileSync(join(home, app, name), text);
  }
  return join(home, app);
}

const ISOLATING = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

async function serve(folder: string, headers = {}) {
  const { url, close } = await serveFolder(folder, '/', headers);
  onTestFinished(close);
  return url;
}

async function open(url: string) {
  const { page, complaints } = await watchedPage(browser);
  await page.goto(url);
  return { page, complaints };
}

/** An app that adapts here, in a worker and on several, and reads CAD if it is asked to. */
const appFrom = (index: string, worker: string, cad: string) => `
  import { adapt, loop, readMesh, writeMesh } from '${index}';
  import * as worker from '${worker}';
  import { readCad } from '${cad}';

  globalThis.adaptBothWays = async (text) => {
    const file = new File([text], 'square.mesh');
    const here = await adapt((await readMesh(file)).mesh, { metric: 0.1 });
    const there = await worker.adapt((await worker.readMesh(file)).mesh, { metric: 0.1 });
    return [crossOriginIsolated, here.report.cells > 150, there.report.cells - here.report.cells];
  };
  globalThis.adaptInParts = async (text) => {
    const { mesh } = await readMesh(new File([text], 'square.mesh'));
    const options = { metric: 0.02, parts: 3, backend: 'cpu' };
    const here = await adapt(mesh, options);
    const there = await worker.adapt(mesh, { ...options, workers: 2 });
    const isSame = here.mesh.coordinates.join() === there.mesh.coordinates.join();
    return [there.report.rounds.some(({ parts }) => parts === 3), isSame];
  };
  globalThis.adaptOnThreads = async (text) => {
    const { mesh } = await readMesh(new File([text], 'square.mesh'));
    const options = { metric: 0.007, backend: 'cpu' };
    const results = [
      await adapt(mesh, options),
      await adapt(mesh, { ...options, threads: 2 }),
      await worker.adapt(mesh, { ...options, threads: 2 }),
    ];
    const different = new Set(results.map(({ mesh }) => mesh.coordinates.join()));
    return [different.size, results.map(({ report }) => report.threads)];
  };
  globalThis.throughCgns = async (text) => {
    const { mesh } = await readMesh(new File([text], 'square.mesh'));
    const { bytes } = await writeMesh(mesh, { format: 'cgns' });
    const back = await worker.readMesh(new File([bytes], 'square.cgns'));
    return back.mesh.coordinates.join() === mesh.coordinates.join();
  };
  globalThis.solveInCycles = async (text) => {
    const solve = async ({ coordinates: xy }) => {
      const values = new Float64Array(xy.length / 2).map((_, k) => xy[2 * k] ** 2 + xy[2 * k + 1] ** 2);
      return { fields: { u: { at: 'nodes', kind: 'scalar', components: 1, values } } };
    };
    const { mesh } = await readMesh(new File([text], 'square.mesh'));
    const { report } = await loop(mesh, { solve, cells: [300, 600] });
    return [report.status, ...report.cycles.map(({ cells }) => Math.round(cells / 100))];
  };
  globalThis.countFaces = async (text) => (await readCad(new Blob([text]))).model.faces.length;`;

async function expectWorkingApp(folder: string) {
  const onThreads = `adaptOnThreads(${JSON.stringify(SQUARE)})`;
  const isolated = await open(await serve(folder, ISOLATING));
  expect(await isolated.page.evaluate(onThreads)).toEqual([1, [1, 2, 2]]);
  expect(isolated.complaints).toEqual([]);
  const { page, complaints } = await open(await serve(folder));
  expect(await page.evaluate(onThreads)).toEqual([1, [1, 1, 1]]);
  expect(await page.evaluate(`adaptBothWays(${JSON.stringify(SQUARE)})`)).toEqual([false, true, 0]);
  expect(await page.evaluate(`adaptInParts(${JSON.stringify(SQUARE)})`)).toEqual([true, true]);
  expect(await page.evaluate(`throughCgns(${JSON.stringify(SQUARE)})`)).toBe(true);
  expect(await page.evaluate(`solveInCycles(${JSON.stringify(SQUARE)})`)).toEqual([
    'done',
    0,
    3,
    6,
  ]);
  expect(await page.evaluate(`countFaces(${JSON.stringify(wingStep())})`)).toBe(4);
  expect(complaints).toEqual([]);
}

function threeExample(name: string) {
  const root = join(home, name);
  const filter = (path: string) => !/node_modules|dist/.test(path);
  cpSync('examples/three', root, { recursive: true, filter });
  return root;
}

async function openThreeExample(url: string) {
  const { page, complaints } = await open(url);
  const said = () => page.$eval('output', ({ value }) => value);
  await expect.poll(said, PATIENCE).toBe('Ready');
  const press = async (button: string) => {
    await page.$eval('output', (output) => (output.value = ''));
    await page.click(`[name=${button}]`);
    await expect.poll(said, PATIENCE).toMatch(/[a-z]/);
    return said();
  };
  return { page, complaints, press };
}

test('the three.js example lends its device, gets it back clean, and uses a worker', async () => {
  const root = threeExample('three');
  await build({ root, logLevel: 'error' });
  const { page, complaints, press } = await openThreeExample(await serve(join(root, 'dist')));
  // The scene is drawn once the job has ended, so what is alive at the first draw is the job's.
  await page.evaluate(`
    const alive = new Set();
    globalThis.made = 0;
    const { createBuffer } = GPUDevice.prototype;
    GPUDevice.prototype.createBuffer = function (descriptor) {
      if (descriptor.usage & (GPUBufferUsage.VERTEX | GPUBufferUsage.INDEX)) globalThis.left ??= alive.size;
      const buffer = createBuffer.call(this, descriptor);
      made = alive.add(buffer) && made + 1;
      return buffer;
    };
    const { destroy } = GPUBuffer.prototype;
    GPUBuffer.prototype.destroy = function () {
      alive.delete(this);
      destroy.call(this);
    };`);
  expect(await press('here')).toMatch(/^\d{4} tetrahedra, made on the gpu/);
  expect(await page.evaluate('[made > 10, left]')).toEqual([true, 0]);
  await expect.poll(() => isDrawn(page, 'canvas'), PATIENCE).toBe(true);
  expect(await press('worker')).toMatch(/^\d+ tetrahedra/);
  expect(complaints).toEqual([]);
});

test("the worker starts under Vite's development server too", async () => {
  const server = await createServer({
    root: threeExample('three-dev'),
    logLevel: 'error',
    server: { host: '127.0.0.1', port: 0 },
  });
  onTestFinished(() => server.close());
  const { press, complaints } = await openThreeExample(
    (await server.listen()).resolvedUrls!.local[0],
  );
  expect(await press('worker')).toMatch(/^\d+ tetrahedra/);
  expect(complaints).toEqual([]);
});

test('webpack builds every entry with no configuration', async () => {
  const context = write('webpack', {
    'src/index.js': appFrom('cavitas', 'cavitas/worker', 'cavitas/worker/cad'),
    'dist/index.html': `${PAGE}<script src="main.js"></script>`,
  });
  const output = { path: join(context, 'dist') };
  const stats = await promisify(webpack)({ context, output, mode: 'production' });
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  const isAboutSize = ({ message }) => /size limit|performance recommendations/.test(message);
  expect([...errors, ...warnings.filter((warning) => !isAboutSize(warning))]).toEqual([]);
  await expectWorkingApp(output.path);
});

test('a plain script loads it with no bundler, from another origin', async () => {
  const folder = `${await serve(home, { 'Cross-Origin-Resource-Policy': 'cross-origin' })}node_modules/cavitas/dist/browser`;
  const app = appFrom(`${folder}/index.js`, `${folder}/worker.js`, `${folder}/worker-cad.js`);
  await expectWorkingApp(
    write('plain', { 'index.html': `${PAGE}<script type="module">${app}</script>` }),
  );
});

test('an app of adapt and a reader loads under 150 kB gzipped, and has no OpenCascade', async () => {
  const root = write('small', {
    'index.html': `${PAGE}<script type="module" src="./main.js"></script>`,
    'main.js': `import { adapt, readMesh } from 'cavitas';
      globalThis.run = async (text) => {
        const { mesh } = await readMesh(new File([text], 'square.msh'));
        return (await adapt(mesh, { metric: 0.3, backend: 'gpu' })).report.backend;
      };`,
  });
  await build({ root, logLevel: 'error' });
  const dist = join(root, 'dist');
  const { page } = await open(await serve(dist));
  // Gmsh's is the largest reader.
  const { bytes } = await writeMesh(box(2, 2), { format: 'msh' });
  expect(await page.evaluate(`run(${JSON.stringify(new TextDecoder().decode(bytes))})`)).toBe(
    'gpu',
  );

  const fetched = await page.evaluate(() =>
    performance.getEntriesByType('resource').map(({ name }) => new URL(name).pathname),
  );
  const loaded = [...new Set(fetched)].map((path) => readFileSync(join(dist, path)));
  expect(loaded.join()).toMatch(/@compute/);
  const gzipped = loaded.reduce((sum, file) => sum + gzipSync(file).length, 0);
  expect(gzipped).toBeLessThan(150_000);
  for (const name of readdirSync(join(dist, 'assets'))) {
    expect(name + readFileSync(join(dist, 'assets', name))).not.toMatch(/opencascade\.full|TopoDS/);
  }
});
