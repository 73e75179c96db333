import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CavitasError } from '../../../src/core/error.js';
import type { ExecutorFactory } from '../../../src/engine/parts/executor.js';
import { generate, refine } from '../../../src/index.js';
import type { Executor, Mesh, RefineOptions } from '../../../src/index.js';
import { readMeshFile, refineToFile, writeMeshFile } from '../../../src/index.node.js';
import { runRefineTask } from '../../../src/jobs/refine/parts/messages.js';
import type { RefineTask } from '../../../src/jobs/refine/parts/messages.js';
import { refinePart } from '../../../src/jobs/refine/parts/refine-part.js';
import { box } from '../../../src/mesh/box.js';
import { cellBlocks, cellCount } from '../../../src/mesh/mesh.js';
import { FolderStore, jobIdOf } from '../../../src/runtime/cluster/stores.node.js';
import { validateRefineTask } from '../../../src/runtime/cluster/validate-refine.js';
import { workplace } from '../../support/command.js';
import { expectValid } from '../../support/expect-valid.js';
import { block } from '../../support/meshes.js';
import { cubeCylinder, sampled } from '../../support/modeller.js';
import { atNodes } from '../../support/parts.js';
import { house, tightShell, unnumbered, wallLayers } from '../../support/refined.js';
import { scratchFolder } from '../../support/scratch.js';
import { ASKEW, BACKENDS, book, mapped, pointsOf, quarterRing } from '../../support/shapes.js';
import { randomStream, sphere, times, withRegions } from '../../support/shapes.js';

/** The same mesh to the last bit, but for its numbering, and the same report but for the order of its sums. */
async function expectAsWhole(input: Mesh, parts: number, options: RefineOptions = {}) {
  const whole = await refine(input, { backend: 'cpu', ...options });
  const divided = await refine(input, { backend: 'cpu', ...options, parts });
  expect(unnumbered(divided.mesh)).toEqual(unnumbered(whole.mesh));
  const { shape, skewness } = whole.report;
  const near = (value: number) => expect.closeTo(value, 10);
  expect(divided.report).toEqual({
    ...whole.report,
    parts: Math.min(parts, cellCount(input)),
    seconds: expect.any(Number),
    hostSeconds: expect.any(Number),
    traffic: whole.report.traffic && expect.anything(),
    shape: {
      ...shape,
      regions: shape.regions.map((one) => ({
        ...one,
        before: near(one.before),
        after: near(one.after),
      })),
    },
    skewness: {
      before: { ...skewness.before, mean: near(skewness.before.mean) },
      after: { ...skewness.after, mean: near(skewness.after.mean) },
    },
  });
  return divided;
}

/** With a field of each kind, under names that the stored form has keys of its own for. */
function withFields(mesh: Mesh): Mesh {
  const values = Float64Array.from({ length: 2 * cellCount(mesh) }, (_, at) => at / 3);
  const homes = atNodes(mesh, ([x, y]) => Math.sin(x + 3 * y));
  return {
    ...mesh,
    fields: { homes, charts: { at: 'cells', kind: 'vector', components: 2, values } },
  };
}

/** Pairs the two ends of a mesh that was made from `box(...divisions)`, along an axis. */
function pairsAcross(divisions: number[], axis: number) {
  const points = pointsOf(box(...divisions));
  const on = (end: number) => [...points.keys()].filter((node) => points[node][axis] === end);
  return Uint32Array.from(on(0).flatMap((node, k) => [node, on(1)[k]]));
}

/** Keeps a job in a folder as a cluster does, and refines its parts here. */
function inFolder(folder: string, onTask: (task: RefineTask) => void = () => {}) {
  const factory: ExecutorFactory = {
    isRemote: true,
    leastParts: 2,
    async open({ identity }) {
      const store = await new FolderStore(folder, jobIdOf(identity)).create();
      let last: Promise<string> = Promise.resolve('');
      const work = (task: RefineTask) => {
        validateRefineTask(task);
        onTask(task);
        return refinePart(task);
      };
      return Object.assign(store, {
        run: (key: string) => (last = last.then(() => runRefineTask(store, key, key, work))),
        close: async (mayResume: boolean) => (mayResume ? undefined : store.clear()),
      });
    },
  };
  return factory as ExecutorFactory & Executor;
}

