import { describe, expect, test } from 'vitest';
import { adapt, box, buildMetric, type Field, type Mesh } from '../../src/index.js';
import { medianDualOf } from '../../src/mesh/median-dual.js';
import { fieldNamed } from '../../src/metric/nodal-fields.js';
import { expectValid } from '../support/expect-valid.js';
import { withFields } from '../support/fields.js';
import { withFlow } from '../support/flows.js';
import { mixedGrid } from '../support/mixed-grid.js';
import { BACKENDS, mapped, pointsOf, shaken } from '../support/shapes.js';

const joined = (...meshes: Mesh[]): Mesh => ({
  ...meshes[0],
  fields: Object.assign({}, ...meshes.map(({ fields }) => fields)),
});

/** An adjoint that is 0 but for the columns given. */
function withAdjoint(mesh: Mesh, columns: Parameters<typeof withFields>[1]) {
  const none = { Adjoint_Density: () => 0, Adjoint_Energy: () => 0 };
  const momentum = () => Array(mesh.dimension).fill(0);
  return joined(mesh, withFields(mesh, { ...none, Adjoint_Momentum: momentum, ...columns }));
}

/** The tensor at the node nearest to a point. */
function tensorNear(mesh: Mesh, { values, components }: Field, point: number[]) {
  const gaps = pointsOf(mesh).map((at) => Math.hypot(...at.map((x, k) => x - point[k])));
  const node = gaps.indexOf(Math.min(...gaps));
  return values.subarray(components * node, components * (node + 1));
}

describe.each(BACKENDS)('on %s', (backend) => {
  // The mass flux is x² + 4y² (+ 9z²), and the slope of its adjoint is exp(3x).
  test.each([2, 3])('a goal has the sizes of the L1 optimum in %i dimensions', async (n) => {
    const grid = box(...Array(n).fill(n === 2 ? 20 : 10));
    const flux = (x: number, y: number, z = 0) => 1 + x * x + 4 * y * y + 9 * z * z;
    const flow = withFlow(
      grid,
      () => 1,
      (...at) => [flux(at[0], at[1], at[2]), 0, 0].slice(0, n),
      () => 1,
    );
    const mesh = withAdjoint(flow, { Adjoint_Density: (x) => Math.exp(3 * x) / 3 });
    const { metric, report } = await buildMetric(
      mesh,
      { from: 'goal', complexity: 1000 },
      { backend },
    );
    expect(report.backend).toBe(backend);
    expect(report.complexity / 1000).toBeCloseTo(1, 1);
    const [near, far] = [0.2, 0.8].map((x) => tensorNear(mesh, metric, [x, 0.5, 0.5]));
    expect(near[2] / near[0]).toBeCloseTo(4, 2);
    if (n === 3) expect(near[5] / near[0]).toBeCloseTo(9, 2);
    expect(far[0] / near[0]).toBeCloseTo(Math.exp((1.8 * 2) / (n + 2)), 2);
  });

  test("a shear's viscous term goes by the viscosity and the adjoint's bend", async () => {
    const flow = withFlow(
      box(20, 20),
      () => 1,
      (_, y) => [y * y, 0],
      () => 1,
    );
    // No flux of x momentum crosses y, so this adjoint weighs nothing inviscid.
    const mesh = withAdjoint(flow, { Adjoint_Momentum: (_, y) => [Math.exp(4 * y), 0] });
    const goal = { from: 'goal', complexity: 300, maxStretch: 10 } as const;
    const inviscid = await buildMetric(mesh, goal, { backend });
    expect(inviscid.report.notes.join()).toContain('favours no place');
    const { metric } = await buildMetric(mesh, { ...goal, viscosity: 1e-3 }, { backend });
    const [low, high] = [0.25, 0.75].map((y) => tensorNear(mesh, metric, [0.5, y]));
    expect(low[2] / low[0]).toBeCloseTo(100, 0);
    expect(high[2] / low[2]).toBeCloseTo(Math.exp(1), 1);
  });

  test('one metric serves a window of snapshots, or of time levels', async () => {
    const grid = box(30, 30);
    const at = (time: number) =>
      withFields(grid, { u: (x, y) => (time ? 4 * y * y : x * x) }).fields!;
    const recipe = { from: 'solution', field: 'u', complexity: 500 } as const;
    const levels = { u: at(0).u, 'u@00007': at(0).u, 'u@00008': at(1).u };
    for (const { metric, report } of [
      await buildMetric(grid, { ...recipe, snapshots: [at(0), at(1)] }, { backend }),
      await buildMetric({ ...grid, fields: levels }, recipe, { backend }),
    ]) {
      const [xx, xy, yy] = tensorNear(grid, metric, [0.4, 0.6]);
      expect([xx / 250, xy / 250, yy / 250]).toEqual([1, 0, 4].map((x) => expect.closeTo(x, 2)));
      expect(report.notes).toContain('the metric follows "u" over 2 snapshots');
    }
  });
});

test('with a focus, the error counts for less by the square of the distance', async () => {
  const mesh = withFields(
    mapped(box(40, 4), (x, y) => [10 * x, y]),
    { u: (x, y) => x * x + y * y },
  );
  const recipe = { from: 'solution', field: 'u', complexity: 500, norm: 1 } as const;
  const { metric } = await buildMetric(mesh, { ...recipe, focus: [1] }, { backend: 'cpu' });
  const [near, far] = [1, 7].map((x) => tensorNear(mesh, metric, [x, 0.5])[0]);
  expect(near / far).toBeCloseTo(4, 6);
  await expect(buildMetric(mesh, { ...recipe, focus: [9] })).rejects.toThrow('tag of the focus, 9');
});

