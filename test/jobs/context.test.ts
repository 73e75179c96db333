// What all jobs share: the base of the report, notes on unknown options, progress and cancelling.
import { describe, expect, test } from 'vitest';
import {
  adapt,
  adaptToLevelSet,
  box,
  buildMetric,
  check,
  curvatureMetric,
  curve,
  generate,
  project,
  refine,
  surrogateOfMesh,
} from '../../src/index.js';
import { withFields } from '../support/fields.js';

const SQUARE = withFields(box(4, 4), { ramp: (x) => x - 0.4 });
const OUTLINE = { ...box(4, 4), elements: box(4, 4).elements.slice(0, 1) };
const reportOf = async (job) => (await job).report;

const JOBS = {
  adapt: (options) => reportOf(adapt(SQUARE, { metric: 0.2, ...options })),
  adaptToLevelSet: (options) => reportOf(adaptToLevelSet(SQUARE, { field: 'ramp', ...options })),
  buildMetric: (options) => reportOf(buildMetric(SQUARE, { from: 'implied' }, options)),
  check: (options) => check(SQUARE, options),
  curve: (options) => reportOf(curve(SQUARE, { order: 2, ...options })),
  generate: (options) => reportOf(generate(OUTLINE, { metric: 0.2, ...options })),
  refine: (options) => reportOf(refine(SQUARE, options)),
};

describe.each(Object.entries(JOBS))('%s', (_, job) => {
  test('reports on the common base, and notes an unknown option', async () => {
    const report = await job({ backend: 'cpu', backedn: 'gpu' });
    expect(report).toMatchObject({ backend: 'cpu', adapter: null, traffic: null });
    expect(['converged', 'done']).toContain(report.status);
    expect(report.seconds).toBeGreaterThan(0);
    expect(report.notes.filter((note) => /"backedn".*"backend"/.test(note))).toHaveLength(1);
  });

  test('says gpu only if a kernel was dispatched', async () => {
    const { backend, traffic, notes } = await job({ backend: 'gpu' });
    const hasDispatched = traffic.dispatches > 0;
    expect(backend).toBe(hasDispatched ? 'gpu' : 'cpu');
    expect(notes.includes('no step of this job needed the device')).toBe(!hasDispatched);
  });

  test('is cancelled by its signal', async () => {
    await expect(job({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'aborted' });
  });

  test('refuses a bad option by its name', async () => {
    await expect(job({ backend: 'cuda' })).rejects.toThrow(/^backend must be one of auto, gpu/);
  });
});

test('refining flat walls needs no kernel, and adapting does', async () => {
  expect((await JOBS.refine({ backend: 'gpu' })).traffic.dispatches).toBe(0);
  expect((await JOBS.adapt({ backend: 'gpu' })).traffic.dispatches).toBeGreaterThan(0);
});

test('queries of a geometry note an unknown option too', async () => {
  const geometry = await surrogateOfMesh(box(1, 1, 1));
  for (const query of [project, curvatureMetric]) {
    const { report } = await query(geometry, [2, 0, 0], { face: [1] });
    expect(report.notes).toEqual([expect.stringMatching(/"face".*"faces"/)]);
  }
});