test.each([1, 2, 3])(
  'mixed cells in parts are those of the whole, at %i levels',
  async (levels) => {
    const input = withFields(mapped(house(), (...point) => times(ASKEW, point)));
    input.elements.push({ ...block('point', [[10], [2]], [7, 8]), required: Uint8Array.of(0, 1) });
    input.tagNames = [{ dimension: 3, tag: 2, name: 'porch' }];
    await expectAsWhole(input, 9, { levels, featureAngle: 1 });
  },
);

test('any bent box, in any order and any count of parts, gives the mesh of the whole', async () => {
  const property = fc.asyncProperty(
    fc.array(fc.integer({ min: 2, max: 4 }), { minLength: 2, maxLength: 3 }),
    fc.integer({ min: 1, max: 2 }),
    fc.integer({ min: 2, max: 30 }),
    fc.nat(),
    async ([across, ...along], levels, parts, seed) => {
      const random = randomStream(seed);
      const divisions = [across, ...along.map((count) => count + 2)];
      const ring = withRegions(quarterRing(...divisions), (x, y) => (x > y ? 1 : 2));
      const input = withFields(ring);
      if (random() < 0.5) input.elements = input.elements.toReversed();
      if (random() < 0.5) input.periodic = along.map((_, k) => pairsAcross(divisions, k + 1));
      const [cells] = cellBlocks(input);
      if (random() < 0.5) cells.required = Uint8Array.from(cells.tags, () => +(random() < 0.1));
      expectValid((await expectAsWhole(input, parts, { levels })).mesh);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 20 });
});

test.each(BACKENDS)('thin layers follow their wall across parts, on %s', async (backend) => {
  const { report } = await expectAsWhole(wallLayers(), 11, { levels: 2, backend });
  expect(report).toMatchObject({ status: 'converged', backend });
});

test('surfaces and meshes on CAD go in parts', async () => {
  await expectAsWhole(withFields(sphere(4)), 5, { levels: 2 });
  await expectAsWhole(book(3), 4, { levels: 2 });
  const { surrogate: geometry } = await sampled(cubeCylinder);
  const { mesh } = await generate(geometry, { tolerance: 0.05, hmax: 0.4, backend: 'cpu' });
  expectValid((await expectAsWhole(mesh, 6, { levels: 2, geometry })).mesh);
});

test('a node that one part draws back goes back in the others, and so do its images', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom([1, 4], [3, 5], [1, 4, 2], [2, 5, 2]),
    fc.integer({ min: 1, max: 2 }),
    fc.integer({ min: 2, max: 20 }),
    fc.boolean(),
    async (divisions, levels, parts, isPeriodic) => {
      const input = tightShell(divisions);
      if (isPeriodic) input.periodic = [pairsAcross(divisions, divisions.length - 1)];
      const { mesh, report } = await expectAsWhole(input, parts, { levels });
      expectValid(mesh);
      expect(report.status).toBe('unmet');
      expect(report.heldBack).toBeGreaterThan(0);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 16 });
});

test('draws that only cause each other across two parts come to an end', async () => {
  const { mesh, report } = await expectAsWhole(tightShell([3, 4, 2], 0.005), 9, { levels: 1 });
  expect(report.heldBack).toBeGreaterThan(0);
  expectValid(mesh);
});

test('files that are written part by part hold what the joined mesh does', async () => {
  const folder = scratchFolder();
  const mixed = withFields((await refine(house(), { featureAngle: 1 })).mesh);
  mixed.elements.push(block('point', [[10]], 7));
  const tetrahedra = mixed.elements.find(({ type }) => type === 'tetrahedron')!;
  tetrahedra.required = Uint8Array.from(tetrahedra.tags, (_, cell) => cell % 2);
  const periodic = { ...withFields(quarterRing(2, 6, 2)), periodic: [pairsAcross([2, 6, 2], 1)] };
  for (const input of [mixed, periodic, withFields(sphere(3))]) {
    const options = { parts: 7, backend: 'cpu' } as const;
    const { mesh } = await refine(input, options);
    for (const extension of ['meshb', 'msh']) {
      const joined = await writeMeshFile(join(folder, `joined.${extension}`), mesh);
      const { paths } = await refineToFile(join(folder, `parts.${extension}`), input, options);
      expect(paths.map((path) => readFileSync(path, 'hex'))).toEqual(
        joined.paths.map((path) => readFileSync(path, 'hex')),
      );
    }
    const { paths } = await refineToFile(join(folder, 'parts.pvtu'), input, options);
    expect(paths).toHaveLength(8);
    expect(unnumbered((await readMeshFile(paths[0])).mesh)).toEqual(unnumbered(mesh));
  }
  expect(readdirSync(folder).filter((name) => /cavitas/.test(name))).toEqual([]);
});

