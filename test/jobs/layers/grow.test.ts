import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { adapt, box, buildMetric, check, generate, type Mesh } from '../../../src/index.js';
import { aerofoil, withTwins } from '../../support/curved-shapes.js';
import { measureByTag, pointOf, simplices } from '../../support/expect-valid.js';
import { extruded, polygons } from '../../support/faceted.js';
import { fieldOf, withFields } from '../../support/fields.js';
import {
  cellsOf,
  columnsOf,
  distanceOf,
  elementsOf,
  expectLayered,
  facetsOf,
  heightsOf,
  layersOn,
  levelsOf,
  stackedOf,
} from '../../support/layered.js';
import { brick, circle, expectNear, polyline, shell } from '../../support/meshed.js';
import { block, meshOf } from '../../support/meshes.js';
import {
  BACKENDS,
  mapped,
  pointsOf,
  quarterRing,
  sphere,
  withRegions,
} from '../../support/shapes.js';

const backend = 'cpu';
const unitBox = (dimension: number, steps = 4) => box(...Array<number>(dimension).fill(steps));
const outline = (points: number[][], tags: number[]) =>
  meshOf(
    points,
    block(
      'line',
      points.map((_, k) => [k, (k + 1) % points.length]),
      tags,
    ),
  );

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([2, 3])(
    'a floor of %i dimensions gets exact layers, which slide up its sides',
    async (dimension) => {
      const metric = [0.2, layersOn([3], 12, 1e-5, 2)];
      const { mesh, report } = await adapt(unitBox(dimension), { metric, backend });
      expect(report).toMatchObject({ status: 'converged', backend });
      expect(report.layers).toMatchObject({ least: 12, most: 12, shortfalls: [] });
      expect(stackedOf(mesh)).toHaveLength(12 * report.layers!.facets);
      expectNear(expectLayered(mesh)[1], 1);
      const levels = levelsOf(1e-5, 2, 12);
      for (const column of columnsOf(mesh, 3))
        column
          .slice(1)
          .forEach((node, k) => expectNear(pointOf(mesh, node)[1], levels[k + 1], 1e-4));
      for (const { nodes, tag } of facetsOf(mesh))
        for (const node of nodes) expect(pointOf(mesh, node)[(tag - 1) >> 1]).toBe((tag - 1) % 2);
      if (dimension === 3)
        expect(new Set(elementsOf(mesh, 'quadrilateral').map(({ tag }) => tag))).toEqual(
          new Set([1, 2, 5, 6]),
        );
    },
  );

  test('a ball is wrapped in radial prisms that a finite-volume solver can use', async () => {
    const metric = layersOn([1], 15, 1e-3, 1.3);
    const { mesh, report } = await generate(sphere(6), {
      metric,
      farfield: { shape: 'sphere', size: 2 },
      backend,
    });
    expect(report).toMatchObject({ status: 'converged', layers: { least: 15, shortfalls: [] } });
    expectLayered(mesh);
    const thickness = levelsOf(1e-3, 1.3, 15)[15];
    for (const column of columnsOf(mesh, 1)) {
      expectNear(heightsOf(mesh, column)[0], 1e-3, 0.03);
      const [foot, top] = [0, 15].map((k) => Math.hypot(...pointOf(mesh, column[k])));
      expectNear(top - foot, thickness, 0.05);
    }
    const { finiteVolume } = await check(mesh, { backend: 'cpu' });
    expect(finiteVolume!.nonOrthogonality.largest).toBeLessThan(70);
    expect(finiteVolume!.volumeRatio.largest).toBeLessThan(8);
    expect(report.regions[0].cells).toBe(report.cells);
  });

  test.each([2, 3])(
    'periodic sides of %i dimensions keep matched nodes at every level',
    async (dimension) => {
      const wavy = mapped(unitBox(dimension, 8), (x, y, ...z) => [
        x,
        y + 0.05 * (1 - y) * Math.sin(2 * Math.PI * x),
        ...z,
      ]);
      const shifts = (dimension === 2 ? [0] : [0, 2]).map(
        (axis) => (point: number[]) => point.with(axis, point[axis] + 1),
      );
      const metric = [0.15, layersOn([3], 10, 4e-3, 1.4)];
      const { mesh, report } = await adapt(withTwins(wavy, ...shifts), { metric, backend });
      expect(report.layers).toMatchObject({ least: 10 });
      expectLayered(mesh);
      const pairsOf = (list: Uint32Array) =>
        Array.from(
          { length: list.length / 2 },
          (_, k) => `${list[2 * k]} ${list[2 * k + 1]}`,
        ).sort();
      expect(mesh.periodic!.map(pairsOf)).toEqual(
        withTwins(mesh, ...shifts).periodic!.map(pairsOf),
      );
      expect(mesh.periodic![0]).toHaveLength(2 * pointsOf(mesh).filter(([x]) => x < 1e-9).length);
    },
  );
});

