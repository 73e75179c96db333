import { describe, expect, test } from 'vitest';
import {
  adapt,
  buildMetric,
  check,
  mend,
  type ElementType,
  type Mesh,
} from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid, measureByTag, simplices } from '../../support/expect-valid.js';
import { fieldOf, withFields } from '../../support/fields.js';
import { block, blockOf, meshOf, rowsOf } from '../../support/meshes.js';
import {
  BACKENDS,
  mapped,
  pointsOf,
  quarterRing,
  sphere,
  withRegions,
} from '../../support/shapes.js';

/** A box on two layers of prisms, or of quadrilaterals, that are extruded from its last low side. */
function layered(...divisions: number[]): Mesh {
  const core = box(...divisions);
  const [points, last] = [pointsOf(core), divisions.length - 1];
  const floor = simplices(core, last + 1).filter(({ nodes }) =>
    nodes.every((v) => points[v][last] === 0),
  );
  const count = points.length;
  const at = (level: number, nodes: number[]) => nodes.map((v) => v + level * count);
  const cells = [0, 1].flatMap((level) =>
    floor.map(({ nodes }) => [
      ...at(level, nodes),
      ...(last === 1 ? at(level + 1, nodes).reverse() : at(level + 1, nodes)),
    ]),
  );
  const lowered = [0, 1, 2].flatMap((level) =>
    points.map((point) => point.with(last, point[last] - 0.01 * level)),
  );
  const sides = simplices(core, last + 1).filter(({ tag }) => tag !== floor[0].tag);
  const [facet, cell, layer]: ElementType[] =
    last === 1 ? ['line', 'triangle', 'quadrilateral'] : ['triangle', 'tetrahedron', 'prism'];
  const mesh = meshOf(
    lowered,
    block(layer, cells, 9),
    blockOf(core, cell),
    block(
      facet,
      sides.map(({ nodes }) => nodes),
      sides.map(({ tag }) => tag),
    ),
    block(
      facet,
      floor.map(({ nodes }) => at(2, nodes)),
      20,
    ),
  );
  return mend(mesh).mesh;
}

function withPairs(mesh: Mesh, ...motions: ((point: number[]) => number[])[]): Mesh {
  const points = pointsOf(mesh);
  const nodeAt = (place: number[]) =>
    points.findIndex((point) => Math.hypot(...point.map((x, k) => x - place[k])) < 1e-9);
  const pairsOf = (move: (point: number[]) => number[]) =>
    Uint32Array.from(
      points.flatMap((point, v) => (nodeAt(move(point)) < 0 ? [] : [v, nodeAt(move(point))])),
    );
  return { ...mesh, periodic: motions.map(pairsOf) };
}

/** The facets of one tag are, node for node, the images of another's. */
function expectMatched(
  mesh: Mesh,
  list: number,
  [from, to]: number[],
  move: (point: number[]) => number[],
) {
  const pairs = mesh.periodic![list];
  const images = new Map(
    Array.from({ length: pairs.length / 2 }, (_, k) => [pairs[2 * k], pairs[2 * k + 1]]),
  );
  const points = pointsOf(mesh);
  for (const [v, image] of images)
    move(points[v]).forEach((x, k) => expect(x).toBeCloseTo(points[image][k], 11));
  const keysOn = (tag: number, map: (v: number) => number | undefined) =>
    simplices(mesh, mesh.dimension)
      .filter((facet) => facet.tag === tag)
      .map(({ nodes }) => nodes.map(map).sort().join())
      .sort();
  expect(keysOn(from, (v) => images.get(v))).toEqual(keysOn(to, (v) => v));
}

describe.each(BACKENDS)('on %s', (backend) => {
  test.each([
    [[10, 10], 'quadrilateral'],
    [[6, 6, 6], 'prism'],
  ] as const)(
    'in a mixed %j mesh, each %s stays, and so do the fields on it',
    async (divisions, type) => {
      const plain = layered(...divisions);
      const linear = (...point: number[]) => point.reduce((sum, x, k) => sum + (k + 1) * x);
      const fields = {
        linear: fieldOf(plain, 'nodes', linear),
        height: fieldOf(plain, 'cells', (...point) => point.at(-1)!),
      };
      const last = divisions.length - 1;
      const metric = (...point: number[]) => 1 / divisions[0] / (1 + point[last]);
      const { mesh, report } = await adapt({ ...plain, fields }, { metric, backend });
      const cornersOf = (one: Mesh) =>
        rowsOf(blockOf(one, type)).map((row) => row.map((v) => pointsOf(one)[v]));
      expect(cornersOf(mesh)).toEqual(cornersOf(plain));
      expect(report.conformity.unit).toBeGreaterThan(95);
      expect(report.cells).toBeGreaterThan(1.5 * fields.height.values.length);
      // A gap between the two kinds of cell would show as a boundary to be added.
      expect(await check(mesh, { backend })).toMatchObject({
        valid: true,
        cells: report.cells,
        notes: [expect.stringContaining('simplices alone')],
      });
      expect(mend(mesh).notes).toEqual([]);
      expect(new Set(mesh.elements.flatMap(({ tags }) => [...tags]))).toEqual(
        new Set(plain.elements.flatMap(({ tags }) => [...tags])),
      );
      expect(mesh.elements.some(({ required }) => required)).toBe(false);
      const wanted = [
        fieldOf(mesh, 'nodes', linear),
        fieldOf(mesh, 'cells', (...point) => point.at(-1)!),
      ];
      mesh.fields!.linear.values.forEach((value, v) =>
        expect(value).toBeCloseTo(wanted[0].values[v], 10),
      );
      mesh.fields!.height.values.forEach((value, cell) => {
        const height = wanted[1].values[cell];
        expect(Math.abs(value - height)).toBeLessThan(height < 0 ? 1e-15 : 0.15);
      });
    },
  );

  test.each([
    [[2, 2], 0.02],
    [[2, 2, 2], 0.09],
    [[14, 14, 14], 0.2],
  ])(
    'a %j box that is periodic every way stays matched at a size of %d',
    async (divisions, size) => {
      const motions = divisions.map((_, k) => (point: number[]) => point.with(k, point[k] + 1));
      const metric = (x: number, y: number) => size * (1 + 0.4 * Math.sin(2 * Math.PI * (x + y)));
      const { mesh, report } = await adapt(withPairs(box(...divisions), ...motions), {
        metric,
        backend,
      });
      motions.forEach((move, k) => expectMatched(mesh, k, [2 * k + 1, 2 * k + 2], move));
      expect(report.conformity.unit).toBeGreaterThan(95);
      expect(report.conformity.qmean).toBeGreaterThan(0.85);
      expectValid(mesh);
    },
  );

  test.each([[[3, 8]], [[3, 8, 3]]])(
    'a %j sector stays matched under its turn, where its sides differ in size',
    async (divisions) => {
      const turn = ([x, y, ...rest]: number[]) => [-y, x, ...rest];
      const metric = (x: number) => 0.1 + 0.03 * x;
      const { mesh, report } = await adapt(withPairs(quarterRing(...divisions), turn), {
        metric,
        backend,
      });
      expectMatched(mesh, 0, [3, 4], turn);
      expect(report.conformity.unit).toBeGreaterThan(93);
      expectValid(mesh);
    },
  );
});

