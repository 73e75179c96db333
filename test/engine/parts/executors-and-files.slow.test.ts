import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { adapt, writeMesh, type Mesh } from '../../../src/index.js';
import { adaptToFile } from '../../../src/index.node.js';
import { box } from '../../../src/mesh/box.js';
import * as worker from '../../../src/worker.js';
import { workplace } from '../../support/command.js';
import { placesOf, together } from '../../support/meshed.js';
import { block } from '../../support/meshes.js';
import { atNodes, linear } from '../../support/parts.js';
import { BACKENDS, mapped, pointsOf } from '../../support/shapes.js';

afterAll(worker.stopWorker);

function marked(): Mesh {
  const mesh = box(7, 7, 7);
  const [walls, cells] = mesh.elements;
  walls.required = Uint8Array.from(walls.tags, (_, wall) => +(wall % 200 === 7));
  cells.required = Uint8Array.from(cells.tags, (_, cell) => +(cell % 900 === 500));
  mesh.elements.unshift(block('point', [[300], [9]], 4), {
    ...block(
      'line',
      [
        [0, 1],
        [510, 511],
      ],
      3,
    ),
    sharp: Uint8Array.of(1, 1),
  });
  const onCells = {
    at: 'cells',
    kind: 'scalar',
    components: 1,
    values: Float64Array.from(cells.tags, (_, cell) => cell),
  } as const;
  return { ...mesh, fields: { 'u <&>': atNodes(mesh, linear), onCells } };
}

test.each(BACKENDS)(
  'the bytes do not depend on how many threads there are, on %s',
  async (backend) => {
    const { cavitas, text } = await workplace({
      'in.mesh': box(7, 7, 7),
      'metric.mjs': 'export default (x) => 0.09 + 0.05 * x',
    });
    for (const workers of [1, 3]) {
      const { stdout } = cavitas(
        `adapt in.mesh -o ${workers}.mesh --metric metric.mjs --parts 4 --workers ${workers} --backend ${backend}`,
      );
      expect(stdout).toMatch(new RegExp(`parts +4, then.*\\nbackend +${backend}`));
    }
    expect(text('3.mesh') === text('1.mesh')).toBe(true);
  },
);

test('a worker hands the parts on to workers of its own', async () => {
  const options = { metric: 0.12, parts: 3, backend: 'cpu' } as const;
  expect((await worker.adapt(marked(), { ...options, workers: 2 })).mesh).toEqual(
    (await adapt(marked(), options)).mesh,
  );
});

test("a thread's failure is the job's", async () => {
  const { cavitas } = await workplace({
    'in.mesh': box(30, 30),
    'metric.mjs':
      "import { isMainThread } from 'node:worker_threads'; export default () => (isMainThread ? 0.02 : -1)",
  });
  expect(
    cavitas('adapt in.mesh -o out.mesh --metric metric.mjs --parts 4 --workers 2'),
  ).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/metric\.mjs: point .* must be a positive number/),
  });
});

test('a streamed file is that of the whole mesh, and a .pvtu lists parts that make it up', async () => {
  const { folder, text, mesh: read } = await workplace();
  const options = { metric: 0.11, parts: 3, backend: 'cpu' } as const;
  const { mesh } = await adapt(marked(), options);
  const { bytes, sideFiles } = await writeMesh(mesh, { format: 'meshb' });
  const { paths } = await adaptToFile(join(folder, 'out.meshb'), marked(), options);
  expect(
    paths.map((path) =>
      readFileSync(path).equals(path.endsWith('.solb') ? sideFiles[0].bytes : bytes),
    ),
  ).toEqual([true, true]);

  await adaptToFile(join(folder, 'a&b.pvtu'), marked(), options);
  expect(text('a&b.pvtu')).toContain('Name="u &lt;&amp;&gt;"');
  const sources = [...text('a&b.pvtu').matchAll(/Source="a&amp;b(_\d+\.vtu)"/g)];
  expect(sources.length).toBeGreaterThan(3);
  const parts = await Promise.all(sources.map(([, name]) => read(`a&b${name}`)));
  for (const size of [1, 2, 3, 4])
    expect(parts.flatMap((part) => placesOf(part, size)).sort()).toEqual(
      placesOf(mesh, size).sort(),
    );
  const points = pointsOf(mesh);
  for (const part of parts)
    expect(Array.from(part.fields!.GlobalNodeId.values, (node) => points[node])).toEqual(
      pointsOf(part),
    );
  expect(
    (await adaptToFile(join(folder, 'one.pvtu'), box(2, 2), { metric: 0.3 })).paths,
  ).toHaveLength(2);
});

test('a .pvtu is read as one mesh with its crack open, and a bad one is refused', async () => {
  const { cavitas, folder, text, mesh: read } = await workplace();
  const half = box(14, 28);
  const [left, right] = [0, 1].map((side) => mapped(half, (x, y) => [(side + x) / 2, y]));
  const input = { ...together(left, right), tagNames: [{ dimension: 2, tag: 1, name: 'air' }] };
  input.fields = { u: atNodes(input, ([x, y]) => x + 2 * y) };
  const options = { metric: 0.03, parts: 2, backend: 'cpu' } as const;
  await adaptToFile(join(folder, 'all.pvtu'), input, options);
  const [{ mesh }, joined] = [await adapt(input, options), await read('all.pvtu')];
  expect(pointsOf(joined).sort()).toEqual(pointsOf(mesh).sort());
  expect(placesOf(joined, 3).sort()).toEqual(placesOf(mesh, 3).sort());
  expect(joined).toMatchObject({ dimension: 2, tagNames: input.tagNames });
  expect(Object.keys(joined.fields!)).toEqual(['u']);
  pointsOf(joined).forEach(([x, y], v) =>
    expect(joined.fields!.u.values[v]).toBeCloseTo(x + 2 * y, 10),
  );
  expect(cavitas('convert all.pvtu out.vtu --solution all.pvtu').status).toBe(0);

  for (const [source, message] of [
    ['all_0.vtu', /line \d+: the piece "all_0.vtu" is listed twice/],
    ['all.pvtu', /is no .vtu file/],
    ['gone.vtu', /gone.vtu cannot be read/],
  ] as const) {
    writeFileSync(join(folder, 'bad.pvtu'), text('all.pvtu').replace('all_1.vtu', source));
    await expect(read('bad.pvtu')).rejects.toThrow(message);
  }
});
