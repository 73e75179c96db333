import { expect, test } from 'vitest';
import {
  box,
  loop,
  type Cycle,
  type LoopOptions,
  type Mesh,
  type Solver,
} from '../../../src/index.js';
import { cornersOf } from '../../../src/mesh/blocks.js';
import { cellCount } from '../../../src/mesh/mesh.js';
import { isMixed } from '../../../src/mesh/simplices.js';
import { expectValid } from '../../support/expect-valid.js';
import { withFields } from '../../support/fields.js';
import { nacaMesh, withFlow } from '../../support/flows.js';
import { mixedGrid } from '../../support/mixed-grid.js';
import { BACKENDS, mapped, pointsOf, pointsOnTag, quarterRing } from '../../support/shapes.js';

const backend = 'cpu';
const front = (x: number, y: number) => Math.tanh(40 * (x + 0.3 * y - 0.6));
const solve: Solver = async (mesh) => ({ fields: withFields(mesh, { u: front }).fields! });
/** Gives the findings of each cycle in turn. */
const finding =
  (rows: Omit<Awaited<ReturnType<Solver>>, 'fields'>[]): Solver =>
  async (mesh, step) => ({ ...(await solve(mesh, step)), ...rows[step.cycle] });

test.each(BACKENDS)(
  'each cycle on %s has its count, and starts from the last solution',
  async (backend) => {
    const given: Mesh[] = [];
    const { mesh, report } = await loop(box(10, 10), {
      solve: (mesh, step) => (given.push(mesh), solve(mesh, step)),
      cells: [600, 1200],
      backend,
    });
    expectValid(mesh);
    expect(report).toMatchObject({ status: 'done', backend });
    expect(report.cycles.map(({ cells }) => cells)).toEqual(given.map(cellCount));
    expect(report.cycles.map(({ cells }) => cells / 600)).toEqual([
      1 / 3,
      expect.closeTo(1, 1),
      expect.closeTo(2, 0.9),
    ]);
    expect(given[0].fields).toBeUndefined();
    const { values } = given[2].fields!.u;
    const errors = values.map((u, node) => Math.abs(u - mesh.fields!.u.values[node]));
    expect(errors.reduce((sum, one) => sum + one) / errors.length).toBeLessThan(0.1);
    const inFront = pointsOf(mesh).filter(([x, y]) => Math.abs(front(x, y)) < 0.999);
    expect(inFront.length).toBeGreaterThan(0.5 * values.length);
  },
);

test('a wall stays on the first mesh’s shape through coarse cycles', async () => {
  const cells = [40, 30, 40, 30, 1500];
  const { mesh } = await loop(quarterRing(4, 24), { solve, cells, tolerance: 0.1, backend });
  const radii = pointsOnTag(mesh, 2, 1).map(([x, y]) => Math.hypot(x, y));
  expect(Math.max(...radii.map((r) => Math.abs(r - 1)))).toBeLessThan(1e-6);
});

test('an inviscid trailing edge is fine from the first cycle on', async () => {
  const { mesh, report } = await loop(await nacaMesh(), {
    solve: async (one) => ({
      fields: withFields(one, { u: (x, y) => 1 / (1 + x * x + y * y) }).fields!,
    }),
    cells: [5000],
    backend,
  });
  const gaps = pointsOnTag(mesh, 2, 1).map(([x, y]) => Math.hypot(x - 1, y));
  expect(Math.min(...gaps.filter((gap) => gap > 1e-12))).toBeLessThan(2e-4);
  expect(report.cycles[1].adapted).toBe('converged');
});

test('a viscous wall of triangles keeps its first height, and periodic sides their match', async () => {
  const first = mapped(box(8, 12), (x, y) => [x, Math.expm1(6 * y) / Math.expm1(6)]);
  const options: LoopOptions = {
    solve,
    cells: [3000, 3000],
    viscousWalls: [3],
    periodic: [[1, 2]],
    backend,
  };
  const { mesh } = await loop(first, options);
  const height = Math.expm1(0.5) / Math.expm1(6);
  const sides = [1, 2].map((tag) =>
    [...new Set(pointsOnTag(mesh, 2, tag).map(([, y]) => y))].sort((a, b) => a - b),
  );
  expect(sides[1]).toEqual(sides[0].map((y) => expect.closeTo(y, 12)));
  expect(sides[0][1]).toBeLessThan(1.5 * height);
});

