import { cpSync, readdirSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serialise, deserialise } from '../../../src/runtime/cluster/container.js';
import { cluster } from '../../../src/cluster.node.js';
import { FolderStore, jobIdOf } from '../../../src/runtime/cluster/stores.node.js';
import { validatePartInput } from '../../../src/runtime/cluster/validate.js';
import { adapt, type Executor } from '../../../src/index.js';
import { adaptPart } from '../../../src/engine/parts/adapt-part.js';
import { runPartTask, type ExecutorFactory } from '../../../src/engine/parts/executor.js';
import type { PartInput } from '../../../src/engine/parts/messages.js';
import { expectValid, measureByTag } from '../../support/expect-valid.js';
import { expectNear } from '../../support/meshed.js';
import { linear, storedJob } from '../../support/parts.js';
import { scratchFolder } from '../../support/scratch.js';
import { pointsOf } from '../../support/shapes.js';

/** Keeps a job in a folder as a cluster does, and adapts its parts here. */
function inFolder(folder: string, onPart: (partInput: PartInput) => void = () => {}) {
  const factory: ExecutorFactory = {
    isRemote: true,
    leastParts: 2,
    async open({ identity }) {
      const store = await new FolderStore(folder, jobIdOf(identity)).create();
      const run = (key: string) =>
        runPartTask(store, key, key, (partInput) => {
          validatePartInput(partInput);
          onPart(partInput);
          return adaptPart(partInput, { backend: 'cpu' });
        });
      return Object.assign(store, {
        run,
        close: async (mayResume: boolean) => (mayResume ? undefined : store.clear()),
      });
    },
  };
  return factory as ExecutorFactory & Executor;
}

const { mesh: input, options } = storedJob();
const packed = (value: object) => Buffer.concat(serialise(value));

test('a checkpoint of version 1 is taken up, and cleared away', async () => {
  const folder = scratchFolder();
  cpSync(new URL('fixtures/version-1', import.meta.url), folder, { recursive: true });
  const { mesh, report } = await adapt(input, { ...options, executor: inFolder(folder) });
  expect(report.notes).toContain('resumed after round 1');
  expectValid(mesh);
  expectNear(measureByTag(mesh)[1], 1);
  expect(report.conformity.unit).toBeGreaterThan(97);
  pointsOf(mesh).forEach((point, v) =>
    expect(mesh.fields!.u.values[v]).toBeCloseTo(linear(point), 10),
  );
  expect(readdirSync(folder)).toEqual([]);
});

test('data come back from their bytes, and any damage is an error', () => {
  const value = {
    b: [1, -Infinity, NaN, null, 'é'],
    a: Float64Array.of(1, 2, 3).subarray(1),
    c: { d: Uint8Array.of(7), e: new Int32Array(0) },
  };
  const bytes = packed(value);
  expect(deserialise(Uint8Array.of(0, ...bytes).subarray(1), 'x')).toEqual(value);
  expect(packed({ c: value.c, a: value.a, b: value.b })).toEqual(bytes);
  const property = fc.property(fc.nat(bytes.length - 1), fc.nat(7), (at, bit) => {
    expect(() => deserialise(bytes.subarray(0, at), 'x')).toThrow(/^x: /);
    expect(() => deserialise(Uint8Array.from(bytes).with(at, bytes[at] ^ (1 << bit)), 'x')).toThrow(
      /^x: /,
    );
  });
  fc.assert(property, { seed: 2, numRuns: 400 });
});

test('a worker refuses an order that is out of shape', async () => {
  const sent: Uint8Array[] = [];
  await adapt(input, {
    ...options,
    executor: inFolder(scratchFolder(), (partInput) => sent.push(packed(partInput))),
  });
  const spoilers: ((partInput: PartInput) => unknown)[] = [
    ({ pieces }) => (pieces[0].nodes[4] = 1e6),
    ({ pieces }) => (pieces[0].nodes[1] = pieces[0].nodes[0]),
    ({ pieces }) => (pieces[0].points[2] = NaN),
    ({ pieces }) => (pieces[0].patchIds[0] = 1e5),
    ({ pieces }) => (pieces[0].hostCells = new Int32Array(1)),
    ({ settings }) => (settings.members = [{ kind: 'function', index: 0 }]),
    ({ settings }) => (settings.network.segmentVertices[0] = 1e6),
    ({ settings }) => (settings.space = 'constructor' as 'plane'),
    ({ task }) => (task.localBackground = null),
    ({ task }) => (task.localBackground!.nodes[0] = 1e6),
    ({ task }) => (task.samples = 1e12),
    (partInput) => Reflect.deleteProperty(partInput.settings, 'network'),
  ];
  for (const spoil of spoilers) {
    const partInput = deserialise(sent[0], 'x') as PartInput;
    spoil(partInput);
    expect(() => validatePartInput(partInput), String(spoil)).toThrow(/the part is refused/);
  }
  expect(() => new FolderStore(scratchFolder(), '../other')).toThrow(/a key must be/);
});

test('a function or a bad URL is refused before any connection, and no password is repeated', async () => {
  const executor = cluster('redis://unused.invalid');
  await expect(adapt(input, { metric: () => 0.1, executor })).rejects.toThrow(
    /only data go to a cluster/,
  );
  expect(() => cluster('http://:hunter2@host')).toThrow(/^(?!.*hunter2).*must be like redis:/);
});
