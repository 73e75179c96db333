import { expect, test } from 'vitest';
import { acquireDevice } from '../../src/gpu/device.js';
import { adapt, check } from '../../src/index.js';
import { box } from '../../src/mesh/box.js';
import { expectValid } from '../support/expect-valid.js';
import { layer, quarterRing, sphere } from '../support/shapes.js';

/** A real device that claims a small binding, and holds the job to it. */
async function withSmallDevice<T>(bytes: number, job: (device: GPUDevice) => Promise<T>) {
  const { device, release } = (await acquireDevice({ backend: 'gpu' }))!;
  const limits = { maxBufferSize: bytes, maxStorageBufferBindingSize: bytes };
  Object.defineProperty(device, 'limits', { value: limits });
  const create = device.createBuffer.bind(device);
  device.createBuffer = (descriptor) => {
    expect(descriptor.size).toBeLessThanOrEqual(bytes);
    return create(descriptor);
  };
  return job(device).finally(release);
}

test.each([
  ['solid', box(2, 2, 2), layer(0.12, 0.01), 0.87],
  ['curved plane', quarterRing(4, 8), 0.02, 0.95],
  ['surface', sphere(4), 0.04, 0.95],
] as const)(
  'a %s that outgrows a binding is adapted in windows',
  async (_, input, metric, qmean) => {
    const bytes = 1 << 17;
    const { mesh, report } = await withSmallDevice(bytes, (device) =>
      adapt(input, { metric, device, backend: 'gpu' }),
    );
    expect(16 * report.cells).toBeGreaterThan(bytes);
    expect(report).toMatchObject({ status: 'converged', backend: 'gpu' });
    expect(report.traffic?.dispatches).toBeGreaterThan(0);
    expect(report.conformity.unit).toBeGreaterThan(98);
    expect(report.conformity.qmean).toBeGreaterThan(qmean);
    expectValid(mesh);
  },
);

test('a mesh that outgrows a binding is measured whole, and once', async () => {
  const [mesh, metric] = [box(14, 14, 14), layer(0.1, 0.03)];
  const wanted = (await check(mesh, { metric, backend: 'cpu' })).conformity!;
  const { conformity } = await withSmallDevice(1 << 17, (device) =>
    check(mesh, { metric, device, backend: 'gpu' }),
  );
  expect(conformity!.edges).toBe(wanted.edges);
  expect(conformity!.qualities.counts.reduce((a, b) => a + b)).toBe(6 * 14 ** 3);
  expect(conformity!.qmean).toBeCloseTo(wanted.qmean, 4);
});

test('read-backs grow far slower than the mesh, and the bytes are the same each run', async () => {
  const run = (metric: number) => adapt(box(60, 60), { metric, backend: 'gpu' });
  const [small, large, again] = [await run(0.012), await run(0.004), await run(0.012)];
  expect(large.report.cells / small.report.cells).toBeGreaterThan(8);
  expect(large.report.traffic!.readBacks / small.report.traffic!.readBacks).toBeLessThan(2);
  expect(again.mesh).toEqual(small.mesh);
});
