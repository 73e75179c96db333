import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Browser } from 'puppeteer-core';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { cubeCylinder } from '../../demo/src/examples/cube-cylinder.js';
import { wingStep } from '../../demo/src/examples/wing.js';
import { readFields, readMesh } from '../../src/io/read.js';
import { writeFields, writeMesh } from '../../src/io/write.js';
import { check } from '../../src/jobs/check/check.js';
import { box } from '../../src/mesh/box.js';
import { cellCount, nodeCount, type Mesh } from '../../src/mesh/mesh.js';
import { isDrawn, serveFolder } from '../support/browser.js';
import { launchChromium } from '../support/chromium.js';
import { expectValid, measureByTag } from '../support/expect-valid.js';
import { expectHeld, shell, together } from '../support/meshed.js';
import { pointsOf } from '../support/shapes.js';
import { differenceOf, PATIENCE, Visitor } from './visitor.js';

const outDir = mkdtempSync(join(tmpdir(), 'cavitas-demo-'));
let site: Awaited<ReturnType<typeof serveFolder>>;
let browser: Browser;

beforeAll(async () => {
  await build({ root: 'demo', logLevel: 'error', build: { outDir, emptyOutDir: true } });
  // In a folder of the host, as on a project's pages.
  site = await serveFolder(outDir, '/cavitas/');
  browser = await launchChromium();
});

afterAll(async () => {
  await Promise.all([browser?.close(), site?.close()]);
  rmSync(outDir, { recursive: true, force: true });
});

async function visit(
  query = '?example=none',
  prepare?: (visitor: Visitor) => Promise<unknown>,
  within = browser,
) {
  const visitor = await Visitor.arrive(within);
  await prepare?.(visitor);
  await visitor.page.goto(site.url + query);
  return visitor;
}

const medit = async (mesh: Mesh) => (await writeMesh(mesh, { format: 'mesh' })).bytes;
const meshIn = async (bytes: Uint8Array, name: string) => (await readMesh(bytes, { name })).mesh;

const isMarked = (pixel: number) => (pixel & 0xff) > 2 * ((pixel >> 8) & 0xff) && pixel >> 16 > 120;

async function visitWith(mesh: Mesh, prepare?: Parameters<typeof visit>[1]) {
  const visitor = await visit(undefined, prepare);
  await visitor.pick({ 'box.mesh': await medit(mesh) });
  await visitor.expectDone();
  return visitor;
}

function solutionOn(mesh: Mesh) {
  const values = new Float64Array(nodeCount(mesh)).map((_, node) =>
    Math.tanh(10 * (mesh.coordinates[mesh.dimension * node] - 0.5)),
  );
  const fields = { flow: { at: 'nodes', kind: 'scalar', components: 1, values } } as const;
  return writeFields({ ...mesh, fields }, { format: 'sol' }).then(({ bytes }) => bytes);
}