test('the command writes the same bytes on any number of threads', async () => {
  const { cavitas, folder, mesh } = await workplace({ 'in.meshb': tightShell([2, 5, 3]) });
  const files = [1, 3].map((workers) => {
    const line = `refine in.meshb -o ${workers}.meshb --levels 2 --parts 5 --workers ${workers}`;
    expect(cavitas(line).stdout).toMatch(/^parts {5}5$/m);
    return readFileSync(join(folder, `${workers}.meshb`), 'hex');
  });
  expect(files[1]).toBe(files[0]);
  expectValid(await mesh('3.meshb'));
  expect(cavitas('refine in.meshb -o out.meshb --folder parts').status).toBe(2);
});

test('a result too large for any file is refused, and a cancelled job leaves nothing', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'out.meshb');
  await expect(refineToFile(path, box(30, 30, 30), { levels: 5 })).rejects.toThrow(
    /a file can number/,
  );
  for (const when of ['parts', 'write']) {
    const stop = new AbortController();
    const job = refineToFile(path, box(4, 4, 4), {
      parts: 6,
      signal: stop.signal,
      onProgress: ({ stage }) => stage === when && stop.abort(),
    });
    await expect(job).rejects.toMatchObject({ code: 'aborted' });
    expect(readdirSync(folder)).toEqual([]);
  }
});

test('a stored job goes on from its finished parts', async () => {
  const folder = scratchFolder();
  const input = withFields(tightShell([2, 5, 2]));
  const options = { parts: 6, backend: 'cpu' } as const;
  let tasks = 0;
  const failing = inFolder(folder, () => {
    if (++tasks === 8) throw new CavitasError('cluster-error', 'the worker is gone');
  });
  await expect(refine(input, { ...options, executor: failing })).rejects.toThrow(/is gone/);
  const redone: RefineTask[] = [];
  const executor = inFolder(folder, (task) => redone.push(task));
  const { mesh, report } = await refine(input, { ...options, executor });
  expect(report.notes).toContain('resumed after 6 parts');
  expect(redone.every(({ draws }) => draws.places.length > 0)).toBe(true);
  expect(mesh).toEqual((await refine(input, options)).mesh);
  expect(readdirSync(folder)).toEqual([]);
});

test('parts that disagree on a node fail the job', async () => {
  let tasks = 0;
  const executor = inFolder(scratchFolder(), ({ placed }) => {
    if (++tasks === 2) placed.forEach((x, at) => (placed[at] = x + 1e-12));
  });
  await expect(refine(box(3, 3), { parts: 2, executor })).rejects.toThrow(/a node in two places/);
});

test('a worker refuses a task that is out of shape', async () => {
  const sent: RefineTask[] = [];
  const executor = inFolder(scratchFolder(), (task) => sent.push(structuredClone(task)));
  await refine(withFields(quarterRing(2, 6, 2)), { levels: 2, executor });
  const spoilers: ((task: RefineTask) => unknown)[] = [
    (task) => task.version++,
    (task) => (task.levels = 9),
    ({ mesh }) => (mesh.elements[0].nodes[0] = 1e6),
    ({ mesh }) => (mesh.coordinates[0] = NaN),
    ({ mesh }) => (mesh.fields![0].values = new Float64Array(1)),
    ({ sharedVertices }) => (sharedVertices[0] = 1e6),
    ({ entities }) => (entities[1].nodes[0] = 1e6),
    ({ entities }) => entities.pop(),
    ({ roles }) => (roles[0] = 7),
    (task) => (task.placed = task.placed.slice(3)),
    (task) => (task.draws = { rounds: Uint32Array.of(4e9), places: Uint32Array.of(0) }),
    (task) => (task.draws = { rounds: Uint32Array.of(0), places: Uint32Array.of(1e6) }),
    ({ wall }) => (wall!.facetCount = 1e12),
    ({ wall }) => (wall!.branches[0] = 4e9),
    ({ wall }) => (wall!.facets[0] = 1e6),
    (task) => Reflect.deleteProperty(task, 'draws'),
  ];
  for (const spoil of spoilers) {
    const task = structuredClone(sent[0]);
    spoil(task);
    expect(() => validateRefineTask(task), String(spoil)).toThrow(/the part is refused/);
  }
});
