// A result depends neither on the number of threads, nor on the order in which they take their tasks.
import { isDeepStrictEqual } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { take } from '../../../src/engine/threads/board.js';
import { Helper } from '../../../src/engine/threads/helpers.js';
import { Team } from '../../../src/engine/threads/team.js';
import { adapt } from '../../../src/jobs/adapt/adapt.js';
import { box } from '../../../src/mesh/box.js';
import { expectValid } from '../../support/expect-valid.js';
import { annulus, layerRadii } from '../../support/faceted.js';
import { fieldOf } from '../../support/fields.js';
import { layer, quarterRing, randomStream, sphere } from '../../support/shapes.js';

afterEach(() => void vi.restoreAllMocks());

const sampled = (mesh, formula) => ({ ...fieldOf(mesh, 'nodes', formula), kind: 'symmetric' });

const JOBS = {
  'a sampled layer in a solid': () => {
    const mesh = box(6, 6, 12);
    return [mesh, { metric: sampled(mesh, layer(0.09, 0.004)) }];
  },
  'a function in the plane, from a far finer mesh': () => [
    box(170, 170),
    { metric: (x, y) => 0.003 + 0.02 * Math.abs(Math.hypot(x, y) - 0.6) },
  ],
  'curved walls, with gradation': () => [
    quarterRing(4, 10, 4),
    { metric: 0.09, tolerance: 0.0002, gradation: 1.2 },
  ],
  'a surface': () => [sphere(8), { metric: 0.027 }],
  'layers on a wall': () => [
    annulus(64, layerRadii(0.1, 1.3, 4)),
    { metric: [0.055, { from: 'wall', tags: [1], firstHeight: 1e-4 }] },
  ],
  'a count of cells from a solution': () => {
    const mesh = box(40, 40);
    const fields = { u: fieldOf(mesh, 'nodes', (x, y) => Math.tanh(20 * (x - y * y))) };
    return [{ ...mesh, fields }, { metric: { from: 'solution', field: 'u', cells: 35_000 } }];
  },
  'space-time': () => [box(2, 2, 2, 2), { metric: 0.17 }],
  'a limit on cells that curvature reaches': () => [
    quarterRing(4, 10, 4),
    { metric: 0.09, tolerance: 0.00002, maxElements: 33_000 },
  ],
};

/** The tasks of each batch one at a time, shuffled; and now and then the balls' pool runs out. */
function shuffleTasks(seed: number) {
  const [random, { run }] = [randomStream(seed), Team.prototype];
  const seen = { tasks: 0, stops: 0 };
  vi.spyOn(Team.prototype, 'run').mockImplementation(
    async function (name, settings, tasks, isShared) {
      const results = [];
      const keys = tasks.map(() => (isShared === false ? 0 : random()));
      for (const index of [...tasks.keys()].sort((a, b) => keys[a] - keys[b])) {
        const { pool, poolEnd } = this.mesh.topology;
        const isCramped = name === 'changeEdges' && random() < 0.3;
        const poolMargin = pool.length - poolEnd[0] - 8000 * random();
        const own = isCramped ? { ...settings, poolMargin } : settings;
        [results[index]] = await run.call(this, name, own, [tasks[index]]);
        seen.tasks++;
        seen.stops += +(isCramped && results[index].unfinished.length > 0);
      }
      return results;
    },
  );
  return seen;
}

/** Counts the tasks that come back from helpers. */
function watchHelpers(maySend?) {
  const { send } = Helper.prototype;
  const seen = { tasks: 0 };
  vi.spyOn(Helper.prototype, 'send').mockImplementation(function (batch) {
    const { onAnswer } = this;
    this.onAnswer = (answer) => {
      seen.tasks += answer.results?.length ?? 0;
      onAnswer(answer);
    };
    if (!maySend || maySend(this, batch)) send.call(this, batch);
  });
  return seen;
}

describe.each(Object.entries(JOBS))('%s', (name, make) => {
  test('is the same on one thread, on three, and with its tasks shuffled', async () => {
    const [input, given] = make();
    const options = { ...given, backend: 'cpu', keepMetric: 'metric' };
    const alone = await adapt(input, options);
    expect(alone.report.threads).toBe(1);
    expect(alone.report.status).toBe(options.maxElements ? 'limited' : 'converged');
    // The limit holds splits back, and a swap may still add a cell.
    expect(alone.report.cells).toBeLessThan(1.01 * (options.maxElements ?? Infinity));
    expectValid(alone.mesh);

    const helped = watchHelpers();
    const shared = await adapt(input, { ...options, threads: 3 });
    expect(shared.report.threads).toBeGreaterThan(1);
    expect(helped.tasks).toBeGreaterThan(0);
    const shuffled = shuffleTasks(name.length);
    const reordered = await adapt(input, options);
    expect(shuffled.stops).toBeGreaterThan(0);
    for (const { mesh, report } of [shared, reordered]) {
      expect(report.operations).toEqual(alone.report.operations);
      expect(report.conformity).toEqual(alone.report.conformity);
      expect(isDeepStrictEqual(mesh, alone.mesh)).toBe(true);
    }
  });
});

test('a small mesh starts no thread', async () => {
  const { report } = await adapt(box(4, 4), { metric: 0.02, threads: 8, backend: 'cpu' });
  expect(report.threads).toBe(1);
});

test.each([0, 1.5, 'all'])('%j threads are refused', async (threads) => {
  await expect(adapt(box(2, 2), { metric: 0.5, threads })).rejects.toMatchObject({
    code: 'invalid-option',
    message: expect.stringContaining('threads'),
  });
});

test('a helper that dies with a task fails the job, which does not hang', async () => {
  // A task is taken, and is never answered. Only a helper that has started could have taken one.
  const helped = watchHelpers((helper, batch) => {
    const hasTaken = helped.tasks > 0 && take(batch.board, batch.serial) >= 0;
    if (hasTaken) helper.terminate();
    return !hasTaken;
  });
  const job = adapt(box(4, 4, 4), { metric: 0.02, threads: 2, backend: 'cpu' });
  await expect(job).rejects.toThrow(/a thread failed/);
});

test('a job that is cancelled ends its helpers', async () => {
  const ended = vi.spyOn(Helper.prototype, 'terminate');
  const stop = new AbortController();
  const onProgress = ({ cells }) => cells > 50_000 && stop.abort();
  const options = { metric: 0.03, threads: 3, backend: 'cpu', signal: stop.signal, onProgress };
  await expect(adapt(box(4, 4, 4), options)).rejects.toMatchObject({ code: 'aborted' });
  expect(ended).toHaveBeenCalledTimes(2);
});