test('cells go to the one of two waves that the goal feels', async () => {
  const waves = (x: number) =>
    1 + 0.1 * Math.tanh(30 * (x - 0.25)) + 0.1 * Math.tanh(30 * (x - 0.75));
  const flow = withFlow(
    box(60, 20),
    waves,
    () => [0.5, 0],
    () => 1,
  );
  const given = withAdjoint(flow, { Adjoint_Density: (x) => Math.exp(12 * x) });
  const metric = { from: 'goal', cells: 3000, maxStretch: 5 } as const;
  const { mesh, report } = await adapt(given, { metric, backend: 'cpu' });
  expectValid(mesh);
  expect(report.status).toBe('converged');
  const around = (middle: number) =>
    pointsOf(mesh).filter(([x]) => Math.abs(x - middle) < 0.1).length;
  expect(around(0.75)).toBeGreaterThan(8 * around(0.25));
});

test("an adjoint that grows with the cells, as SU2's does, gives the residual's metric", async () => {
  const grid = mapped(box(40, 40), (x, y) =>
    [x, Math.expm1(4 * y) / Math.expm1(4)].map((s, k) =>
      k ? s : Math.expm1(4 * s) / Math.expm1(4),
    ),
  );
  const flow = withFlow(
    grid,
    (x, y) => 1 + 0.01 * (x * x + y * y),
    () => [0.01, 0],
    () => 1 / 1.4,
  );
  const plain = withAdjoint(flow, { Adjoint_Density: (x) => 1 + x });
  const { ends, areas } = medianDualOf(grid);
  const scaled = new Float64Array(41 * 41);
  ends.forEach((node, at) => {
    const area = Math.hypot(...areas.subarray(3 * (at >> 1), 3 * (at >> 1) + 3));
    scaled[node] += area * plain.fields!.Adjoint_Density.values[node];
  });
  const fields = { ...plain.fields, Sensitivity: plain.fields!.Momentum };
  const ofSu2 = {
    ...plain,
    fields: { ...fields, Adjoint_Density: { ...fields.Density, values: scaled } },
  };
  const contrastOf = async (mesh: Mesh, adjointKind?: 'residual') => {
    const { metric } = await buildMetric(
      mesh,
      { from: 'goal', complexity: 500, adjointKind },
      { backend: 'cpu' },
    );
    const [fine, coarse] = [0.03, 0.5].map((x) => tensorNear(mesh, metric, [x, x])[0]);
    return coarse / fine;
  };
  expect(await contrastOf(plain)).toBeCloseTo(1, 2);
  expect(Math.abs(Math.log(await contrastOf(ofSu2)))).toBeLessThan(0.1);
  expect(await contrastOf(ofSu2, 'residual')).toBeGreaterThan(1.3);
});

test.each([
  ['triangles', shaken(box(4, 4), 0.05)],
  ['tetrahedra', shaken(box(3, 3, 3), 0.05)],
  ['quadrilaterals', mixedGrid([4, 4], { seed: 3 })],
  ['prisms and hexahedra', mixedGrid([3, 3, 3], { seed: 5, isHalved: (i) => i === 1 })],
])('the median dual of %s closes round every inner node', (_, mesh) => {
  const { ends, areas, volumes } = medianDualOf(mesh);
  const points = pointsOf(mesh);
  const side = Math.max(...mesh.coordinates);
  expect(volumes.reduce((sum, one) => sum + one)).toBeCloseTo(side ** mesh.dimension, 10);
  const gaps = points.map(() => [0, 0, 0]);
  ends.forEach((node, at) =>
    gaps[node].forEach((_, k) => (gaps[node][k] += (at % 2 ? -1 : 1) * areas[3 * (at >> 1) + k])),
  );
  const isClosed = gaps.map((gap) => Math.hypot(...gap) < 1e-12);
  expect(isClosed).toEqual(points.map((point) => point.every((x) => x > 0 && x < side)));
});

test('Mach, pressure and speed follow from the conservative variables', () => {
  const { fields } = withFlow(
    box(1, 1, 1),
    () => 2,
    () => [3, 0, 4],
    () => 10,
    1.25,
  );
  const first = (name: string, gamma?: number) => fieldNamed(fields, name, gamma).values[0];
  expect(first('speed')).toBe(5);
  expect(first('Pressure', 1.25)).toBeCloseTo(10, 12);
  expect(first('Mach', 1.25)).toBeCloseTo(2, 12);
  expect(first('Pressure')).toBeCloseTo(16, 12);
  expect(fieldNamed({ ...fields, Mach: fields!.Density }, 'Mach').values[0]).toBe(2);
  expect(() => fieldNamed({ Density: fields!.Density }, 'Mach')).toThrow('no field "Mach"');
  expect(() => fieldNamed({ u: fields!.Density }, 'Speed')).toThrow('no field "Speed"');
});

test('a goal without an adjoint, and a snapshot of another mesh, are refused', async () => {
  const flow = withFlow(
    box(3, 3),
    () => 1,
    () => [1, 0],
    () => 1,
  );
  await expect(buildMetric(flow, { from: 'goal', cells: 100 })).rejects.toThrow(
    'a goal needs its adjoint',
  );
  const recipe = {
    from: 'solution',
    field: 'Mach',
    cells: 100,
    snapshots: [flow.fields!],
  } as const;
  await expect(buildMetric(box(4, 4), recipe)).rejects.toThrow(
    'snapshot 1 has "Mach" at 16 nodes, but the mesh has 25',
  );
});
