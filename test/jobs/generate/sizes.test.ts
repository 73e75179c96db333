import { expect, test } from 'vitest';
import { generate, type Mesh } from '../../../src/index.js';
import { simplices } from '../../support/expect-valid.js';
import { expectNear, meshed, rectangle, shell, together } from '../../support/meshed.js';
import { sampled } from '../../support/modeller.js';
import { pointsOf } from '../../support/shapes.js';

/** The fewest edges that lead from one set of points to another. */
function edgesAcross(
  mesh: Mesh,
  isStart: (point: number[]) => boolean,
  isEnd: (point: number[]) => boolean,
) {
  const points = pointsOf(mesh);
  const cells = simplices(mesh, mesh.dimension + 1);
  let reached = new Set([...points.keys()].filter((node) => isStart(points[node])));
  let steps = 0;
  for (; ![...reached].some((node) => isEnd(points[node])); steps++)
    reached = new Set(
      cells.flatMap(({ nodes }) => (nodes.some((node) => reached.has(node)) ? nodes : [])),
    );
  return steps;
}

test.each([2, 3])('a thin wall gets %i layers, isotropic or stretched', async (gapLayers) => {
  const plate = shell([0, 0, 0], [1, 0.5, 0.1]);
  const counts = [];
  for (const anisotropic of [false, true]) {
    const { mesh, report } = await meshed(plate, { gapLayers, anisotropic, hmax: 0.25 });
    const layers = edgesAcross(
      mesh,
      ([, , z]) => z === 0,
      ([, , z]) => z === 0.1,
    );
    expect(layers).toBeGreaterThanOrEqual(gapLayers);
    expect(layers).toBeLessThanOrEqual(gapLayers + 1);
    counts.push(report.cells);
  }
  expect(counts[1]).toBeLessThan(counts[0] / 3);
});

test('a curved wall gets its layers', async () => {
  const { surrogate } = await sampled((make) =>
    make.cut(make.cylinder(1, 0.5), make.cylinder(0.85, 0.5)),
  );
  const { mesh } = await meshed(surrogate, { gapLayers: 3, anisotropic: true });
  expect(
    edgesAcross(
      mesh,
      ([x, y]) => Math.hypot(x, y) < 0.8501,
      ([x, y]) => Math.hypot(x, y) > 0.9999,
    ),
  ).toBeGreaterThanOrEqual(3);
});

test('a gap gets layers only where it is meshed', async () => {
  const pair = together(rectangle([0, 0], [1, 1]), rectangle([1.02, 0], [2, 1]));
  const around = await meshed(pair, { gapLayers: 4, farfield: 'box' });
  expect(
    edgesAcross(
      around.mesh,
      ([x, y]) => x === 1 && y >= 0 && y <= 1,
      ([x, y]) => x === 1.02 && y >= 0 && y <= 1,
    ),
  ).toBeGreaterThanOrEqual(4);
  expectNear(
    (await meshed(pair, { gapLayers: 4 })).report.cells,
    (await meshed(pair)).report.cells,
    0.5,
  );
});

test('with no options, thin plates and tiny features have good cells', async () => {
  const plate = await meshed(shell([0, 0, 0], [1, 1, 0.01]));
  expect(plate.qmin).toBeGreaterThan(0.25);
  expect(plate.report.cells).toBeLessThan(15_000);
  const { surrogate } = await sampled((make) =>
    make.cut(make.box([1, 1, 1]), make.box([0.001, 0.001, 0.001])),
  );
  const notched = await meshed(surrogate);
  expect(notched.qmin).toBeGreaterThan(0.4);
  expectNear(1 - notched.measure, 1e-9, 1e-3);
});

test('sizes or layers that ask for too many cells are refused', async () => {
  const options = { maxElements: 1e6, backend: 'cpu' } as const;
  const refusal = { code: 'too-large', message: expect.stringMatching(/asks for about/) };
  await expect(
    generate(shell([0, 0, 0], [1, 1, 1]), { ...options, metric: 1e-5 }),
  ).rejects.toMatchObject(refusal);
  await expect(
    generate(shell([0, 0, 0], [1, 1, 1]), { ...options, metric: 1e-5, farfield: 'box' }),
  ).rejects.toMatchObject(refusal);
  await expect(
    generate(shell([0, 0, 0], [1, 1, 0.02]), { ...options, gapLayers: 8 }),
  ).rejects.toMatchObject(refusal);
});
