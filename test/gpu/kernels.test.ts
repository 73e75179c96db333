// Every kernel of the engine against its f64 twin.
import { describe, expect, test } from 'vitest';
import { listPending } from '../../src/cpu/backend.js';
import { scoreCollapse } from '../../src/cpu/collapse.js';
import { CpuBackend } from '../../src/cpu/cpu-backend.js';
import { Marker } from '../../src/cpu/mark.js';
import { measure } from '../../src/cpu/measure.js';
import { scoreSplit } from '../../src/cpu/split.js';
import { scoreSwap } from '../../src/cpu/swap.js';
import { NONE } from '../../src/cpu/topology.js';
import { COLLAPSE, SMOOTH, SPLIT, SWAP } from '../../src/cpu/vertices.js';
import { sortByColour } from '../../src/gpu/colouring.js';
import { GpuBackend } from '../../src/gpu/gpu-backend.js';
import { EDGES, PROPOSALS } from '../../src/gpu/layout.js';
import { measureOnDevice } from '../../src/gpu/measure.js';
import { Mirror } from '../../src/gpu/mirror.js';
import { Rounds, UNSURE } from '../../src/gpu/rounds.js';
import type { Session } from '../../src/gpu/session.js';
import { IntList } from '../../src/math/int-list.js';
import { box } from '../../src/mesh/box.js';
import { engineFor, withSession } from '../support/engine.js';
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
  plane: () =>
    engineFor(shaken(box(14, 14), 0.03), (x, y) => tensorOf([0.04 + 0.13 * x, 0.05 + 0.07 * y])),
  solid: () =>
    engineFor(shaken(box(6, 6, 6), 0.05), (x, y) =>
      tensorOf([0.1 + 0.25 * x, 0.12 + 0.2 * y, 0.2], ASKEW),
    ),
  'curved solid': () =>
    engineFor(quarterRing(5, 9, 5), (x, y, z) => 0.13 + 0.07 * x + 0.05 * y + 0.11 * z),
  surface: () => engineFor(sphere(7), (x, y, z) => 0.27 + 0.12 * x + 0.05 * y + 0.02 * z),
  'space-time, askew': () =>
    engineFor(
      mapped(shaken(box(3, 3, 3, 3), 0.1), (...point) => times(ASKEW_4, point)),
      (x, y, z, t) =>
        tensorOf([0.4 + 0.15 * x, 0.45 + 0.2 * y, 0.5 + 0.03 * z, 0.45 + 0.1 * t], ASKEW_4),
    ),
  'far, thin solid': () =>
    engineFor(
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
    ),
};
const ROOM = 8192;
const keyOf = (a: number, b: number) => `${Math.min(a, b)} ${Math.max(a, b)}`;
const unchanged = () => ({ placed: new IntList(), touched: new IntList(), made: new IntList() });

async function listOf(mirror: Mirror, counter: number, from: number, width: number) {
  const { session, buffers } = mirror;
  const count = await session.fetch(
    { buffer: buffers.tallies, from: counter, words: 1 },
    ([n]) => n,
  );
  return session.fetch({ buffer: buffers.lists, from, words: width * count }, (words) =>
    Array.from({ length: count }, (_, i) => [...words.subarray(width * i, width * (i + 1))]),
  );
}

/** The share of keys on which two maps differ. Rounding may tip a few near a threshold. */
function disagreement(found: Map<string, unknown>, wanted: Map<string, unknown>) {
  expect(wanted.size).toBeGreaterThan(10);
  const keys = [...new Set([...found.keys(), ...wanted.keys()])];
  return keys.filter((key) => found.get(key) !== wanted.get(key)).length / keys.length;
}

