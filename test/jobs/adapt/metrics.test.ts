import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  adapt,
  buildMetric,
  check,
  type Field,
  type Mesh,
  type Metric,
} from '../../../src/index.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid, simplices } from '../../support/expect-valid.js';
import { fieldOf, withFields } from '../../support/fields.js';
import {
  ASKEW,
  BACKENDS,
  mapped,
  pointsOf,
  quarterRing,
  shaken,
  sphere,
  tensorOf,
  times,
  transposed,
} from '../../support/shapes.js';

const rowsOf = ({ values, components }: Field) =>
  Array.from({ length: values.length / components }, (_, v) => [
    ...values.subarray(components * v, components * (v + 1)),
  ]);

/** The size that a tensor asks for along a direction. */
function sizeAlong(tensor: number[], direction: number[]) {
  let [sum, at] = [0, 0];
  for (let i = 0; at < tensor.length; i++) {
    for (let k = 0; k <= i; k++)
      sum += (i === k ? 1 : 2) * tensor[at++] * direction[i] * direction[k];
  }
  return Math.hypot(...direction) / Math.sqrt(sum);
}

const bump = (x: number, y: number) => Math.tanh(30 * (y - 0.5 - 0.2 * Math.sin(5 * x)));

describe.each(BACKENDS)('on %s', (backend) => {
  const accuracy = backend === 'cpu' ? 1e-7 : 2e-3;
  const build = async (mesh: Mesh, metric: Metric, options = {}) => {
    const built = await buildMetric(mesh, metric, { backend, ...options });
    expect(built.report.backend).toBe(backend);
    expect(built.report.traffic?.dispatches > 0).toBe(backend === 'gpu');
    return { ...built, rows: rowsOf(built.metric) };
  };

  test.each([1, 1e-4])(
    'a quadratic gives |H| at every node, on cells stretched by %d',
    async (thinness) => {
      const mesh = mapped(shaken(box(4, 4, 4), 0.06), (x, y, z) =>
        times(ASKEW, [x, y, thinness * z]),
      );
      const sizes = [1, 0.5, 0.25 * thinness];
      const u = (...point: number[]) => {
        const [a, b, c] = times(transposed(ASKEW), point).map((x, k) => x / sizes[k]);
        return 7 + a + a * a - b * b + c * c;
      };
      const { rows } = await build(withFields(mesh, { u }), {
        from: 'solution',
        field: 'u',
        complexity: 8000,
        maxStretch: 1e6,
      });
      for (const row of rows) {
        transposed(ASKEW).forEach((axis, k) => {
          expect(Math.abs(sizeAlong(row, axis) / (0.1 * sizes[k]) - 1)).toBeLessThan(
            1e-4 + accuracy,
          );
        });
      }
    },
  );

  test('any planar quadratic gives one tensor, at the boundary too', () =>
    fc.assert(
      fc.asyncProperty(
        fc.double({ min: 0, max: 3, noNaN: true }),
        fc.integer({ min: -30, max: 30 }),
        async (angle, ratio) => {
          fc.pre(ratio !== 0);
          const [c, s] = [Math.cos(angle), Math.sin(angle)];
          const u = (x: number, y: number) =>
            (c * x + s * y) ** 2 + ratio * (c * y - s * x) ** 2 - x;
          const { rows } = await build(withFields(shaken(box(5, 4), 0.05), { u }), {
            from: 'solution',
            field: 'u',
            cells: 900,
          });
          for (const row of rows) {
            expect(
              Math.abs(
                (sizeAlong(row, [c, s]) / sizeAlong(row, [-s, c])) ** 2 / Math.abs(ratio) - 1,
              ),
            ).toBeLessThan(accuracy);
            expect(
              sizeAlong(row, [c, s]) * sizeAlong(row, [-s, c]) * 900 * (Math.sqrt(3) / 4),
            ).toBeCloseTo(1, 2);
          }
        },
      ),
      { seed: 5, numRuns: 8 },
    ));

  test.each([
    ['constant', () => 3],
    ['zero', () => 0],
    ['linear', (x: number, y: number) => 1e5 + 3 * x - y],
    ['linear, in single precision', (x: number, y: number) => Math.fround(1 + 0.3 * x - y)],
  ])('a field that is %s gives a uniform metric', async (_, u) => {
    const { rows, report } = await build(withFields(shaken(box(9, 9), 0.02), { u }), {
      from: 'solution',
      field: 'u',
      complexity: 400,
    });
    for (const row of rows)
      row.forEach((entry, k) => expect(entry).toBeCloseTo([400, 0, 400][k], 1));
    expect(report.notes.join()).toContain('linear');
  });

  test.each([1, 2, 4])('sizes follow the L%d norm', async (norm) => {
    const mesh = withFields(box(40, 40), { u: (x, y) => Math.exp(2 * x) + Math.exp(2 * y) });
    const { rows } = await build(mesh, { from: 'solution', field: 'u', complexity: 1000, norm });
    const at = (place: number) =>
      rows[pointsOf(mesh).findIndex(([x, y]) => Math.hypot(x - place, y - place) < 1e-9)];
    const exponent = Math.log(at(0.75)[0] / at(0.25)[0]);
    expect(exponent).toBeCloseTo(norm / (norm + 1), 2);
  });

  test('the complexity is met within bounds on size, stretch and gradation', async () => {
    const mesh = withFields(box(50, 50), { u: bump, v: (x) => Math.tanh(20 * (x - 0.3)) });
    const bounds = { hmin: 0.003, hmax: 0.1, gradation: 1.5 };
    const { rows, report } = await build(
      mesh,
      { from: 'solution', field: ['u', 'v'], complexity: 3000, maxStretch: 8 },
      bounds,
    );
    expect(report.complexity / 3000).toBeCloseTo(1, 1);
    expect(report.smallestSize).toBeGreaterThan(0.002);
    expect(report.largestSize).toBeLessThan(0.1001);
    expect(report.largestStretch).toBeGreaterThan(4);
    expect(report.largestStretch).toBeLessThan(8.5);
    const points = pointsOf(mesh);
    for (const {
      nodes: [a, b],
    } of simplices(mesh, 3)) {
      const edge = points[a].map((x, k) => x - points[b][k]);
      expect(Math.abs(sizeAlong(rows[a], edge) - sizeAlong(rows[b], edge))).toBeLessThan(
        4 * Math.log(1.5) * Math.hypot(...edge),
      );
    }
  });

  test('an unreachable complexity is reported', async () => {
    const { report } = await build(
      withFields(box(9, 9), { u: bump }),
      { from: 'solution', field: 'u', complexity: 1e6 },
      { hmin: 0.1 },
    );
    expect(report.notes.join()).toMatch(/hold the complexity at \d+, not 1000000/);
  });

  test('gradation keeps the stretch of a thin layer', async () => {
    const mesh = mapped(box(4, 40), (x, y) => [x, y * y]);
    const { rows } = await build(mesh, (_, y) => (y === 0 ? [25, 0, 1e8] : 1), { gradation: 1.2 });
    pointsOf(mesh).forEach(([, y], v) => {
      expect(sizeAlong(rows[v], [0, 1]) / (1e-4 + Math.log(1.2) * y)).toBeCloseTo(1, 1);
      expect(sizeAlong(rows[v], [1, 0]) / (0.2 + Math.log(1.2) * y)).toBeCloseTo(1, 1);
    });
  });

  test('of several metrics, the finest holds in each direction', async () => {
    const members = [
      [1e-4, 1, 1],
      [1, 0.2, 1],
    ].map((sizes) => () => tensorOf(sizes, ASKEW));
    const { rows } = await build(box(1, 1, 1), [...members, 0.5]);
    transposed(ASKEW).forEach((axis, k) =>
      expect(sizeAlong(rows[3], axis) / [1e-4, 0.2, 0.5][k]).toBeCloseTo(1, 2),
    );
  });

  test('an adapted mesh implies the metric that made it, and about its own count', async () => {
    const sizes = [0.25, 0.12, 0.04];
    const { mesh, report } = await adapt(box(2, 2, 2), {
      metric: () => tensorOf(sizes, ASKEW),
      backend: 'cpu',
    });
    const implied = await build(mesh, { from: 'implied' });
    expect(implied.report.predictedCells / report.cells).toBeCloseTo(1, 1);
    transposed(ASKEW).forEach((axis, k) => {
      const mean =
        implied.rows.reduce((sum, row) => sum + sizeAlong(row, axis), 0) / implied.rows.length;
      expect(Math.abs(mean / sizes[k] - 1)).toBeLessThan(0.1);
    });
    const halved = await build(mesh, { from: 'implied', scale: 0.5 });
    expect(halved.report.complexity / implied.report.complexity).toBeCloseTo(8, 5);
  });

  test('on a surface, the Hessian is taken along it', async () => {
    const mesh = withFields(sphere(16), { u: (_x, _y, z) => Math.tanh(8 * (z - 0.1)) });
    const { rows, report } = await build(mesh, { from: 'solution', field: 'u', cells: 3000 });
    expect(report.predictedCells / 3000).toBeCloseTo(1, 1);
    pointsOf(mesh).forEach(([x, y, z], v) => {
      if (Math.abs(z - 0.2) < 0.03)
        expect(sizeAlong(rows[v], [-y, x, 0])).toBeGreaterThan(
          2.5 * sizeAlong(rows[v], [-x * z, -y * z, 1 - z * z]),
        );
    });
  });

  test('a wall metric grows from its first height, normal to a curved wall', async () => {
    const mesh = { ...quarterRing(6, 24, 2), tagNames: [{ dimension: 2, tag: 1, name: 'pipe' }] };
    const { rows } = await build(mesh, {
      from: 'wall',
      tags: ['pipe'],
      firstHeight: 1e-3,
      growth: 1.1,
      size: 0.3,
    });
    pointsOf(mesh).forEach(([x, y], v) => {
      expect(
        sizeAlong(rows[v], [x, y, 0]) / (1e-3 + Math.log(1.1) * (Math.hypot(x, y) - 1)),
      ).toBeCloseTo(1, 1);
      expect(sizeAlong(rows[v], [0, 0, 1])).toBeCloseTo(0.3, 1);
    });
  });

  test('a mesh gets layers on a curved wall', async () => {
    const metric = { from: 'wall', tags: [1], firstHeight: 1e-4, growth: 1.3 } as const;
    const { mesh, report } = await adapt(quarterRing(3, 8), { metric, backend });
    const heights = simplices(mesh, 3)
      .map(({ nodes }) =>
        nodes
          .map((v) => Math.hypot(mesh.coordinates[2 * v], mesh.coordinates[2 * v + 1]) - 1)
          .sort((a, b) => a - b),
      )
      .filter((three) => three[1] < 1e-5)
      .map((three) => three[2]);
    expect(heights.length).toBeGreaterThan(50);
    expect(Math.max(...heights)).toBeLessThan(2e-4);
    expect(Math.min(...heights)).toBeGreaterThan(3e-5);
    expect(report.conformity.unit).toBeGreaterThan(93);
    expectValid(mesh);
  });

  test.each([0.2, 'shift'])(
    "a front's band reaches to where it will be after a travel of %s",
    async (travel) => {
      const mesh = withFields(box(12, 12, 12), {
        fill: (x, y) => 0.9 - 0.8 * x - 0.6 * y,
        shift: () => [0.25, 0, 7],
      });
      const recipe = {
        from: 'front',
        field: 'fill',
        level: 0.5,
        across: 0.01,
        along: 0.1,
        travel,
        size: 0.3,
      } as const;
      const { rows } = await build(mesh, recipe);
      pointsOf(mesh).forEach(([x, y], v) => {
        const ahead = 0.8 * x + 0.6 * y - 0.4;
        if (Math.abs(0.8 * y - 0.6 * x - 0.1) > 0.35) return;
        const beyond = Math.max(0, ahead - 0.21, -ahead - 0.01);
        expect(sizeAlong(rows[v], [0.8, 0.6, 0])).toBeCloseTo(
          Math.min(0.3, 0.01 + Math.log(1.3) * beyond),
          4,
        );
        expect(sizeAlong(rows[v], [0, 0, 1])).toBeCloseTo(
          Math.min(0.3, 0.1 + Math.log(1.3) * beyond),
          4,
        );
      });
    },
  );

  test('adapting to a solution lowers its interpolation error, at the count asked for', async () => {
    let mesh = box(20, 20);
    for (let loop = 0; loop < 4; loop++) {
      const metric = { from: 'solution', field: 'u', cells: 2000 } as const;
      mesh = (await adapt(withFields(mesh, { u: bump }), { metric, backend })).mesh;
    }
    const errorOn = (one: Mesh) => {
      const points = pointsOf(one);
      return Math.max(
        ...simplices(one, 3).map(({ nodes }) => {
          const mean = (value: (x: number, y: number) => number) =>
            nodes.reduce((sum, v) => sum + value(points[v][0], points[v][1]), 0) / 3;
          return Math.abs(
            mean(bump) -
              bump(
                mean((x) => x),
                mean((_, y) => y),
              ),
          );
        }),
      );
    };
    expect(Math.abs(simplices(mesh, 3).length / 2000 - 1)).toBeLessThan(0.2);
    expect(errorOn(mesh)).toBeLessThan(errorOn(box(32, 32)) / 15);
    expectValid(mesh);
  });
});

