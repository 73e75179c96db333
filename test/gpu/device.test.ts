import { globals } from 'webgpu';
import { expect, test } from 'vitest';
import { acquireDevice, listAdapters, type AcquiredDevice } from '../../src/gpu/device.js';
import { BufferUsage, MapMode, ShaderStage } from '../../src/gpu/flags.js';

const acquire = async () => (await acquireDevice({ backend: 'gpu' })) as AcquiredDevice;

async function echo(device: GPUDevice, value: number) {
  const buffer = device.createBuffer({
    size: 4,
    usage: BufferUsage.MAP_READ | BufferUsage.COPY_DST,
  });
  device.queue.writeBuffer(buffer, 0, Uint32Array.of(value));
  await buffer.mapAsync(MapMode.READ);
  return new Uint32Array(buffer.getMappedRange())[0];
}

test('gpu gives a working device on the first adapter, and release destroys it', async () => {
  const { device, adapter, release } = await acquire();
  expect(await echo(device, 7)).toBe(7);
  expect((await listAdapters())[0]).toEqual(adapter);
  release();
  expect((await device.lost).reason).toBe('destroyed');
  expect('GPUBufferUsage' in globalThis).toBe(false);
});

test('a lent device is taken by auto and left open, and cpu ignores it', async () => {
  const own = await acquire();
  const lent = await acquireDevice({ device: own.device });
  expect(lent?.device).toBe(own.device);
  expect(lent?.adapter).toEqual(own.adapter);
  lent?.release();
  expect(await echo(own.device, 8)).toBe(8);
  expect(await acquireDevice({ backend: 'cpu', device: own.device })).toBeNull();
  own.release();
});

test('auto takes a hardware adapter and no other', async () => {
  const [first] = await listAdapters();
  const acquired = await acquireDevice({});
  expect(acquired?.adapter).toEqual(first.software ? undefined : first);
  acquired?.release();
});

test.each([{ backend: 'cuda' }, { device: {} }])('%j is refused', async (options) => {
  await expect(acquireDevice(options as never)).rejects.toMatchObject({ code: 'invalid-option' });
});

test("the flags are Dawn's own", () => {
  const dawn = globals as Record<string, Record<string, number>>;
  const ours = { GPUBufferUsage: BufferUsage, GPUMapMode: MapMode, GPUShaderStage: ShaderStage };
  for (const [group, flags] of Object.entries(ours)) {
    for (const [name, value] of Object.entries(flags)) expect(dawn[group][name]).toBe(value);
  }
});