test.each([
  ['slab', mapped(box(6, 6, 2), (x, y, z) => [x, y, 0.05 * z]), [5, 6]],
  [
    'sector',
    mapped(box(8, 2), (r, turn) => [Math.cos, Math.sin].map((of) => (0.3 + r) * of(0.05 * turn))),
    [3, 4],
  ],
] as const)(
  'no cell spans a periodic %s, though the field would allow it',
  async (_, first, pair) => {
    const { mesh, report } = await loop(first, {
      solve: async (one) => ({ fields: withFields(one, { u: (x) => front(x, 0) }).fields! }),
      cells: first.dimension === 3 ? [3000, 3000] : [200, 200],
      periodic: [pair],
      backend,
    });
    expect(report.status).toBe('done');
    const [pairs] = mesh.periodic!;
    const sides = [0, 1].map((end) => new Set(pairs.filter((_, at) => at % 2 === end)));
    const cells = mesh.elements.find(
      ({ nodes, tags }) => nodes.length / tags.length > mesh.dimension,
    )!;
    const spanning = cells.tags.filter((_, e) =>
      sides.every((side) => cornersOf(cells, e).some((node) => side.has(node))),
    );
    expect(spanning).toHaveLength(0);
  },
);

test('the adjoint is solved on each mesh that is adapted, and on no other', async () => {
  const calls: string[] = [];
  await loop(box(10, 10), {
    async solve(mesh, { cycle }) {
      calls.push(`flow ${cycle} ${'Adjoint_Density' in (mesh.fields ?? {})}`);
      return {
        fields: withFlow(
          mesh,
          (x, y) => 2 + front(x, y),
          () => [1, 0],
          () => 1,
        ).fields!,
      };
    },
    async solveAdjoint(mesh, { cycle }) {
      calls.push(`adjoint ${cycle} ${'Density' in mesh.fields!}`);
      const columns = {
        Adjoint_Density: (x: number) => x,
        Adjoint_Momentum: () => [0, 0],
        Adjoint_Energy: () => 0,
      };
      return { fields: withFields(mesh, columns).fields! };
    },
    cells: [400, 400],
    backend,
  });
  expect(calls).toEqual([
    'flow 0 false',
    'adjoint 0 true',
    'flow 1 true',
    'adjoint 1 true',
    'flow 2 true',
  ]);
});

const drags = (...values: number[]) =>
  values.map((drag) => ({ drag, lift: 1e-9 * Math.sin(1e6 * drag) }));

test.each([
  ['two small changes settle them', drags(2, 1, 1.005, 1.001, 7), 'converged', 4, ''],
  [
    'one small change does not',
    drags(2, 1, 1.005, 1.2, 1.201),
    'unmet',
    5,
    'changed by up to 16.3%',
  ],
  [
    'the lift counts too',
    [0, 1, 2, 3, 4].map((lift) => ({ lift, drag: 1 })),
    'unmet',
    5,
    'not settled to 1%',
  ],
  [
    'a solver that stops early proves nothing',
    drags(1, 1, 1, 1, 1).map((row, k) => ({ ...row, converged: k !== 3 && k !== 1 })),
    'unmet',
    5,
    'did not converge in each',
  ],
])('until: %s', async (_, rows, status, count, note) => {
  const options = {
    solve: finding(rows),
    cells: [200, 200, 200, 200],
    until: 0.01,
    backend,
  } as const;
  const { report } = await loop(box(6, 6), options);
  expect([report.status, report.cycles.length]).toEqual([status, count]);
  expect(report.notes.join()).toContain(note);
});

test('counts that barely grow do not end a loop that has finer meshes to come', async () => {
  const solveFirstOrder: Solver = async (mesh, step) => ({
    ...(await solve(mesh, step)),
    drag: 1 + 30 / cellCount(mesh),
  });
  const options = { solve: solveFirstOrder, until: 0.02, backend } as const;
  const cells = [300, 320, 340, 360, 1000, 2000, 4000, 8000];
  const rising = (await loop(box(12, 12), { ...options, cells })).report;
  expect(rising).toMatchObject({ status: 'converged', notes: [] });
  expect(rising.cycles.at(-1)!.drag).toBeLessThan(1.01);
  expect(rising.cycles).toHaveLength(cells.length);
  const level = (await loop(box(12, 12), { ...options, cells: [300, 300, 300] })).report;
  expect(level.notes.join()).toContain('more cells may move them');
});

