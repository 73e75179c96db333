// What a job does when its device fails it, or is not worth opening.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { afterEach, expect, test, vi } from 'vitest';
import { acquireDevice } from '../../src/gpu/device.js';
import { openWebGpu } from '../../src/gpu/platform.node.js';
import { RowCodec } from '../../src/gpu/resident/row-codec.js';
import { adapt } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { expectValid } from '../support/expect-valid.js';
import { quarterRing } from '../support/shapes.js';

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

async function withDevice<T>(job: (device: GPUDevice) => Promise<T>) {
  const { device, release } = (await acquireDevice({ backend: 'gpu' }))!;
  return job(device).finally(release);
}

/** Has the device report an error of a kind, in the first such scope that closes while `isDue`. */
function raise(device: GPUDevice, filter: GPUErrorFilter, isDue: () => boolean) {
  const [push, pop] = [device.pushErrorScope.bind(device), device.popErrorScope.bind(device)];
  const open: GPUErrorFilter[] = [];
  device.pushErrorScope = (kind) => (open.push(kind), push(kind));
  device.popErrorScope = () => {
    const own = pop();
    return open.pop() === filter && isDue() ? own.then(() => ({ message: `mock ${filter}` })) : own;
  };
}

/** Has the software adapter pass for a GPU. Returns the spy on its opening. */
async function pretendHardware() {
  const gpu = await openWebGpu();
  const adapter = (await gpu.requestAdapter())!;
  const { features, limits } = adapter;
  const requestDevice = vi.fn((descriptor) => adapter.requestDevice(descriptor));
  const info = { description: 'a GPU' };
  vi.spyOn(gpu, 'requestAdapter').mockResolvedValue({ info, features, limits, requestDevice });
  const { readdirSync } = fs;
  vi.spyOn(fs, 'readdirSync').mockImplementation((path, ...rest) =>
    path === '/dev' ? ['dri'] : readdirSync(path, ...rest),
  );
  syncBuiltinESMExports();
  return requestDevice;
}

test.each([
  ['inverted', (nodes: Int32Array) => nodes.set([nodes[1], nodes[0]]), /exact predicates refused/],
  ['missing', (nodes: Int32Array) => nodes.fill(-1), /did not fit together/],
])(
  'a result with a cell that is %s is never returned: the CPU does the job',
  async (_, spoil, why) => {
    const { takeSimplices } = RowCodec.prototype;
    vi.spyOn(RowCodec.prototype, 'takeSimplices').mockImplementation(function (count, mesh, slots) {
      takeSimplices.call(this, count, mesh, slots);
      let cell = count >> 1;
      while (!slots && !mesh.topology.isCell(cell)) cell++;
      if (!slots) spoil(mesh.topology.nodes.subarray(3 * cell, 3 * cell + 3));
    });
    const { mesh, report } = await adapt(box(2, 2), { metric: 0.05, backend: 'gpu' });
    expect(report).toMatchObject({ backend: 'cpu', status: 'converged' });
    expect(report.notes.join()).toMatch(/finished on the CPU, because/);
    expect(report.notes.join()).toMatch(why);
    expectValid(mesh);
  },
);

test('an internal error of the device is a named error', () =>
  withDevice(async (device) => {
    raise(device, 'internal', () => true);
    await expect(adapt(box(2, 2), { metric: 0.05, backend: 'gpu', device })).rejects.toMatchObject({
      code: 'device-error',
      message: expect.stringContaining('mock internal'),
    });
  }));

test('a device that runs out of memory takes the mesh in smaller buffers', () =>
  withDevice(async (device) => {
    const create = device.createBuffer.bind(device);
    let isRefused = false;
    device.createBuffer = (descriptor) => {
      isRefused ||= descriptor.size > 1e6;
      return create(descriptor);
    };
    raise(device, 'out-of-memory', () => isRefused && !(isRefused = false));
    const { mesh, report } = await adapt(box(8, 8), { metric: 0.012, backend: 'gpu', device });
    expect(report).toMatchObject({ backend: 'gpu', status: 'converged' });
    expect(report.notes.join()).toMatch(/ran out of memory/);
    expect(report.conformity.unit).toBeGreaterThan(98);
    expectValid(mesh);
  }));

test.each([
  ['a small job stays on the CPU, and opens no device', box(2, 2), { metric: 0.05 }, 'cpu'],
  ['a large one takes the GPU', box(2, 2), { metric: 0.006 }, 'gpu'],
  [
    'and so does one that curvature makes large',
    quarterRing(4, 8),
    { metric: 1, tolerance: 2e-6, gradation: 1.008 },
    'gpu',
  ],
])('under auto, %s', async (_, input, options, backend) => {
  const opening = await pretendHardware();
  const { mesh, report } = await adapt(input, options);
  expect(report).toMatchObject({ backend, status: 'converged' });
  expect(opening).toHaveBeenCalledTimes(backend === 'gpu' ? 1 : 0);
  expect(report.cells > 50_000).toBe(backend === 'gpu');
  expectValid(mesh);
});