test('both backends march alike', async () => {
  // The wall is frozen, so that both have the same one.
  const options = { metric: [0.3, layersOn([1, 3, 5], 8, 0.005, 1.3)], freeze: [1, 3, 5] };
  const tops = [];
  for (const backend of BACKENDS) {
    const { mesh } = await adapt(unitBox(3), { ...options, backend });
    const columns = columnsOf(mesh, 1, 3, 5).map((column) =>
      column.map((node) => pointOf(mesh, node)),
    );
    tops.push(new Map(columns.map((column) => [column[0].join(), column[8]])));
  }
  expect(tops[0].size).toBe(61);
  for (const [foot, top] of tops[0])
    top.forEach((x, k) => expect(tops[1].get(foot)![k]).toBeCloseTo(x, 5));
});

test('a sharp trailing edge is refined and wrapped in a fan, which adapting keeps', async () => {
  const metric = layersOn([1], 25, 1e-5, 1.25);
  const { mesh, report } = await adapt(aerofoil(120, 8), { metric, backend });
  expect(report.layers).toMatchObject({ least: 25, shortfalls: [] });
  expectLayered(mesh, { facesOutward: false });
  const edge = pointsOf(mesh).findIndex(([x, y]) => x === 1 && y === 0);
  const around = cellsOf(mesh).filter(({ nodes }) => nodes.includes(edge));
  expect(around.map(({ nodes }) => nodes.length).sort()).toEqual([3, 3, 3, 3, 3, 3, 4, 4]);
  for (const { nodes } of around.filter(({ type }) => type === 'triangle'))
    for (const node of nodes.filter((other) => other !== edge))
      expectNear(distanceOf(mesh, edge, node), 1e-5);
  for (const {
    nodes: [a, b],
  } of facetsOf(mesh).filter(({ nodes }) => nodes.includes(edge)))
    expectNear(distanceOf(mesh, a, b), 0.004, 0.4);

  const sizeAt = (x: number, y: number) => 0.001 + 0.3 * Math.hypot(x - 1, y);
  const adapted = await adapt(mesh, { metric: sizeAt, adaptLayers: true, backend });
  expect(adapted.report).toMatchObject({ status: 'converged', layers: { least: 25 } });
  expectLayered(adapted.mesh, { facesOutward: false });
  expect(adapted.report.notes.join()).toMatch(/kept 144 cells unchanged: fans/);
  const flanks = facetsOf(adapted.mesh)
    .filter(({ nodes }) => nodes.some((node) => pointOf(adapted.mesh, node).join() === '1,0'))
    .map(({ nodes: [a, b] }) => distanceOf(adapted.mesh, a, b));
  expectNear(flanks[0], 0.001, 0.5);
  expectNear(flanks[1], flanks[0], 1e-3);
});

test('auto ends each stack when it is as high as wide', async () => {
  const { mesh, report } = await generate(circle(1, 200), {
    metric: [0.05, layersOn([1], 'auto', 1e-4)],
    farfield: 'sphere',
    backend,
  });
  expect(report.status).toBe('converged');
  expectLayered(mesh);
  for (const column of columnsOf(mesh, 1)) expectNear(heightsOf(mesh, column).at(-1)!, 0.045, 0.35);
});

test('layers shrink in a narrow gap, and keep their first height and their number', async () => {
  const metric = [0.03, layersOn([3, 4], 20, 1e-4, 1.3)];
  const { mesh, report } = await adapt(brick([0, 0], [1, 0.04]), { metric, backend });
  expect(report.layers).toMatchObject({ least: 20, shortfalls: [] });
  expect(report.notes.join()).toMatch(/outer layers were made lower/);
  expectNear(expectLayered(mesh)[1], 0.04);
  for (const column of columnsOf(mesh, 3)) {
    expectNear(heightsOf(mesh, column)[0], 1e-4, 1e-3);
    expectNear(pointOf(mesh, column[20])[1], 0.38 * 0.04, 0.02);
  }
});

test('where too few fit, the report says how many and where, and the job is not converged', async () => {
  const metric = [0.03, layersOn([3, 4], 20, 0.004)];
  const { mesh, report } = await adapt(brick([0, 0], [1, 0.04]), { metric, backend });
  expectLayered(mesh);
  expect(report.status).toBe('unmet');
  expect(report.layers!.shortfalls.map(({ layers, point }) => [layers, point[1]]).sort()).toEqual([
    [3, 0],
    [3, 0.04],
  ]);
  expect(report.notes.join()).toMatch(
    /The fewest are 3, at .* where the gap .* is narrow.*only 15% of the layers/,
  );
});