describe('jobs', () => {
  test('it opens on an example that is adapting, and fetches only its own files', async () => {
    const visitor = await visit('');
    const caption = () => visitor.text('.caption');
    await expect.poll(caption, PATIENCE).toBe('Adapting');
    await visitor.expectMesh();
    expect(await caption()).toBe('After');
    expect(await visitor.text('#run')).toMatch(/Converged\s+Time\s+[\d.]+ s\s+Backend\s+CPU/);
    expect(await visitor.text('#adapter')).toMatch(/swiftshader \(software\)/);
    expect((await visitor.page.$$('#figures figure rect.later')).length).toBe(20);
    expect(visitor.requests.filter((url) => !url.startsWith(site.url))).toEqual([]);
    expect(visitor.requests.filter((url) => /opencascade|cad-thread/.test(url))).toEqual([]);
  });

  test('the wave is adapted in four dimensions, and grows with the time', async () => {
    const visitor = await visit('?example=wave');
    await visitor.expectMesh();
    expect(await visitor.text('#run')).toMatch(/Converged/);
    expect(await visitor.text('#time')).toBe('0.5');
    await visitor.page.focus('#time-slider');
    for (const [key, time] of [
      ['Home', '0'],
      ['End', '1'],
    ] as const) {
      await visitor.pictureAfter(() => visitor.page.keyboard.press(key));
      expect(await visitor.text('#time')).toBe(time);
    }
    const mesh = await meshIn(await visitor.download('mesh', 'wave-adapted.mesh'), 'a.mesh');
    expect(mesh.dimension).toBe(4);
    expect((await check(mesh, { backend: 'cpu' })).faults).toEqual([]);
    await visitor.pick({ 'box.mesh': await medit(box(1, 1, 1)) });
    await visitor.expectMesh();
    expect(await visitor.page.$('#time-details[hidden]')).not.toBeNull();
  });

  test('a mesh is opened, adapted on WebGPU and saved in every format', async () => {
    const visitor = await visit('?example=none&backend=gpu');
    await visitor.expectDone();
    expect(await isDrawn(visitor.page, '.pane')).toBe(false);
    await visitor.drop('cube.meshb', (await writeMesh(box(2, 2, 2), { format: 'meshb' })).bytes);
    await visitor.expectMesh();
    await visitor.adapt({ size: 0.25 });
    expect(await visitor.text('#run')).toMatch(/Backend\s+WebGPU\s+Adapter\s+.*swiftshader/);

    const mesh = await meshIn(await visitor.download('mesh', 'cube-adapted.mesh'), 'a.mesh');
    expectValid(mesh);
    expect(measureByTag(mesh)[1]).toBeCloseTo(1, 12);
    expect(cellCount(mesh)).toBeGreaterThan(400);
    expect(await visitor.text('#figures')).toMatch(
      new RegExp(`Cells\\s+48\\s+${cellCount(mesh)}\\s`),
    );

    const formats = await visitor.page.$$eval('#format [label=Mesh] option', (all) =>
      all.map(({ value }) => value),
    );
    expect(formats.length).toBe(13);
    for (const format of formats) {
      const name = `cube-adapted.${format.replace('-binary', '')}`;
      const saved = await meshIn(await visitor.download(format, name), name);
      if (/stl|obj/.test(format)) expect(cellCount(saved)).toBe(mesh.elements[0].tags.length);
      else
        expect(measureByTag(saved), format).toEqual({
          [Object.keys(measureByTag(saved))[0]]: expect.closeTo(1, 9),
        });
    }
    const { fields } = await readFields(
      await visitor.download('metric.sol', 'cube-adapted.metric.sol'),
    );
    expect([...fields.input.values.subarray(0, 6)]).toEqual([16, 0, 16, 0, 0, 16]);
    expect(visitor.complaints).toEqual([]);
  });

  test('a STEP file is healed, filled, meshed and saved, and its mesh is adapted on it', async () => {
    const visitor = await visit();
    const said = await visitor.page.evaluateHandle(() => {
      const texts = new Set<string>();
      const status = document.getElementById('status')!;
      new MutationObserver(() => texts.add(status.textContent)).observe(status, {
        childList: true,
      });
      return texts;
    });
    await visitor.pick({ 'wing.stp': wingStep() });
    await visitor.expectMesh();
    expect(await said.evaluate((texts) => [...texts].join())).toMatch(
      /OpenCascade: \d+ of 50 MB.*Healing/,
    );
    expect(await visitor.text('#healing')).toMatch(
      /Solids\s+1\s+Verdict\s+Healed[^]*ewed[^]*Edge \d+\s.*\s0\.0[12] mm/,
    );
    await visitor.pictureAfter(() => visitor.page.click('#healing button'));
    await visitor.page.click('#fit');

    await visitor.adapt({ tolerance: 0.03, size: 200, hmin: 25 });
    const solid = await meshIn(await visitor.download('msh', 'wing-adapted.msh'), 'a.msh');
    expectValid(solid);
    expect(solid.elements.map(({ type }) => type)).toContain('tetrahedron');
    // The sections' areas, 0.68 × 0.13 of the chord squared, add up to 0.074 m³ along the span.
    expect(Math.abs(measureByTag(solid)[1] / 0.074e9 - 1)).toBeLessThan(0.05);

    await visitor.adapt({ fill: 'surface' });
    const mesh = await meshIn(await visitor.download('msh', 'wing-adapted.msh'), 'a.msh');
    expectValid(mesh);
    expect(mesh.tagNames?.map(({ name }) => name).sort()).toEqual([
      'lower',
      'root',
      'tip',
      'upper',
    ]);
    const areaOf = (one: Mesh) => Object.values(measureByTag(one)).reduce((a, b) => a + b);
    // Twice the planform's 1.16 m², with a little for thickness and the caps.
    expect(areaOf(mesh) / 1e6).toBeCloseTo(2.47, 1);
    expect(String(await visitor.download('step', 'wing-adapted.step'))).toContain(
      'MANIFOLD_SOLID_BREP',
    );

    await visitor.page.click('#keep');
    await visitor.expectDone();
    await visitor.adapt({ metric: 'size', size: 50 });
    const finer = await meshIn(await visitor.download('mesh', 'wing-adapted.mesh'), 'a.mesh');
    expect(cellCount(finer)).toBeGreaterThan(cellCount(mesh));
    expect(areaOf(finer) / areaOf(mesh)).toBeCloseTo(1, 1);

    await visitor.adapt({ metric: 'none', order: 3 });
    expect(await visitor.text('#run')).toContain('order 3, on the CAD');
  });

  test('an STL file is filled, with layers across a thin wall, or put in a far field', async () => {
    const visitor = await visit();
    const plate = shell([0, 0, 0], [1, 1, 0.125]);
    await visitor.pick({ 'plate.stl': (await writeMesh(plate, { format: 'stl' })).bytes });
    await visitor.expectMesh();
    const made = async (values: Record<string, string | number>) => {
      await visitor.adapt(values);
      const mesh = await meshIn(await visitor.download('msh', 'plate-adapted.msh'), 'a.msh');
      expectValid(mesh);
      return mesh;
    };
    const layered = await made({ size: 0.3, 'gap-layers': 2 });
    expect(measureByTag(layered)).toEqual({ 1: expect.closeTo(0.125, 12) });
    const isWithin = ([x, y, z]: number[]) => x % 1 > 0 && y % 1 > 0 && z % 0.125 > 0;
    expect(pointsOf(layered).filter(isWithin).length).toBeGreaterThan(100);

    const fluid = await made({ fill: 'around', 'farfield-size': 2, 'gap-layers': '' });
    const side = 4 * Math.hypot(1, 1, 0.125);
    expect(measureByTag(fluid)).toEqual({ 1: expect.closeTo(side ** 3 - 0.125, 6) });
    expect(await visitor.page.$eval('select#cut-axis', ({ value }) => value)).not.toBe('-1');

    await visitor.page.click('#freeze');
    expectHeld(await made({ fill: 'inside' }), plate, 3);
  });

  test('where a surface crosses itself, the place is marked and can be saved', async () => {
    const visitor = await visit();
    const crossing = together(shell([0, 0, 0], [1, 1, 1]), shell([0.5, 0.4, 0.3], [2, 2, 2]));
    await visitor.pick({ 'two.stl': (await writeMesh(crossing, { format: 'stl' })).bytes });
    await visitor.expectMesh();
    await visitor.page.click('#adapt');
    expect([await visitor.outcome(), await visitor.error()]).toEqual([
      'error',
      expect.stringMatching(/^two\.stl: the boundary crosses .* The place is marked\.$/),
    ]);
    expect((await visitor.picture()).pixels.some(isMarked)).toBe(true);
    await visitor.page.click('#error-actions button');
    expect(cellCount(await meshIn(await visitor.saved('two.fault.vtk'), 'a.vtk'))).toBeGreaterThan(
      0,
    );

    await visitor.adapt({ fill: 'surface', size: 0.5 });
    expect((await visitor.picture()).pixels.some(isMarked)).toBe(false);
  });

  test('a solution drives the metric, and the next one lands on the result', async () => {
    const visitor = await visit();
    const square = box(16, 16);
    await visitor.pick({
      'flow.sol': await solutionOn(square),
      'square.mesh': await medit(square),
    });
    await visitor.expectMesh();
    await visitor.adapt({ cells: 300 });
    const mesh = await meshIn(await visitor.download('mesh', 'square-adapted.mesh'), 'a.mesh');
    const { fields } = await readFields(await visitor.saved('square-adapted.sol'));
    expect(fields.input.values.length).toBe(nodeCount(mesh));
    expect(Math.abs(cellCount(mesh) / 300 - 1)).toBeLessThan(0.3);

    await visitor.pick({ 'other.sol': await solutionOn(box(3, 3)) }, 'attach');
    expect(await visitor.outcome()).toBe('error');
    expect(await visitor.error()).toMatch(/other\.sol.* 16 vertices, but square\.mesh has 289/);
    await visitor.pick({ 'next.sol': await solutionOn(mesh) }, 'attach');
    await visitor.expectMesh();
    expect(await visitor.text('#figures')).toMatch(
      new RegExp(`Input\\s+Cells\\s+${cellCount(mesh)}\\s`),
    );
    await expect.poll(() => visitor.text('#legend')).toMatch(/^-1\s+-0\.5\s+0\s+0\.5\s+1$/);
  });

  test('a wall layer and a preset are followed', async () => {
    const visitor = await visitWith(box(4, 4));
    const heightsIn = async () => {
      const mesh = await meshIn(await visitor.download('mesh', 'box-adapted.mesh'), 'a.mesh');
      return [...mesh.coordinates.filter((_, at) => at % 2 === 1)];
    };
    await visitor.set({ metric: 'wall' });
    await visitor.page.click('#adapt');
    expect([await visitor.outcome(), await visitor.error()]).toEqual([
      'error',
      expect.stringMatching(/Tick/),
    ]);
    await visitor.page.click('#walls [value="3"]');
    await visitor.adapt({ 'first-height': 1e-4, size: 0.2 });
    expect(Math.min(...(await heightsIn()).filter((y) => y > 0))).toBeLessThan(2e-4);
    await visitor.adapt({ metric: 'preset', preset: 'layer' });
    const heights = await heightsIn();
    expect(heights.filter((y) => Math.abs(y - 0.5) < 0.05).length).toBeGreaterThan(
      heights.length / 3,
    );
  });

  test('a mesh is adapted and curved, and a tangled one shows where', async () => {
    const visitor = await visitWith(cubeCylinder());
    await visitor.adapt({ size: 0.3, order: 2 });
    expect(await visitor.text('#figures')).toMatch(/Least Jacobian\s+0\.\d+[^]*Scaled Jacobian/);
    expect(await visitor.page.$eval('select#colouring', ({ value }) => value)).toBe('jacobian');
    const mesh = await meshIn(await visitor.download('msh', 'box-adapted.msh'), 'a.msh');
    expect(await check(mesh)).toMatchObject({ valid: true, jacobians: { cells: cellCount(mesh) } });

    // The middle of the first cell's first edge goes past that edge's end.
    const [from, to, , , middle] = mesh.elements.at(-1)!.nodes;
    const along = (axis: number) =>
      2 * mesh.coordinates[3 * to + axis] - mesh.coordinates[3 * from + axis];
    mesh.coordinates.set([0, 1, 2].map(along), 3 * middle);
    await visitor.pick({ 'tangled.mesh': await medit(mesh) });
    expect([await visitor.outcome(), await visitor.error()]).toEqual([
      'error',
      expect.stringMatching(/is tangled/),
    ]);
    await visitor.page.click('#error-actions button');
    await visitor.expectMesh();
    await visitor.page.click('#worst');
    await expect.poll(() => visitor.text('.caption'), PATIENCE).toMatch(/scaled Jacobian -\d/);
  });

  test('cancelling leaves the mesh as it was, and the next job runs', async () => {
    const visitor = await visitWith(box(2, 2, 2));
    const before = await visitor.picture();
    await visitor.set({ size: 0.015 });
    await visitor.page.click('#adapt');
    await expect.poll(() => visitor.text('.caption'), PATIENCE).toBe('Adapting');
    await visitor.page.click('#cancel');
    await visitor.expectMesh();
    expect(await visitor.text('#status')).toMatch(/^Cancelled/);
    expect(differenceOf(before, await visitor.picture())).toBe(0);
    expect(await meshIn(await visitor.download('mesh', 'box.mesh'), 'a.mesh')).toMatchObject(
      box(2, 2, 2),
    );
    await visitor.adapt({ size: 0.3 });
  });

  test('failures are told in plain text, and the last good mesh stays', async () => {
    const visitor = await visitWith(box(2, 2, 2));
    const failureOf = async (action: Promise<unknown>) => {
      await action;
      expect(await visitor.outcome()).toBe('error');
      expect([await visitor.text('#name'), await isDrawn(visitor.page, '.pane')]).toEqual([
        'box.mesh',
        true,
      ]);
      return visitor.error();
    };
    const whole = await medit(box(3, 3));
    const marked = '<img src=x onerror=alert(1)>.mesh';
    expect(await failureOf(visitor.drop(marked, whole.subarray(0, 200)))).toContain(marked);
    expect(await failureOf(visitor.pick({ 'empty.stl': '' }))).toBe('empty.stl: the file is empty');
    expect(await failureOf(visitor.pick({ 'notes.txt': 'hello' }))).toMatch(
      /not a known mesh format/,
    );
    expect(await failureOf(visitor.pick({ 'a.mesh': whole, 'b.mesh': whole }))).toMatch(
      /second mesh/,
    );
    await visitor.set({ size: 1e-5 });
    expect(await failureOf(visitor.page.click('#adapt'))).toMatch(/the metric asks for about/);

    const tangled = box(3, 3, 3);
    tangled.coordinates[3 * 21] = 0.9;
    expect(await failureOf(visitor.drop('tangled.mesh', await medit(tangled)))).toMatch(
      /not a valid mesh/,
    );
    await visitor.page.click('#error-actions button');
    await visitor.expectMesh();
    expect(await visitor.text('#name')).toBe('tangled.mesh');

    const name = '<b>inlet</b>';
    const named = { ...box(2, 2, 2), tagNames: [{ dimension: 2, tag: 1, name }] };
    await visitor.drop(`${name}.msh`, (await writeMesh(named, { format: 'msh' })).bytes);
    await visitor.expectMesh();
    await visitor.set({ colouring: 'tag', metric: 'wall' });
    for (const place of ['#name', '#walls', '#legend'])
      await expect.poll(() => visitor.text(place)).toContain(name);
    expect(await visitor.page.$$('b, main img, #error img')).toEqual([]);
  });

  test('the benchmark tab plots both backends and exports its figures', async () => {
    const visitor = await visit('?tab=benchmark');
    await visitor.expectDone();
    await visitor.set({ 'kernel-seconds': 1 });
    await visitor.page.$$eval('#sizes input', (boxes) =>
      boxes.forEach((one, k) => Object.assign(one, { checked: k === 0, value: 600 })),
    );
    await visitor.page.click('#run-benchmark');
    await visitor.expectDone();
    await visitor.page.click('#export');
    const { adapter, kernels, adaptations } = JSON.parse(
      String(await visitor.saved('cavitas-benchmark.json')),
    );
    expect(adapter.software).toBe(true);
    expect(new Set(kernels.kernels.map(({ agrees }) => agrees))).toEqual(new Set([true]));
    expect(adaptations).toMatchObject([{ backend: 'cpu' }, { backend: 'gpu' }]);
    expect((await visitor.page.$$('#benchmark circle')).length).toBe(
      2 * kernels.kernels.length + 2,
    );
    const { cpu, gpu } = kernels.adaptation;
    const shown = await visitor.text('#benchmark-results');
    const swaps = [cpu, gpu].map(({ stageSeconds }) => stageSeconds?.swap.toFixed(3) ?? '–');
    expect(shown).toContain(['swap', ...swaps].join('\t'));
    expect(shown).toContain(`Median edges a round\n${gpu.widths.rounds.median}`);
    expect(await visitor.text('#benchmark-adapter')).toContain('nothing about a real GPU');
    expect(visitor.complaints).toEqual([]);
  });

  test('without WebGPU it says so, adapts on the CPU and draws', async () => {
    const bare = await launchChromium({ hasWebGpu: false });
    onTestFinished(() => bare.close());
    const visitor = await visit('?example=none&backend=gpu', undefined, bare);
    await expect.poll(() => visitor.page.$('#no-webgpu:not([hidden])'), PATIENCE).not.toBeNull();
    await visitor.pick({ 'box.mesh': await medit(box(2, 2, 2)) });
    await visitor.expectDone();
    // Chromium's own remark on having no adapter.
    expect(
      visitor.complaints.splice(0).filter((text) => !/WebGPU Context|adapters/.test(text)),
    ).toEqual([]);
    await visitor.adapt({ size: 0.25 });
    expect(await visitor.text('#run')).toMatch(/Backend\s+CPU/);
    expectValid(await meshIn(await visitor.download('mesh', 'box-adapted.mesh'), 'a.mesh'));
  });
});

