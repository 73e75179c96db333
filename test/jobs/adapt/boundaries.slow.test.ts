import { describe, expect, test } from 'vitest';
import { adapt, type Mesh } from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import {
  exactSign,
  expectValid,
  measureByTag,
  pointOf,
  simplices,
} from '../../support/expect-valid.js';
import { block, blockOf, meshOf } from '../../support/meshes.js';
import {
  BACKENDS,
  book,
  mapped,
  pointsOf,
  pointsOnTag,
  quarterRing,
  skin,
  sphere,
  tensorOf,
  withRegions,
} from '../../support/shapes.js';

const farthest = (gaps: number[]) => gaps.reduce((most, gap) => Math.max(most, Math.abs(gap)), 0);

/** Elements by their points, so that two numberings compare equal. */
const placesOf = (mesh: Mesh, size: number, isChosen: (tag: number, k: number) => boolean) =>
  simplices(mesh, size)
    .filter(({ tag }, k) => isChosen(tag, k))
    .map(({ nodes }) =>
      nodes
        .map((node) => String(pointOf(mesh, node)))
        .sort()
        .join(';'),
    )
    .sort();

function expectClose(measures: Record<number, number>, wanted: Record<number, number>) {
  expect(Object.keys(measures)).toEqual(Object.keys(wanted));
  for (const tag in wanted) expect(measures[tag]).toBeCloseTo(wanted[tag], 10);
}

describe.each(BACKENDS)('on %s', (backend) => {
  test('regions keep their volumes, and unlisted interfaces stay unlisted', async () => {
    const input = withRegions(box(4, 4, 4), (x, y, z) => (x < 0.5 && y < 0.25 && z < 0.75 ? 5 : 9));
    const { mesh } = await adapt(input, { metric: 0.17, backend });
    expectClose(measureByTag(mesh), measureByTag(input));
    expectClose(measureByTag(mesh, 3), measureByTag(input, 3));
    expectValid(mesh);
  });

  test('ridges hold a cube with one tag, however coarse the metric', async () => {
    const { mesh } = await adapt(skin(box(4, 4, 4)), { metric: 5, backend });
    expect(pointsOf(mesh)).toHaveLength(8);
    expectClose(measureByTag(mesh), { 1: 6 });
    expectValid(mesh);
  });

  test('listed edges and points are kept with their tags', async () => {
    const input = box(4, 4, 4);
    const inside = 2 + 2 * 5 + 2 * 25;
    input.elements.push(
      block(
        'line',
        [
          [inside - 1, inside],
          [inside, inside + 1],
        ],
        8,
      ),
      block('point', [[31]], 4),
    );
    blockOf(input, 'line').sharp = Uint8Array.of(1, 1);
    const { mesh } = await adapt(input, { metric: 0.11, backend });
    expect(new Set(blockOf(mesh, 'line').sharp)).toEqual(new Set([1]));
    expectClose(measureByTag(mesh, 2), { 8: 0.5 });
    expect(simplices(mesh, 2).length).toBeGreaterThan(2);
    expect(pointsOnTag(mesh, 1, 4)).toEqual([[0.25, 0.25, 0.25]]);
    expectValid(mesh);
  });

  test('frozen tags and required cells stay as they are, and the status says so', async () => {
    const input = box(2, 2, 2);
    blockOf(input, 'tetrahedron').required = new Uint8Array(48).fill(1, 20, 21);
    const { mesh, report } = await adapt(input, {
      metric: 0.06,
      freeze: [1, 4],
      maxElements: 1e5,
      backend,
    });
    const isFrozen = (tag: number) => tag === 1 || tag === 4;
    expect(placesOf(mesh, 3, isFrozen)).toEqual(placesOf(input, 3, isFrozen));
    const { required } = blockOf(mesh, 'tetrahedron');
    expect(placesOf(mesh, 4, (_, k) => required![k] === 1)).toEqual(
      placesOf(input, 4, (_, k) => k === 20),
    );
    expect(blockOf(mesh, 'triangle').required).toBeUndefined();
    expect(report.status).toBe('unmet');
    expectValid(mesh);
  });

  test('a curved wall is rebuilt, and flat faces stay exactly flat', async () => {
    const { mesh, report } = await adapt(quarterRing(3, 8, 3), { metric: 0.15, backend });
    for (const radius of [1, 2]) {
      const gaps = pointsOnTag(mesh, 3, radius).map(([x, y]) => Math.hypot(x, y) / radius - 1);
      // The input's chords sag by 5e-3.
      expect(farthest(gaps)).toBeLessThan(3e-4);
    }
    expect(farthest(pointsOnTag(mesh, 3, 3).map(([, y]) => y))).toBe(0);
    expect(farthest(pointsOnTag(mesh, 3, 6).map(([, , z]) => z - 1))).toBe(0);
    expect(report.conformity.qmin).toBeGreaterThan(0.45);
    expectValid(mesh);
  });

  test('a thin layer follows a curved wall, and can be adapted again', async () => {
    const metric = (_x: number, _y: number, z: number) =>
      tensorOf([0.25, 0.25, 0.002 + 0.5 * Math.abs(z - 0.5)]);
    let mesh = quarterRing(3, 8, 2);
    for (const scale of [1, 1.6]) {
      const finer = (x: number, y: number, z: number) =>
        metric(x, y, z).map((entry) => entry * scale);
      const adapted = await adapt(mesh, { metric: finer, backend });
      mesh = adapted.mesh;
      expect(adapted.report.conformity.unit).toBeGreaterThan(96);
      expect(adapted.report.cells / adapted.report.predictedCells).toBeLessThan(1.3);
      expect(farthest(pointsOnTag(mesh, 3, 1).map(([x, y]) => Math.hypot(x, y) - 1))).toBeLessThan(
        2e-3,
      );
      // Thin triangles that zigzag would make the wall larger than it is.
      expect(measureByTag(mesh, 3)[1] / (Math.PI / 2)).toBeLessThan(1.01);
      expectValid(mesh);
    }
  });

  test('the tolerance sizes a sphere that the metric would flatten', async () => {
    const { mesh, report } = await adapt(sphere(6), { metric: 10, tolerance: 0.005, backend });
    const size = 2 * Math.sqrt(0.005 * 1.995);
    expect(
      Math.abs((report.cells * (Math.sqrt(3) / 4) * size ** 2) / (4 * Math.PI) - 1),
    ).toBeLessThan(0.15);
    expect(farthest(pointsOf(mesh).map((point) => Math.hypot(...point) - 1))).toBeLessThan(2e-3);
    expectValid(mesh);
  });

  test('with no tolerance a sphere is coarsened, but never folds', async () => {
    const { mesh } = await adapt(sphere(6), { metric: 10, tolerance: 'off', backend });
    expect(simplices(mesh, 3).length).toBeLessThan(40);
    for (const { nodes } of simplices(mesh, 3)) {
      const [a, b, c] = nodes.map((node) => pointOf(mesh, node));
      const outward = a.reduce(
        (sum, x, k) =>
          sum + x * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]),
        0,
      );
      expect(outward).toBeGreaterThan(0);
    }
    expectValid(mesh);
  });

  test('an open, non-manifold surface keeps its spine and its borders', async () => {
    const { mesh, report } = await adapt(book(3), { metric: 0.08, backend });
    expectClose(measureByTag(mesh), { 1: 1, 2: 1, 3: 1 });
    expect(Object.values(measureByTag(mesh, 2))[0]).toBeCloseTo(10, 10);
    expect(report.conformity.qmean).toBeGreaterThan(0.95);
    expectValid(mesh);
  });
});