test('layers end in pyramids where a flat boundary goes on from the wall', async () => {
  const input = unitBox(3, 6);
  const [floor] = input.elements.filter(({ type }) => type === 'triangle');
  simplices(input, 3).forEach(({ nodes, tag }, e) => {
    if (tag === 3 && nodes.every((node) => pointOf(input, node)[0] >= 0.5)) floor.tags[e] = 7;
  });
  const { mesh, report } = await adapt(input, { metric: [0.15, layersOn([7], 6, 1e-3)], backend });
  expectNear(expectLayered(mesh)[1], 1);
  expect(elementsOf(mesh, 'pyramid').length).toBeGreaterThan(0);
  expect(report.layers!.shortfalls).toMatchObject([{ layers: 0, cause: /does not rise/ }]);
  expect(report.layers!.shortfalls[0].point[0]).toBe(0.5);
});

test('a flat plate has whole layers from its leading edge on, and a fan ahead of that', async () => {
  const plate = outline(
    [
      [-0.3, 0],
      [0, 0],
      [1, 0],
      [1.3, 0],
      [1.3, 1],
      [-0.3, 1],
    ],
    [2, 1, 2, 3, 3, 3],
  );
  const { mesh, report } = await generate(plate, {
    metric: [0.04, layersOn([1], 30, 1e-5, 1.25)],
    backend,
  });
  expect(report).toMatchObject({ status: 'converged', layers: { least: 30, shortfalls: [] } });
  expectNear(expectLayered(mesh)[1], 1.6);
  expect(report.layers!.cells).toBe(30 * (report.layers!.facets + 6));
  const adapted = await adapt(mesh, { metric: 0.02, adaptLayers: true, backend });
  expect(adapted.report).toMatchObject({ status: 'converged', layers: { least: 30 } });
  expectNear(expectLayered(adapted.mesh)[1], 1.6);
});

test('a first layer too high for its wall is not converged, and each wall has its figures', async () => {
  const metric = [0.05, layersOn([3], 'auto', 0.2), layersOn([4], 5, 1e-3)];
  const { report } = await adapt(unitBox(2), { metric, backend });
  expect(report.status).toBe('unmet');
  expect(report.notes.join()).toMatch(
    /the first layer on the wall 3 has \d+% of the height asked for/,
  );
  expect(report.layers!.walls).toMatchObject([
    { tag: 3, most: 1 },
    { tag: 4, least: 5, firstHeight: expect.closeTo(1e-3, 8) },
  ]);
});

test('columns slide on a curved side, and on the interface of two regions', async () => {
  const input = withRegions(quarterRing(4, 12, 4), (x, y) => (x > y ? 1 : 2));
  const { mesh, report } = await adapt(input, {
    metric: [0.25, layersOn([5], 10, 0.005, 1.3)],
    backend,
  });
  expect(report.layers).toMatchObject({ least: 10 });
  const measures = expectLayered(mesh);
  for (const region of [1, 2]) expectNear(measures[region], (3 * Math.PI) / 8, 0.01);
  for (const { nodes, tag } of elementsOf(mesh, 'quadrilateral').filter(({ tag }) => tag < 3))
    for (const node of nodes) expectNear(Math.hypot(...pointOf(mesh, node).slice(0, 2)), tag, 1e-3);
  for (const { nodes, tag } of stackedOf(mesh))
    for (const [x, y] of nodes.map((node) => pointOf(mesh, node)))
      expect((x - y) * (3 - 2 * tag)).toBeGreaterThan(-1e-9);
});

test.each([2, 3])('fields, points and the count hold in %i dimensions', async (dimension) => {
  const given = withFields(unitBox(dimension, 8), {
    linear: (x, y) => 1 + 2 * x - y,
    speed: (x, y) => y * Math.exp(x),
  });
  const mass = fieldOf(given, 'cells', (x, y) => 1 + x * y);
  const input: Mesh = {
    ...given,
    elements: [...given.elements, block('point', [[0]], [9])],
    fields: { ...given.fields, mass },
  };
  const metric = [
    { from: 'solution', field: 'speed', cells: 5000 },
    layersOn([3], 8, 1e-3),
  ] as const;
  const { mesh, report } = await adapt(input, { metric, backend });
  expect(report.status).toBe('converged');
  expectNear(cellsOf(mesh).length, 5000, 0.05);
  expectLayered(mesh);
  pointsOf(mesh).forEach(([x, y], v) =>
    expect(mesh.fields!.linear.values[v]).toBeCloseTo(1 + 2 * x - y, 10),
  );
  for (const [foot] of columnsOf(mesh, 3)) expect(mesh.fields!.speed.values[foot]).toBe(0);
  cellsOf(mesh).forEach(({ nodes }, cell) => {
    const [x, y] = [0, 1].map((k) =>
      nodes.reduce((sum, v) => sum + pointOf(mesh, v)[k] / nodes.length, 0),
    );
    expectNear(mesh.fields!.mass.values[cell], 1 + x * y, 0.1);
  });
  expect(simplices(mesh, 1).map(({ nodes, tag }) => [tag, ...pointOf(mesh, nodes[0])])).toEqual([
    [9, ...pointOf(input, 0)],
  ]);
});