describe('the view', () => {
  /** Notes the page's device as `device`, and the bytes given to it as `uploaded`. */
  const spyOnDevice = ({ page }: Visitor) =>
    page.evaluateOnNewDocument(`
      globalThis.uploaded = [];
      const { createBuffer } = GPUDevice.prototype;
      GPUDevice.prototype.createBuffer = function (descriptor) {
        globalThis.device = this;
        uploaded.push(Infinity);
        return createBuffer.call(this, descriptor);
      };
      const { writeBuffer } = GPUQueue.prototype;
      GPUQueue.prototype.writeBuffer = function (buffer, ...rest) {
        uploaded.push(buffer.size);
        return writeBuffer.call(this, buffer, ...rest);
      };`);

  test('mouse, touch and keys move the camera, and upload nothing but the camera', async () => {
    const visitor = await visitWith(box(4, 4, 4), spyOnDevice);
    const { page } = visitor;
    const first = await visitor.picture();
    await page.evaluate('uploaded.length = 0');
    const drag = async (button: 'left' | 'right') => {
      await page.mouse.move(520, 300);
      await page.mouse.down({ button });
      await page.mouse.move(550, 310);
      await page.mouse.up({ button });
    };
    const pinch = async () => {
      const fingers = [
        await page.touchscreen.touchStart(500, 300),
        await page.touchscreen.touchStart(560, 300),
      ];
      await fingers[1].move(580, 300);
      for (const finger of fingers) await finger.end();
    };
    await visitor.pictureAfter(() => drag('right'));
    await visitor.pictureAfter(() => page.mouse.wheel({ deltaY: -100 }));
    await visitor.pictureAfter(pinch);
    await page.focus('.pane');
    await visitor.pictureAfter(() => page.keyboard.press('+'));
    expect(differenceOf(first, await visitor.pictureAfter(() => page.keyboard.press('f')))).toBe(0);
    await visitor.pictureAfter(() => drag('left'));
    await visitor.pictureAfter(() => page.keyboard.press('ArrowUp'));
    expect(await page.evaluate('Math.max(...uploaded) <= 256 && uploaded.length')).toBeGreaterThan(
      6,
    );
    expect(visitor.complaints).toEqual([]);
  });

  test('cuts, colours, tags and the comparison each change the picture', async () => {
    const visitor = await visitWith(box(2, 2, 2));
    await visitor.adapt({ size: 0.25 });
    for (const change of [{ colouring: 'length' }, { colouring: 'tag' }]) {
      await visitor.pictureAfter(() => visitor.set(change));
    }
    for (const control of ['#legend label:last-child', '#show-before', '#view-y', '#edges']) {
      await visitor.pictureAfter(() => visitor.page.click(control));
    }
    await visitor.pictureAfter(() => visitor.set({ 'cut-axis': 0 }));
    await visitor.pictureAfter(() => visitor.set({ 'cut-position': 0.2 }));
    await visitor.pictureAfter(() => visitor.page.click('#cut-flip'));
    await visitor.page.click('#show-both');
    await visitor.page.waitForSelector('.pane + .pane', { visible: true });
    await expect.poll(() => isDrawn(visitor.page, '.pane + .pane'), PATIENCE).toBe(true);
    await visitor.expectMesh();
  });

  test('cells 1e-6 thick, far from the middle, are drawn as the CPU draws them and do not jitter', async () => {
    const [large, small] = [box(1, 1, 1), box(4, 4, 8)];
    const cells = [large.elements[1].nodes, small.elements[1].nodes.map((node) => node + 8)];
    const nodes = Uint32Array.from(cells.flatMap((part) => [...part]));
    const placed = small.coordinates.map((x, at) => [1.7, 1.3, 1.9][at % 3] + 8e-6 * x);
    const tags = new Int32Array(nodes.length / 4);
    const visitor = await visitWith(
      {
        dimension: 3,
        coordinates: Float64Array.of(...large.coordinates, ...placed),
        elements: [{ type: 'tetrahedron', order: 1, nodes, tags }],
      },
      spyOnDevice,
    );
    const { page } = visitor;
    await page.click('#worst');
    await expect
      .poll(() => visitor.text('.caption'), PATIENCE)
      .toMatch(/Worst cell: quality 0\.\d+/);
    await expect.poll(() => visitor.text('#ruler'), PATIENCE).toMatch(/e-6$/);
    await expect
      .poll(async () => (await visitor.picture()).pixels.some(isMarked), PATIENCE)
      .toBe(true);

    await page.focus('.pane');
    await page.keyboard.down('Shift');
    let last = await visitor.picture();
    for (let step = 0; step < 3; step++) {
      const next = await visitor.pictureAfter(() => page.keyboard.press('ArrowRight'));
      expect(differenceOf(last, next, 24)).toBeLessThan(0.001);
      last = next;
    }
    expect(visitor.complaints).toEqual([]);

    // Losing the device hands the same view to the CPU, which works in 64 bits.
    await page.evaluate('device.destroy()');
    const hasMoved = () =>
      page.$eval('.pane canvas', (canvas) => canvas.width !== 300 && !canvas.getContext('webgpu'));
    await expect.poll(hasMoved, PATIENCE).toBe(true);
    const exact = await visitor.picture();
    // They smooth outlines differently, but agree better in place than one pixel to either side.
    const shifted = [differenceOf(last, exact, 1, 60), differenceOf(exact, last, 1, 60)];
    expect(differenceOf(last, exact, 0, 60)).toBeLessThan(Math.min(0.02, ...shifted));
  });

  test('it fits a phone, labels every control, and follows the dark theme', async () => {
    const visitor = await visitWith(box(2, 2, 2), async ({ page }) => {
      await page.setViewport({ width: 340, height: 700, isMobile: true, hasTouch: true });
      await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
    });
    const { page } = visitor;
    await visitor.set({ 'cut-axis': 0, metric: 'wall' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(340);
    const unlabelled = await page.$$eval('input, select, button', (controls) =>
      controls
        .filter((control) => !control.labels?.length && !control.ariaLabel)
        .filter((control) => control.localName !== 'button' || !control.textContent.trim())
        .map(({ id }) => id),
    );
    expect(unlabelled).toEqual([]);
    await page.evaluate(() => scrollTo(0, 0));
    await expect.poll(async () => (await visitor.picture()).pixels[0]).toBe(0x1a1410);
    await page.click('#theme');
    await expect.poll(async () => (await visitor.picture()).pixels[0], PATIENCE).toBe(0xf8f5f3);
  });

  test('the parametric example follows its slider, coloured by design velocity', async () => {
    const visitor = await visit('?example=bracket&backend=cpu');
    await visitor.expectMesh();
    const before = (await readMesh(await visitor.download('meshb', 'bracket.meshb'))).mesh;
    await visitor.pictureAfter(() =>
      visitor.page.$eval('#design-height', (slider) =>
        Object.assign(slider, { value: '40' }).dispatchEvent(new Event('input')),
      ),
    );
    await visitor.set({ 'design-height': 40 });
    await visitor.expectMesh();
    expect(
      await visitor.page.$eval('#colouring', (list) => (list as HTMLSelectElement).value),
    ).toBe('field:Velocity by height');
    const after = (await readMesh(await visitor.download('meshb', 'bracket.meshb'))).mesh;
    expectValid(after);
    expect(after.elements).toEqual(before.elements);
    expect(Math.max(...pointsOf(after).map(([, , z]) => z))).toBeCloseTo(40, 9);
  });

  test('an unknown example is an error that lists the known', async () => {
    const visitor = await visit('?example=constructor');
    expect([await visitor.outcome(), await visitor.error()]).toEqual([
      'error',
      expect.stringContaining('cube-cylinder'),
    ]);
  });
});