describe.each(Object.entries(CASES))('a %s', (_, make) => {
  const prepare = (session: Session, work: number) => {
    const engine = make();
    const active = new Int32Array(engine.work.vertices.count).map((_, v) => v);
    engine.work.vertices.isPoor.fill(1, 0, active.length / 2);
    const marker = new Marker(engine.work);
    marker.mark(work, engine.stages.explore, active);
    const marked = marker.ranks.flatMap(({ items, length }, rank) =>
      Array.from({ length: length / 2 }, (_, i) => [items[2 * i], items[2 * i + 1], rank]),
    );
    return {
      ...engine,
      rules: engine.stages.explore,
      active,
      marked,
      mirror: new Mirror(session, engine.work),
    };
  };

  describe.each(Object.entries({ collapse: COLLAPSE, split: SPLIT, swap: SWAP }))(
    '%s',
    (_, work) => {
      test('marks the same edges, with the same ranks', () =>
        withSession(async (session) => {
          const { mirror, active, rules, marked } = prepare(session, work);
          const batch = mirror.begin(unchanged(), active, 3 * ROOM);
          const values = { work, rules, edgeRoom: ROOM, stamp: 1, count: active.length };
          batch.run('activate', values);
          batch.run('mark', values);
          await batch.read(0, [{ buffer: mirror.buffers.tallies, from: 0, words: 1 }], () => null);
          const ranks = (edges: number[][]) =>
            new Map(edges.map(([a, b, rank]) => [keyOf(a, b), rank]));
          expect(
            disagreement(ranks(await listOf(mirror, EDGES, 0, 3)), ranks(marked)),
          ).toBeLessThan(0.01);
        }));

      test('scores alike, and selects a nearly maximal set of cavities that do not meet', () =>
        withSession(async (session) => {
          const { mirror, active, rules, marked, scorer, operator } = prepare(session, work);
          const rounds = new Rounds(mirror);
          const [lane] = rounds.lanes;
          lane.edgeRoom = ROOM;
          rounds.start(active, active.length, 1);
          rounds.submit(lane, work, rules, unchanged());
          await rounds.receive(lane);
          const results = Array.from({ length: rounds.results.length / 3 }, (_, i) => [
            ...rounds.results.items.subarray(3 * i, 3 * i + 3),
          ]);
          const unsure = new Set(
            results.filter(([, , point]) => point === UNSURE).map(([a, b]) => keyOf(a, b)),
          );
          expect(unsure.size).toBeLessThan(0.05 * marked.length);

          const verdicts = new Map<string, unknown>();
          for (const [a, b] of marked.filter(([a, b]) => !unsure.has(keyOf(a, b)))) {
            const [withoutA, withoutB] =
              work === COLLAPSE
                ? [scoreCollapse(scorer, rules, a, b), scoreCollapse(scorer, rules, b, a)]
                : [];
            if (work === COLLAPSE && Math.min(withoutA, withoutB) < Infinity)
              verdicts.set(keyOf(a, b), withoutA < withoutB ? b : a);
            if (work === SPLIT && scoreSplit(scorer, rules, a, b)) verdicts.set(keyOf(a, b), true);
            if (work === SWAP && scoreSwap(scorer, rules, a, b) !== NONE)
              verdicts.set(keyOf(a, b), true);
          }
          const proposals = await listOf(
            mirror,
            PROPOSALS,
            3 * lane.edgeRoom,
            mirror.layout.proposalWords,
          );
          const found = proposals.map(([a, b, point]) =>
            b === NONE ? [keyOf(a, point), point] : [keyOf(a, b), true],
          );
          expect(disagreement(new Map(found as [string, unknown][]), verdicts)).toBeLessThan(0.02);

          const cavityOf = ([a, b]: number[]) =>
            operator.cavity.gather(a, b) ? [...operator.cavity.simplices.view()] : [];
          const chosen = results.filter(([, , point]) => point !== UNSURE);
          const taken = chosen.flatMap(cavityOf);
          expect(new Set(taken).size).toBe(taken.length);
          expect(chosen.length + lane.waiting).toBe(proposals.length);
          const free = proposals.filter(
            (proposal) => !cavityOf(proposal).some((simplex) => taken.includes(simplex)),
          );
          expect(free.length).toBeLessThan(0.15 * proposals.length);
        }));
    },
  );

  test('smoothing moves one colour to the same places', () =>
    withSession(async (session) => {
      const [device, host, start] = [make(), make(), make()];
      const list = new IntList();
      listPending(host.work, SMOOTH, list);
      const { order, starts } = sortByColour(host.work, list.view());
      const chosen = [...order.subarray(starts[1], starts[2])].map((place) => list.items[place]);
      for (const { work } of [device, host]) {
        work.vertices.pending.fill(0);
        for (const v of chosen) work.vertices.pending[v] = SMOOTH;
      }
      const rules = { ...host.stages.explore, lift: 2, restingMove: Infinity };
      await new GpuBackend(session, device.operator).smooth(rules);
      expect(await new CpuBackend(host.operator).smooth(rules)).toBeGreaterThan(chosen.length / 2);
      const gapBetween = (one: typeof host, v: number) => {
        const [r, other] = [host, one].map(({ work }) => work.vertices.records);
        const { stride } = host.work.vertices;
        const gap = Float64Array.from(
          [0, 1, 2, 3],
          (k) => r[stride * v + k] - other[stride * v + k],
        );
        return host.work.arithmetic.lengthIn(r, v, gap);
      };
      expect(Math.max(...chosen.map((v) => gapBetween(start, v)))).toBeGreaterThan(0.05);
      expect(Math.max(...chosen.map((v) => gapBetween(device, v)))).toBeLessThan(0.005);
      expect(device.work.vertices.isPoor).toEqual(host.work.vertices.isPoor);
      expectValid(device.result());
    }));

  test('after patches alone, the mirror measures what the host does', () =>
    withSession(async (session) => {
      const { operator, work, stages, result } = make();
      const backend = new GpuBackend(session, operator);
      for (const stage of ['collapse', 'split', 'swap', 'smooth'] as const) {
        expect(await backend[stage](stages.explore)).toBeGreaterThan(0);
      }
      // A stale mirror would split edges that are not long, or miss ones that are.
      const rules = {
        ...stages.explore,
        splitAbove: 1.3,
        shortestAfterSplit: 0,
        tolerableDistortion: 1e6,
      };
      const near = new IntList();
      const long: number[][] = [];
      for (let a = 0; a < work.vertices.count; a++) {
        work.neighboursOf(a, near);
        for (const b of near.view())
          if (a < b && work.arithmetic.edgeLength(work.vertices.records, a, b) > 1.3)
            long.push([a, b]);
      }
      work.vertices.pending.fill(SPLIT);
      expect(Math.abs((await backend.split(rules)) - long.length)).toBeLessThanOrEqual(
        0.02 * long.length,
      );

      const lists = () => {
        const [lengths, qualities]: number[][] = [[], []];
        return {
          lengths,
          qualities,
          addLength: (x: number) => lengths.push(x),
          addQuality: (x: number) => qualities.push(x),
        };
      };
      const [found, wanted] = [lists(), lists()];
      await measureOnDevice(session, work, found);
      measure(work, wanted);
      for (const kind of ['lengths', 'qualities'] as const) {
        const [first, second] = [found, wanted].map((gauge) => gauge[kind].sort((a, b) => a - b));
        expect(first).toHaveLength(second.length);
        expect(Math.max(...first.map((value, i) => Math.abs(value - second[i])))).toBeLessThan(
          2e-3,
        );
      }
      expectValid(result());
    }));
});