test('the tolerance is graded into the domain, and hmin replaces its floor', async () => {
  const input = quarterRing(4, 24);
  const inner = async (options: object) => {
    const { mesh, report } = await adapt(input, {
      metric: 10,
      tolerance: 1e-4,
      backend: 'cpu',
      ...options,
    });
    expect(report.conformity.qmin).toBeGreaterThan(0.5);
    expectValid(mesh);
    return simplices(mesh, 2).filter(({ tag }) => tag === 1).length;
  };
  expect((await inner({})) / (Math.PI / 2 / (2 * Math.sqrt(2e-4)))).toBeCloseTo(1, 0);
  expect((await inner({ hmin: 0.1 })) / (Math.PI / 2 / 0.1)).toBeCloseTo(1, 0);
});

test.each([
  ['plane', [8, 3]],
  ['solid', [8, 3, 3]],
])('a gentle ramp on one tag stays flat on both sides, in a %s', async (_, divisions) => {
  const floor = (x: number) => 0.2 * Math.max(0, x - 0.5);
  const input = mapped(box(...divisions), (x, y, ...rest) => [x, y + floor(x) * (1 - y), ...rest]);
  const { mesh } = await adapt(input, { metric: 0.09, backend: 'cpu' });
  expect(
    farthest(pointsOnTag(mesh, divisions.length, 3).map(([x, y]) => y - floor(x))),
  ).toBeLessThan(1e-14);
  expectValid(mesh);
});

/** A box with a hole between two parabolas of chord 1, whose heights are given. */
function lens(lower: number, upper: number): Mesh {
  const grid = box(60, 5);
  const kept = simplices(grid, 3).filter(({ nodes }) => {
    const [x, y] = [0, 1].map((k) => nodes.reduce((sum, v) => sum + pointOf(grid, v)[k] / 3, 0));
    return !(Math.abs(y - 0.5) < 0.1 && Math.abs(x - 0.5) < 1 / 6);
  });
  const points = pointsOf(grid).map(([s, t]) => {
    const arch = Math.max(0, 1 - 4 * (3 * s - 1.5) ** 2);
    const rows = [-1, -0.5, lower * arch, upper * arch + 1e-4, 0.5, 1];
    return [3 * s, rows[Math.round(5 * t)]];
  });
  return meshOf(
    points,
    block(
      'triangle',
      kept.map(({ nodes }) => nodes),
    ),
  );
}

test.each([
  [0.1, 0.11, 0.3],
  [0.1, 0.104, 0.3],
  [0, 0.03, 2],
])(
  'a thin hole between arches of %d and %d is neither crossed nor closed',
  async (lower, upper, metric) => {
    const { mesh } = await adapt(lens(lower, upper), { metric, backend: 'cpu' });
    const edges = simplices(mesh, 2).map(({ nodes }) => nodes.map((node) => pointOf(mesh, node)));
    const parts = ([a, b]: number[][], [c, d]: number[][]) =>
      exactSign([a, b, c]) * exactSign([a, b, d]) < 0;
    expect(
      edges.filter((one) => edges.some((other) => parts(one, other) && parts(other, one))),
    ).toEqual([]);
    expect(measureByTag(mesh)[1]).toBeLessThan(6 - (upper - lower) / 4);
    expectValid(mesh);
  },
);