/** Quadrilaterals over the unit square, with its bottom as tag 3 and the other sides as 1, 2 and 4. */
function gridOf(columns: number, rows: number, place: (x: number, y: number) => number[]): Mesh {
  const { elements, ...rest } = mapped(box(columns, rows), place);
  const cells = mixedGrid([columns, rows]).elements.find(({ type }) => type === 'quadrilateral')!;
  return { ...rest, elements: [cells, ...elements.filter(({ type }) => type === 'line')] };
}
const plate = (rows: number) => gridOf(10, rows, (x, y) => [x, Math.expm1(6 * y) / Math.expm1(6)]);
const clustered = (t: number) => 0.5 + Math.tanh(4 * t - 2) / (2 * Math.tanh(2));
const boundaryLayer: Solver = async (mesh) => ({
  fields: withFields(mesh, { Velocity: (x, y) => [Math.tanh(y / (0.01 + 0.005 * x)), 0] }).fields!,
  drag: 1,
});

test.each([
  ['keeps layers', plate(60), [3], {}, true],
  ['is cut when asked', plate(60), [3], { simplices: true }, false],
  ['is cut if it has none', gridOf(12, 12, (x, y) => [x, y]), [3], {}, false],
  [
    'is cut if they cross',
    gridOf(24, 24, (x, y) => [clustered(x), clustered(y)]),
    [1, 2, 3, 4],
    {},
    false,
  ],
])('a viscous grid %s', async (_, first, viscousWalls, more, hasLayers) => {
  const options = { solve: boundaryLayer, cells: [3000, 3000], viscousWalls, backend } as const;
  const { mesh, report } = await loop(first, { ...options, ...more });
  expect([isMixed(mesh), report.status, report.notes]).toEqual([hasLayers, 'done', []]);
  expect(cellCount(mesh) / 3000).toBeCloseTo(1, 1);
});

test('forces that settle on coarse layers are not called converged', async () => {
  const cells = [1000, 2000, 4000];
  const options = { solve: boundaryLayer, cells, viscousWalls: [3], until: 0.01, backend } as const;
  const { report } = await loop(plate(15), options);
  expect(report).toMatchObject({ status: 'unmet', notes: [expect.stringContaining('too coarse')] });
  expect((await loop(plate(60), options)).report.status).toBe('converged');
});

test('a last solve or mesh that falls short is unmet', async () => {
  const stalled = await loop(box(6, 6), {
    solve: finding([{}, { converged: false }]),
    cells: [200],
    backend,
  });
  expect(stalled.report).toMatchObject({
    status: 'unmet',
    notes: [expect.stringContaining('did not converge in cycle 1')],
  });
  const { report } = await loop(box(6, 6), { solve, cells: [200], hmax: 0.05, backend });
  expect(report).toMatchObject({
    status: 'unmet',
    notes: [expect.stringContaining('more than the 200')],
  });
});

test('a loop that goes on gives the mesh of one that never stopped', async () => {
  const whole = await loop(box(8, 8), { solve, cells: [300, 500], backend });
  const half = await loop(box(8, 8), { solve, cells: [300], backend });
  const seen: Cycle[] = [];
  const resume = { mesh: half.mesh, cycles: half.report.cycles };
  const rest = await loop(box(8, 8), {
    solve,
    cells: [300, 500],
    resume,
    onCycle: (one) => void seen.push(one),
    backend,
  });
  expect(rest.mesh).toEqual(whole.mesh);
  expect(seen.map(({ cycle }) => cycle)).toEqual([2]);
});

test.each([
  [{ solve: async () => ({ fields: {} }) }, 'solver-error', 'cycle 0: the solver gave no fields'],
  [
    { solve: finding([{}, { drag: NaN }]) },
    'solver-error',
    'cycle 1: the solver gave a drag of NaN',
  ],
  [{ solve: (_: Mesh, step: never) => solve(box(2, 2), step) }, 'invalid-mesh', '"u"'],
  [{ until: 0.1 }, 'invalid-option', 'needs a lift or a drag'],
  [{ cells: [] }, 'invalid-option', 'cells must be'],
  [{ field: 'Mach' }, 'invalid-metric', 'no field "Mach"'],
  [{ signal: AbortSignal.abort() }, 'aborted', 'cancelled'],
])('a bad solver or option is named', async (changes, code, message) => {
  const running = loop(box(4, 4), { solve, cells: [100], backend, ...changes } as LoopOptions);
  await expect(running).rejects.toMatchObject({ code, message: expect.stringContaining(message) });
});