test('what f32 cannot judge goes to the host, which adapts it all the same', () =>
  withSession(async (session) => {
    const input = mapped(shaken(box(4, 4, 4), 0.05), (x, y, z) => times(ASKEW, [x, y, 3e-7 * z]));
    const { operator, stages, result } = engineFor(input, () =>
      tensorOf([0.15, 0.15, 0.15 * 3e-7], ASKEW),
    );
    const backend = new GpuBackend(session, operator);
    expect(await backend.split(stages.explore)).toBeGreaterThan(100);
    expect(await backend.smooth(stages.explore)).toBeGreaterThan(50);
    expect(backend.deferred).toBeGreaterThan(150);
    expectValid(result());
  }));

test('a round uploads what has changed, not the mesh', () =>
  withSession(async (session) => {
    const { operator, work, stages, result } = engineFor(box(12, 12, 12), (x, y, z) =>
      x + y + z < 0.3 ? 0.05 : 0.11,
    );
    const backend = new GpuBackend(session, operator);
    await backend.collapse(stages.explore);
    const whole = session.traffic.bytesUp;
    work.vertices.pending.fill(SPLIT);
    expect(await backend.split(stages.explore)).toBeGreaterThan(10);
    expect(session.traffic.bytesUp - whole).toBeLessThan(whole / 10);
    expectValid(result());
  }));