test('cells follow fibres given on the cells, whatever their sign', async () => {
  const input = box(6, 6);
  const fibres = fieldOf(input, 'cells', (x, y) =>
    Math.sin(40 * x + 70 * y) > 0 ? [3, 4] : [-3, -4],
  );
  const metric = { from: 'direction', field: 'fibres', along: 0.2, across: 0.02 } as const;
  const { mesh } = await adapt({ ...input, fields: { fibres } }, { metric, keepMetric: 'used' });
  for (const row of rowsOf(mesh.fields!.used)) {
    expect(sizeAlong(row, [3, 4])).toBeCloseTo(0.2, 6);
    expect(sizeAlong(row, [-4, 3])).toBeCloseTo(0.02, 6);
  }
  const { cellQualities, conformity } = await check(mesh, {
    metric: mesh.fields!.used,
    perCell: true,
  });
  expect(conformity!.qmean).toBeGreaterThan(0.9);
  expect(Math.min(...cellQualities!)).toBeCloseTo(conformity!.qmin, 5);
  expectValid(mesh);
});

test('a mesh that is one cell thick still gives the bends that it shows', async () => {
  const mesh = withFields(box(6, 6, 1), { u: (x, y, z) => x * x + 4 * y * y + z });
  const { metric } = await buildMetric(mesh, { from: 'solution', field: 'u', complexity: 500 });
  for (const row of rowsOf(metric))
    expect(sizeAlong(row, [1, 0, 0]) / sizeAlong(row, [0, 1, 0])).toBeCloseTo(2, 2);
});

test.each([
  [{ from: 'solution', field: 'p', cells: 9 }, /no field "p". It has "u", "bad"/],
  [{ from: 'solution', field: 'bad', cells: 9 }, /vertex 1: the field "bad" is NaN/],
  [{ from: 'solution', field: 'u' }, /either a complexity or a number of cells/],
  [
    { from: 'solution', field: 'u', cells: 9, norm: 0.5 },
    /norm must be a number of at least 1, not 0.5/,
  ],
  [{ from: 'wall', tags: [77], firstHeight: 0.1 }, /no boundary element has the tag 77/],
  [{ from: 'wall', tags: ['wing'], firstHeight: 0.1 }, /no boundary named "wing"/],
  [{ from: 'front', field: 'u', level: 5, along: 1, across: 1 }, /no front at 5/],
  [{ from: 'direction', field: 'u', along: 1, across: 1 }, /must be a vector of 2/],
  [{ from: 'guess' }, /not from "guess"/],
  [[], /empty/],
])('%j is refused', async (metric, message) => {
  const mesh = withFields(box(3, 3), { u: bump, bad: (x, y) => (x + y) / (x + y) });
  await expect(buildMetric(mesh, metric as Metric)).rejects.toThrow(message);
});
