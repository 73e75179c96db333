// Every kernel of the engine against its f64 twin.
import { describe, expect, test, vi } from 'vitest';
import { CpuStages } from '../../src/cpu/cpu-stages.js';
import { EdgeWork } from '../../src/cpu/edge-work.js';
import { passOf } from '../../src/cpu/steps.js';
import { NONE } from '../../src/cpu/topology.js';
import { COLLAPSE, SMOOTH, SPLIT, SWAP } from '../../src/cpu/vertices.js';
import type { WorkMesh } from '../../src/cpu/work-mesh.js';
import { ConformityGauge } from '../../src/engine/measure/conformity.js';
import { runSchedule } from '../../src/engine/schedule.js';
import { readingsOf } from '../../src/gpu/resident/measure.js';
import { constantsOf, FLAG, PLAN, RANGE } from '../../src/gpu/resident/constants.js';
import type { DeviceMesh } from '../../src/gpu/resident/device-mesh.js';
import type { Session } from '../../src/gpu/session.js';
import { IntList } from '../../src/math/int-list.js';
import { box } from '../../src/mesh/box.js';
import { idealCount } from '../../src/metric/counting/ideal-count.js';
import { engineFor, onDevice, withSession } from '../support/engine.js';
import { expectValid } from '../support/expect-valid.js';
import {
  ASKEW,
  ASKEW_4,
  mapped,
  quarterRing,
  shaken,
  sphere,
  tensorOf,
  times,
  transposed,
} from '../support/shapes.js';

const THIN = 1e-4;
const CASES = {
  plane: [shaken(box(14, 14), 0.03), (x, y) => tensorOf([0.04 + 0.13 * x, 0.05 + 0.07 * y])],
  solid: [
    shaken(box(6, 6, 6), 0.05),
    (x, y) => tensorOf([0.1 + 0.25 * x, 0.12 + 0.2 * y, 0.2], ASKEW),
  ],
  'curved solid': [quarterRing(5, 9, 5), (x, y, z) => 0.13 + 0.07 * x + 0.05 * y + 0.11 * z],
  surface: [sphere(7), (x, y, z) => 0.27 + 0.12 * x + 0.05 * y + 0.02 * z],
  'space-time, askew': [
    mapped(shaken(box(3, 3, 3, 3), 0.1), (...point) => times(ASKEW_4, point)),
    (x, y, z, t) =>
      tensorOf([0.4 + 0.15 * x, 0.45 + 0.2 * y, 0.5 + 0.03 * z, 0.45 + 0.1 * t], ASKEW_4),
  ],
  'far, thin solid': [
    mapped(shaken(box(6, 6, 6), 0.05), (x, y, z) =>
      times(ASKEW, [x, y, THIN * z]).map((value) => value + 100),
    ),
    (...point) => {
      const [x, y] = times(
        transposed(ASKEW),
        point.slice(0, 3).map((value) => value - 100),
      );
      return tensorOf([0.1 + 0.25 * x, 0.12 + 0.2 * y, 0.2 * THIN], ASKEW);
    },
  ],
};
const { FATE, WON, REFUSED, RANK_BITS } = constantsOf(
  'proposal',
  'FATE',
  'WON',
  'REFUSED',
  'RANK_BITS',
);
const keyOf = (a: number, b: number) => `${Math.min(a, b)} ${Math.max(a, b)}`;
const rowsOf = (words: Int32Array, count: number, width: number) =>
  Array.from({ length: count }, (_, i) => [...words.subarray(width * i, width * (i + 1))]);
const wordsOf = (device: DeviceMesh, name: string, from: number, words: number) =>
  device.read([{ buffer: device.commands.buffers[name], from, words }], ([all]) => all.slice());

/** Each vertex's ball as the device has it, in rising order. */
async function ballsOf(device: DeviceMesh) {
  const pool = await wordsOf(device, 'pool', 0, device.room.pool);
  const width = device.codec.words.vertices;
  const rows = await wordsOf(device, 'vertices', 0, width * device.vertexCount);
  return rowsOf(rows, device.vertexCount, width).map((row) => {
    const [start, facts] = row.slice(device.dimension > 3 ? 14 : 10);
    return [...pool.slice(start, start + (facts >> 4)).sort()];
  });
}

function simplicesOf({ topology }: WorkMesh, nameOf = (vertex: number): unknown => vertex) {
  return Array.from({ length: topology.simplexSlots }, (_, s) => s)
    .filter((s) => topology.sizeOf(s) > 0)
    .map((s) => `${topology.cornersOf(s).map(nameOf)} ${topology.tags[s]} ${topology.roles[s]}`)
    .sort();
}