test('a second wall gets layers beside those that the mesh has', async () => {
  const first = await adapt(unitBox(2), { metric: [0.1, layersOn([3], 5, 1e-3)], backend });
  const { mesh, report } = await adapt(first.mesh, {
    metric: [0.1, layersOn([3, 4], 7, 1e-3)],
    backend,
  });
  expectNear(expectLayered(mesh)[1], 1);
  expect(report.notes).toContain('the wall 3 has layers already, and gets no more');
  expect(
    [3, 4].map((tag) => [...new Set(columnsOf(mesh, tag).map(({ length }) => length - 1))]),
  ).toEqual([[5], [7]]);
});

test('y+ gives the first height of a flat plate', async () => {
  const metric = [
    0.2,
    { from: 'wall', tags: [3], layers: 3, yPlus: 2, reynolds: 1e7, reynoldsLength: 3 },
  ] as const;
  const { report } = await adapt(unitBox(2), { metric, backend });
  // Its skin friction is 0.0026.
  expectNear(report.layers!.walls[0].firstHeight, (2 * 3) / (1e7 * Math.sqrt(0.0013)), 1e-6);
});

test('any polygon, and any prism of one, gets valid layers inside and out', async () => {
  const cases = fc.tuple(polygons, fc.boolean(), fc.boolean(), fc.integer({ min: 1, max: 14 }));
  const property = fc.asyncProperty(cases, async ([polygon, isSolid, isOutside, layers]) => {
    const shape = isSolid ? extruded(polygon, 0.8) : polyline(polygon, true);
    const options = {
      farfield: isOutside ? ({ shape: 'box', size: 1 } as const) : undefined,
      backend,
    } as const;
    const plain = await generate(shape, { ...options, metric: 0.3 });
    const { mesh, report } = await generate(shape, {
      ...options,
      metric: [0.3, layersOn([1], layers, 2e-3, 1.3)],
    });
    expectNear(expectLayered(mesh)[1], measureByTag(plain.mesh)[1], 1e-9);
    expect(report.status).toBe('converged');
    expect(report.layers!.mean).toBeGreaterThan(0.85 * layers);
  });
  await fc.assert(property, { seed: 20, numRuns: 12 });
});

test.each<[string, () => Promise<unknown>, RegExp]>([
  [
    'no height',
    () => adapt(box(2, 2), { metric: { from: 'wall', tags: [3], layers: 3 } }),
    /either firstHeight, or yPlus and reynolds/,
  ],
  [
    'a bad count',
    () => adapt(box(2, 2), { metric: layersOn([3], 2.5, 0.01) }),
    /layers must be a whole number from 1 to 200, or auto/,
  ],
  [
    'an unknown wall',
    () => adapt(box(2, 2), { metric: layersOn([8], 2, 0.01) }),
    /no boundary element has the tag 8/,
  ],
  ['a surface', () => adapt(sphere(2), { metric: layersOn([1], 2, 0.01) }), /an area or a volume/],
  [
    'a higher order',
    () => generate(circle(1, 20), { metric: layersOn([1], 2, 0.01), order: 2 }),
    /the order 1/,
  ],
  [
    'parts',
    () => adapt(box(2, 2), { metric: layersOn([3], 2, 0.01), parts: 2 }),
    /grown on the whole mesh/,
  ],
  [
    'a metric alone',
    () => buildMetric(box(2, 2), layersOn([3], 2, 0.01)),
    /only linear meshing and adaptation/,
  ],
  [
    'a periodic wall',
    () =>
      adapt(
        withTwins(box(2, 2), ([x, y]) => [x + 1, y]),
        { metric: layersOn([1], 2, 0.01) },
      ),
    /the wall 1 is periodic/,
  ],
  [
    'an inner wall',
    () =>
      generate(shell([0, 0, 0], [1, 1, 1]), {
        metric: layersOn([7], 2, 0.01),
        embed: [
          meshOf(
            [
              [0.2, 0.2, 0.5],
              [0.8, 0.2, 0.5],
              [0.5, 0.8, 0.5],
            ],
            block('triangle', [[0, 1, 2]], [7]),
          ),
        ],
      }),
    /the wall 7 has cells on both its sides/,
  ],
  [
    'too many cells',
    () =>
      generate(
        outline(
          [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ],
          [1, 2, 2, 2],
        ),
        { metric: [0.2, layersOn([1], 200, 1e-4, 1.01)], maxElements: 800 },
      ),
    /with its layers the mesh would have about/,
  ],
])('%s is refused', (_, job, message) => expect(job()).rejects.toThrow(message));