test('pairs that follow no rigid motion stay as they are', async () => {
  const square = withPairs(box(4, 4), ([x, y]) => [x + 1, y]);
  const input = { ...mapped(square, (x, y) => [x, y * (1 + x)]), periodic: square.periodic };
  const { mesh } = await adapt(input, { metric: 0.2 });
  const placesOf = (one: Mesh) => [...one.periodic![0]].map((v) => pointsOf(one)[v].join()).sort();
  expect(placesOf(mesh)).toEqual(placesOf(input));
  expectValid(mesh);
});

test('a wall under frozen layers counts, and every node gets a metric', async () => {
  const mesh = layered(6, 6);
  const { metric } = await buildMetric(mesh, {
    from: 'wall',
    tags: [20],
    firstHeight: 0.01,
    size: 1,
  });
  pointsOf(mesh).forEach(([, y], v) => {
    expect(metric.values[3 * v + 2] ** -0.5).toBeCloseTo(
      0.01 + Math.log(1.2) * (Math.max(y, 0) + 0.02),
      9,
    );
  });
});

test('a mesh with no simplices is refused', async () => {
  const mesh = meshOf(
    [
      [0, 0],
      [1, 0],
      [1, 1],
      [0, 1],
    ],
    block('quadrilateral', [[0, 1, 2, 3]]),
  );
  await expect(adapt(mesh, { metric: 0.1 })).rejects.toThrow(/only triangles are adapted/);
});

describe('fields', () => {
  test.each([
    ['ring', quarterRing(2, 6), 0.1],
    ['sphere', sphere(3), 0.15],
  ])(
    'on a curved %s, linear data stays exact within its range, and a step gains no extremes',
    async (_, shape, metric) => {
      const linear = (x: number, y: number) => 2 * x - y;
      const input = withFields(shape, { linear, step: (x, y) => +(x > y) });
      const { mesh } = await adapt(input, { metric });
      const [least, most] = [Math.min, Math.max].map((pick) =>
        pick(...input.fields!.linear.values),
      );
      pointsOf(mesh).forEach(([x, y], v) => {
        expect(mesh.fields!.linear.values[v]).toBeCloseTo(
          Math.min(Math.max(linear(x, y), least), most),
          10,
        );
      });
      expect([Math.min, Math.max].map((pick) => pick(...mesh.fields!.step.values))).toEqual([0, 1]);
      expectValid(mesh);
    },
  );

  test.each([0.03, 0.25])(
    "cell data keeps each region's integral and range at a size of %d",
    async (metric) => {
      const shape = withRegions(box(16, 16), (x) => (x < 0.5 ? 1 : 2));
      const fraction = fieldOf(shape, 'cells', (x, y) =>
        Math.hypot(x - 0.4, y - 0.5) < 0.3 ? 1 : 0,
      );
      const input = { ...shape, fields: { fraction } };
      const { mesh } = await adapt(input, { metric });
      const integrals = (one: Mesh) => {
        const { tags, ...cells } = blockOf(one, 'triangle');
        const areas = measureByTag({
          ...one,
          elements: [{ ...cells, tags: tags.map((_, cell) => cell) }],
        });
        return [1, 2].map((tag) =>
          one.fields!.fraction.values.reduce(
            (sum, value, cell) => sum + (tags[cell] === tag ? value * areas[cell] : 0),
            0,
          ),
        );
      };
      integrals(mesh).forEach((integral, k) =>
        expect(integral).toBeCloseTo(integrals(input)[k], 12),
      );
      expect(Math.min(...mesh.fields!.fraction.values)).toBe(0);
      expect(Math.max(...mesh.fields!.fraction.values)).toBeLessThanOrEqual(1 + 1e-12);
      expectValid(mesh);
    },
  );
});