/** The largest ratio between two meshes' lengths of any edge, which the first gives. */
function metricGap(wanted: WorkMesh, found: WorkMesh) {
  const [ends, edge] = [new IntList(), new Float64Array(4)];
  let gap = 0;
  for (let a = 0; a < wanted.vertices.count; a++) {
    wanted.neighboursOf(a, ends);
    for (const b of ends.view()) {
      wanted.vertices.readOffset(a, b, edge);
      const [one, other] = [wanted, found].map(({ arithmetic, vertices }) =>
        arithmetic.lengthIn(vertices.records, a, edge),
      );
      gap = Math.max(gap, Math.abs(Math.log(one / other)));
    }
  }
  return gap;
}

/** The share of keys on which two maps differ. Rounding may tip a few near a threshold. */
function disagreement(found: Map<string, unknown>, wanted: Map<string, unknown>) {
  expect(wanted.size).toBeGreaterThan(10);
  const keys = [...new Set([...found.keys(), ...wanted.keys()])];
  return keys.filter((key) => found.get(key) !== wanted.get(key)).length / keys.length;
}

describe.each(Object.entries(CASES))('a %s', (name, [input, metric]) => {
  const make = () => engineFor(input, metric);

  describe.each(Object.entries({ collapse: COLLAPSE, split: SPLIT, swap: SWAP }))(
    '%s',
    (operation, work) => {
      /** Marks on both sides, and has the device score and select. */
      async function select(session: Session, settings: object = {}) {
        const engine = make();
        const rules = { ...engine.stages.explore, ...settings };
        const active = new Int32Array(engine.work.vertices.count).map((_, v) => v);
        engine.work.vertices.isPoor.fill(1, 0, active.length / 2);
        const backend = await onDevice(session, engine);
        const { mesh: device, stages } = backend;
        const marker = new EdgeWork(engine.operator);
        engine.work.vertices.marks.fill(1);
        marker.mark(work, rules, active);
        const marked = marker.ranks.flatMap(({ items, length }, rank) =>
          rowsOf(items, length / 2, 2).map((edge) => [...edge, rank]),
        );

        const marking = stages.mark(operation, rules, 0, PLAN.BEFORE_STAGE);
        const round = stages.select(operation, marking);
        const [count] = await wordsOf(device, 'control', device.counters.length + RANGE.EDGES, 1);
        const edges = rowsOf(await wordsOf(device, 'lists', round.itemsAt, 2 * count), count, 2);
        const width = stages.proposalWords(operation);
        const rows = rowsOf(
          await wordsOf(device, 'lists', round.proposalsAt, width * count),
          count,
          width,
        );
        const proposals = rows.filter((row) => row[FATE] !== REFUSED);
        const chosen = proposals.filter((row) => row[FATE] & WON);
        return { ...engine, backend, rules, marked, round, edges, proposals, chosen };
      }

      test('marks and scores alike, and selects a nearly maximal set of cavities that do not meet', () =>
        withSession(async (session) => {
          const { backend, rules, marked, edges, proposals, chosen, operator } =
            await select(session);
          const keysOf = (some: number[][]) => new Map(some.map(([a, b]) => [keyOf(a, b), true]));
          expect(disagreement(keysOf(edges), keysOf(marked))).toBeLessThan(0.01);
          expect(edges).toEqual(
            edges.toSorted((one, other) => one[0] - other[0] || one[1] - other[1]),
          );

          const { mesh: device } = backend;
          const flags = await device.download(() =>
            Array.from({ length: device.vertexCount }, (_, v) => device.codec.flagsOf(v)),
          );
          const isDeclined = ([a, b]: number[]) => flags[a] & flags[b] & (FLAG.DECLINED * work);
          expect(marked.filter(isDeclined).length).toBeLessThan(0.05 * marked.length);
          const verdicts = new Map<string, unknown>();
          const simd = operator.mesh.simdFor(rules);
          const trial = operator.mesh.vertices.count;
          for (const [a, b, rank] of marked.filter((edge) => !isDeclined(edge))) {
            const [withoutA, withoutB] =
              work === COLLAPSE ? [simd.scoreCollapse(a, b), simd.scoreCollapse(b, a)] : [];
            if (work === COLLAPSE && Math.min(withoutA, withoutB) < Infinity)
              verdicts.set(keyOf(a, b), `${rank} ${withoutA < withoutB ? b : a}`);
            if (work === SPLIT && simd.scoreSplit(a, b, trial)) verdicts.set(keyOf(a, b), rank);
            if (work === SWAP && simd.scoreSwap(a, b) !== NONE) verdicts.set(keyOf(a, b), rank);
          }
          const found = proposals
            .filter(([a, b, point]) => !isDeclined([a, b === NONE ? point : b]))
            .map(([a, b, point, fate]) =>
              b === NONE
                ? [keyOf(a, point), `${fate & RANK_BITS} ${point}`]
                : [keyOf(a, b), fate & RANK_BITS],
            );
          expect(disagreement(new Map(found as [string, unknown][]), verdicts)).toBeLessThan(0.02);

          const cavityOf = ([a, b]: number[]) =>
            operator.cavity.gather(a, b) ? [...operator.cavity.simplices.view()] : [];
          const taken = chosen.flatMap(cavityOf);
          expect(new Set(taken).size).toBe(taken.length);
          // A flip also keeps others from its vertices, and on a curved boundary a winner from its point.
          const { topology } = operator.mesh;
          const held = new Set<number>();
          if (work === SWAP && rules.valenceWeight > 0)
            taken.flatMap((simplex) => topology.cornersOf(simplex)).forEach((v) => held.add(v));
          if (work !== SPLIT && device.specialisation.hasCurves)
            chosen.forEach(([, , point]) => held.add(point));
          const isBlocked = (simplex: number) =>
            taken.includes(simplex) || topology.cornersOf(simplex).some((v) => held.has(v));
          const free = proposals.filter((proposal) => !cavityOf(proposal).some(isBlocked));
          expect(free.length).toBeLessThan(0.15 * proposals.length);
        }));

      if (work === SWAP && name === 'solid')
        test('with two choices, joins a shell to one of its two most central vertices', () =>
          withSession(async (session) => {
            const placesOfPoints = async (triesTwo: boolean) => {
              const anySwap = { triesTwo, leastGain: -1e3, harmlessDistortion: 1e3 };
              const { proposals, operator, work: host } = await select(session, anySwap);
              const [ring, offset] = [new IntList(), new Float64Array(4)];
              return proposals.flatMap(([a, b, point]) => {
                if (!operator.cavity.gather(a, b) || operator.cavity.carrier !== NONE) return [];
                operator.cavity.listVertices(a, b, ring);
                const gapOf = (vertex: number) => {
                  const sum = new Float64Array(4);
                  for (const other of ring.view()) {
                    host.vertices.readOffset(other, vertex, offset);
                    offset.forEach((x, k) => (sum[k] += x));
                  }
                  return host.arithmetic.lengthIn(host.vertices.records, a, sum);
                };
                return ring.view().filter((other) => gapOf(other) < 0.999 * gapOf(point)).length;
              });
            };
            expect(new Set(await placesOfPoints(true))).toEqual(new Set([0, 1]));
            expect(Math.max(...(await placesOfPoints(false)))).toBeGreaterThan(1);
          }));

      test('commits what the host would, and leaves every ball whole', () =>
        withSession(async (session) => {
          const { backend, round, chosen, operator, work: host } = await select(session);
          backend.stages.commit(round);
          await backend.mesh.read();
          const { mesh: found } = await backend.handover.download(host);
          expect(chosen.length).toBeGreaterThan(3);
          for (const [a, b, point] of chosen) {
            operator.cavity.gather(a, b);
            if (work !== SPLIT) expect(operator.joinTo(point, 'swaps')).toBe(true);
            else {
              operator.propose(a, b);
              operator.commitSplit(a, b);
            }
          }
          expect(simplicesOf(found)).toEqual(simplicesOf(host));
          expect(backend.cellCount).toBe(host.topology.cellCount);
          found.topology.linkBalls(found.vertices.count);
          const balls = await ballsOf(backend.mesh);
          expect(balls).toEqual(balls.map((_, vertex) => found.topology.ballOf(vertex)));
        }));
    },
  );

  test('smoothing moves vertices that are no neighbours to the same places', () =>
    withSession(async (session) => {
      const [device, host, start] = [make(), make(), make()];
      const [chosen, ends] = [[] as number[], new IntList()];
      for (let v = 0; v < host.work.vertices.count; v++) {
        host.work.neighboursOf(v, ends);
        if (!ends.view().some((other) => chosen.includes(other))) chosen.push(v);
      }
      for (const { work } of [device, host]) {
        work.vertices.pending.fill(0);
        for (const v of chosen) work.vertices.pending[v] = SMOOTH;
      }
      const rules = { ...host.stages.explore, lift: 2, restingMove: Infinity };
      const backend = await onDevice(session, device);
      await backend.run([{ kind: 'smooth', rules }]);
      const moved = await backend.snapshot();
      expect(new CpuStages(host.operator).smooth(rules)).toBeGreaterThan(chosen.length / 2);
      const gapTo = ({ vertices: { records: other } }: WorkMesh, v: number) => {
        const { stride, records } = host.work.vertices;
        const gap = Float64Array.from(
          [0, 1, 2, 3],
          (k) => records[stride * v + k] - other[stride * v + k],
        );
        return host.work.arithmetic.lengthIn(records, v, gap);
      };
      expect(Math.max(...chosen.map((v) => gapTo(start.work, v)))).toBeGreaterThan(0.05);
      expect(Math.max(...chosen.map((v) => gapTo(moved, v)))).toBeLessThan(0.005);
      expect(moved.vertices.isPoor).toEqual(host.work.vertices.isPoor);
      await backend.finish();
      expectValid(device.result());
    }));

  test('nearly every vertex gets a colour, and no two neighbours the same', () =>
    withSession(async (session) => {
      const engine = make();
      const backend = await onDevice(session, engine);
      await backend.run([{ kind: 'smooth', rules: engine.stages.explore }]);
      const { colours, count } = (await backend.snapshot()).vertices;
      const ends = new IntList();
      for (let v = 0; v < count; v++) {
        engine.work.neighboursOf(v, ends);
        if (colours[v] > 0)
          expect([...ends.view()].map((other) => colours[other])).not.toContain(colours[v]);
      }
      expect(colours.subarray(0, count).filter(Boolean).length).toBeGreaterThan(0.99 * count);
    }));

  test('after a pass, renumbering keeps the mesh, and the device measures what the host does', () =>
    withSession(async (session) => {
      const engine = make();
      const { work, operator } = engine;
      const backend = await onDevice(session, engine);
      await backend.run(passOf(engine.stages.explore, true));
      const byPlace = (mesh: WorkMesh) =>
        simplicesOf(mesh, (v) =>
          mesh.vertices.records.subarray(mesh.vertices.stride * v).slice(0, 2),
        );
      const before = await backend.snapshot();
      await backend.renumber();
      await backend.mesh.read();
      const after = await backend.snapshot();
      expect(byPlace(after)).toEqual(byPlace(before));
      expect(after.vertices.count).toBeLessThan(before.vertices.count);
      expect(after.topology.simplexSlots).toBe(byPlace(after).length);

      const [ideal, lengthOf] = [await backend.idealCount(), await backend.rankLengths()];
      await backend.finish();
      const [readings] = (await backend.readings(false)) ?? [null];
      expect(Math.min(...Object.values(operator.counts))).toBeGreaterThan(0);
      expect(ideal / idealCount(work)).toBeCloseTo(1, 2);
      const wanted = ConformityGauge.of(work);
      const found = ConformityGauge.from([readings ?? (await measuredAnew(session, engine))]);
      expect(found.edges).toBe(wanted.edges);
      for (const figure of ['lmin', 'lmax', 'qmin', 'qmean'] as const)
        expect(Math.abs(found[figure] - wanted[figure])).toBeLessThan(2e-3);
      for (const kind of ['lengths', 'qualities'] as const)
        found[kind].counts.forEach((count, bin) =>
          expect(Math.abs(count - wanted[kind].counts[bin])).toBeLessThanOrEqual(2 + count / 200),
        );
      expect(Math.abs(lengthOf(0, false) - wanted.lmax)).toBeLessThan(0.005);
      expect(Math.abs(lengthOf(0, true) - wanted.lmin)).toBeLessThan(0.005);
      expectValid(engine.result());
    }));

  test('limits the metric alike', () =>
    withSession(async (session) => {
      const [device, host, start] = [make(), make(), make()];
      const backend = await onDevice(session, device);
      const step = { regrades: false, longestWallEdge: Infinity, finer: 1.1, coarser: 1.1 };
      const { heldBack } = await backend.stepMetric(step);
      expect(heldBack).toBeCloseTo(host.sizing.limit(1.1, 1.1) / host.work.vertices.count, 2);
      expect(metricGap(host.work, start.work)).toBeGreaterThan(0.1);
      expect(metricGap(host.work, await backend.snapshot())).toBeLessThan(0.005);
      backend.release();
      expect(metricGap(start.work, await backend.snapshot())).toBeLessThan(0.005);
    }));

  test('interpolates a field at new and moved vertices as the host does', () =>
    withSession(async (session) => {
      const { dimension, coordinates } = input;
      const values = rowsOf(coordinates, coordinates.length / dimension, dimension).flatMap(
        ([x, y, z = 0, t = 0]) => metric(x, y, z, t),
      );
      const components = (values.length * dimension) / coordinates.length;
      const kind = components > 1 ? 'symmetric' : 'scalar';
      const engine = engineFor(input, {
        at: 'nodes',
        kind,
        components,
        values: Float64Array.from(values),
      });
      const { source } = engine.sizing;
      const backend = await onDevice(session, engine);
      const sampling = vi.spyOn(source, 'atPoint');
      await backend.run(passOf(engine.stages.explore));
      const byHost = sampling.mock.calls.length;
      await backend.finish();
      const found = engine.work.emptyLike(0, 0);
      found.vertices.records = engine.work.vertices.records.slice();
      engine.sizing.refresh();
      expect(metricGap(engine.work, found)).toBeLessThan(0.01);
      expect(byHost).toBeLessThan(0.2 * engine.operator.counts.moves);
    }));
});

