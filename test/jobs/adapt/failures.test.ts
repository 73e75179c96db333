import { describe, expect, test } from 'vitest';
import { acquireDevice } from '../../../src/gpu/device.js';
import { adapt, type AdaptOptions, type Field, type Progress } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid } from '../../support/expect-valid.js';
import { block, meshOf, rows } from '../../support/meshes.js';
import { BACKENDS, quarterRing } from '../../support/shapes.js';

const tensors = (values: number[]): Field => ({
  at: 'nodes',
  kind: 'symmetric',
  components: 3,
  values: Float64Array.from(values),
});
const failure = (code: string, message: RegExp) => ({
  name: 'CavitasError',
  code,
  message: expect.stringMatching(message),
});
const lentDevice = async () => (await acquireDevice({ backend: 'gpu' }))!;

test.each<[Partial<AdaptOptions>, string, RegExp]>([
  [{ metric: tensors([1, 0, 1]) }, 'invalid-metric', /1 vertices, but the mesh has 4/],
  [
    { metric: tensors([1, 0, 1, 1, 0, 1, 1, 2, 1, 1, 0, 1]) },
    'invalid-metric',
    /vertex 3: .*not positive definite \(eigenvalue -1.0e\+0\)/,
  ],
  [
    { metric: tensors([1, 0, 1, NaN, 0, 1, 1, 0, 1, 1, 0, 1]) },
    'invalid-metric',
    /vertex 2: .*finite/,
  ],
  [{ metric: -1 }, 'invalid-metric', /positive number, not -1/],
  [{ metric: () => [1, 2] }, 'invalid-metric', /point \(.*3 or 6 tensor entries, not 2/],
  [{ metric: () => undefined as never }, 'invalid-metric', /gave undefined/],
  [{ metric: () => JSON.parse('{') }, 'invalid-metric', /the metric function threw/],
  [
    { metric: undefined },
    'invalid-metric',
    /must be a size, a function, a field at the nodes, or a recipe/,
  ],
  [{ metric: 1e-7 }, 'too-large', /about 230,940,107,\d{3},\d{3} cells/],
  [{ metric: 0.01, maxElements: 1000 }, 'too-large', /about 23,094 cells, and the limit is 1,000/],
  [{ hmin: 2, hmax: 1 }, 'invalid-option', /hmin must be at most hmax/],
  [{ tolerance: 0 }, 'invalid-option', /tolerance must be/],
  [{ gradation: 0.5 }, 'invalid-option', /gradation must be/],
  [{ freeze: [17] }, 'invalid-option', /no boundary element has the tag 17/],
])('%o is refused by name', async (options, code, message) => {
  await expect(adapt(box(1, 1), { metric: 1, backend: 'cpu', ...options })).rejects.toMatchObject(
    failure(code, message),
  );
});

test('a mesh of other elements is refused by name', async () => {
  const mesh = meshOf(rows('0 0, 1 0, 1 1, 0 1'), block('quadrilateral', rows('0 1 2 3')));
  await expect(adapt(mesh, { metric: 1 })).rejects.toMatchObject(
    failure('unsupported', /quadrilateral/),
  );
});

describe.each(BACKENDS)('on %s', (backend) => {
  test('refinement that the prediction missed stops at the limit, with a valid mesh', async () => {
    const { mesh, report } = await adapt(quarterRing(2, 8), {
      metric: 1,
      tolerance: 1e-5,
      maxElements: 200,
      backend,
    });
    expect(report.status).toBe('limited');
    expect(report.cells).toBeLessThanOrEqual(200);
    expectValid(mesh);
  });

  test('progress rises to 1', async () => {
    const seen: Progress[] = [];
    const { mesh } = await adapt(box(2, 2), {
      metric: 0.03,
      backend,
      onProgress: (one) => seen.push(one),
    });
    const fractions = seen.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(new Set(fractions).size).toBeGreaterThan(3);
    expect(fractions.at(-1)).toBe(1);
    expectValid(mesh);
  });

  test('a signal from a timer cancels the job', async () => {
    const job = adapt(box(2, 2, 2), { metric: 0.015, backend, signal: AbortSignal.timeout(100) });
    await expect(job).rejects.toMatchObject(failure('aborted', /cancelled/));
  });
});

test('a lost device is a named error under gpu', async () => {
  const { device, release } = await lentDevice();
  const job = adapt(box(2, 2), { metric: 0.03, backend: 'gpu', device, onProgress: release });
  await expect(job).rejects.toMatchObject(failure('device-lost', /device was lost/));
});

test('under auto the job goes on without its device, and says so', async () => {
  const { device, release } = await lentDevice();
  const { mesh, report } = await adapt(box(2, 2), { metric: 0.03, device, onProgress: release });
  expect(report).toMatchObject({ backend: 'cpu', status: 'converged' });
  expect(report.notes.join()).toMatch(/finished on the CPU, because the WebGPU device was lost/);
  expect(report.conformity.unit).toBeGreaterThan(98);
  expectValid(mesh);
});

test('a lent device is left with none of the buffers of the job', async () => {
  const { device, release } = await lentDevice();
  const alive = new Set<GPUBuffer>();
  const create = device.createBuffer.bind(device);
  let made = 0;
  device.createBuffer = (descriptor) => {
    const buffer = create(descriptor);
    const destroy = buffer.destroy.bind(buffer);
    buffer.destroy = () => void (alive.delete(buffer) && destroy());
    alive.add(buffer);
    made++;
    return buffer;
  };
  const { mesh, report } = await adapt(box(2, 2), { metric: 0.05, device });
  expect([report.backend, made > 0, alive.size]).toEqual(['gpu', true, 0]);
  release();
  expectValid(mesh);
});