async function measuredAnew(session: Session, engine: ReturnType<typeof engineFor>) {
  return readingsOf((await onDevice(session, engine)).mesh);
}

test.each([
  ['plane', box(30, 30), [0.002, 0.01]],
  ['solid', box(10, 10, 10), [0.004, 0.03, 0.01]],
])('grading spreads a fine spot over a %s as the host does', (_, input, sizes) =>
  withSession(async (session) => {
    const metric = (x: number, y: number, z: number) =>
      x + y + z === 0 ? tensorOf(sizes, sizes.length > 2 ? ASKEW : undefined) : 0.5;
    const make = () => engineFor(input, metric, { ratio: 1.3, isWhole: true, patchMetrics: null });
    const [device, host, start] = [make(), make(), make()];
    const backend = await onDevice(session, device);
    await backend.regrade();
    host.sizing.regrade();
    expect(metricGap(host.work, start.work)).toBeGreaterThan(2);
    // Each passes on only changes of over 2 percent.
    expect(metricGap(host.work, await backend.snapshot())).toBeLessThan(0.06);
  }),
);

test('what f32 cannot judge goes to the host, which adapts it all the same', () =>
  withSession(async (session) => {
    const input = mapped(shaken(box(4, 4, 4), 0.05), (x, y, z) => times(ASKEW, [x, y, 3e-7 * z]));
    const engine = engineFor(input, () => tensorOf([0.15, 0.15, 0.15 * 3e-7], ASKEW));
    const rules = engine.stages.explore;
    const backend = await onDevice(session, engine);
    const { counts } = backend.visits.local.operator;
    expect(await backend.run([{ kind: 'split', rules }])).toBeGreaterThan(100);
    expect(counts.splits).toBeGreaterThan(100);
    expect(await backend.run([{ kind: 'smooth', rules }])).toBeGreaterThan(50);
    expect(counts.moves).toBeGreaterThan(50);
    await backend.finish();
    expectValid(engine.result());
  }));

test('a pass takes one read-back, and moves none of the mesh', () =>
  withSession(async (session) => {
    const engine = engineFor(box(24, 24, 24), 0.035);
    const backend = await onDevice(session, engine, 300_000);
    const before = { ...session.traffic };
    expect(await backend.run(passOf(engine.stages.polish))).toBeGreaterThan(20_000);
    const { readBacks, bytesUp, bytesDown } = session.traffic;
    expect(readBacks - before.readBacks).toBe(1);
    expect(bytesUp - before.bytesUp + bytesDown - before.bytesDown).toBeLessThan(
      before.bytesUp / 10,
    );
  }));

test.each([
  ['plane', box(4, 4), 0.006],
  ['solid', box(2, 2, 2), 0.05],
])(
  'a %s that outgrows its buffers in the middle of a pass goes on in larger ones',
  (_, input, size) =>
    withSession(async (session) => {
      const engine = engineFor(input, size);
      const backend = await onDevice(session, engine, 0);
      const { simplices } = backend.mesh.room;
      await runSchedule({ backend, hasSeeds: false, checkpoint() {} }, {});
      expect(backend.mesh.room.simplices).toBeGreaterThan(3 * simplices);
      await backend.finish();
      const { unit, qmean } = ConformityGauge.from(await backend.readings(false));
      expect(unit).toBeGreaterThan(98);
      expect(qmean).toBeGreaterThan(0.87);
      expectValid(engine.result());
    }),
);
