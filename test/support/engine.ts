// The engine's parts, put together without a schedule.
import { afterAll } from 'vitest';
import { Operator } from '../../src/cpu/operator.js';
import { JobContext } from '../../src/core/job-context.js';
import { DeviceBackend } from '../../src/engine/backends/device-backend.js';
import { load } from '../../src/engine/load.js';
import { stagesFor } from '../../src/engine/stages.js';
import { unload } from '../../src/engine/unload.js';
import { acquireDevice } from '../../src/gpu/device.js';
import { Session } from '../../src/gpu/session.js';
import { classifyOnFlats, classifyOnItself } from '../../src/kernel/classify/classification.js';
import { Projector } from '../../src/kernel/project/projector.js';
import { networkFromMesh } from '../../src/kernel/surrogate/from-facets/network-from-facets.js';
import { patchesOf } from '../../src/kernel/surrogate/patches.js';
import { backgroundOf } from '../../src/mesh/background.js';
import { findMeshFeatures } from '../../src/mesh/features/features.js';
import { skeletonOf } from '../../src/mesh/features/skeleton.js';
import { findStrata } from '../../src/mesh/features/strata.js';
import { mendMesh } from '../../src/mesh/mend/mend.js';
import type { Mesh } from '../../src/mesh/mesh.js';
import { graderFor, type Grading } from '../../src/metric/grading/grader.js';
import { Sizing } from '../../src/metric/grading/sizing.js';
import type { Metric } from '../../src/metric/metric.js';
import { metricSource } from '../../src/metric/source.js';
import { range } from './faceted.js';

export function featuresOf(input: Mesh, angle?: number) {
  const { mesh, neighbours } = backgroundOf(input, mendMesh(input));
  return findMeshFeatures(mesh, skeletonOf(mesh, neighbours), angle);
}

/** Points all over the charts of a mesh's rebuilt geometry. */
export function samplesOf(mesh: Mesh) {
  const patches = patchesOf(networkFromMesh(mesh));
  const projector = new Projector(patches);
  return range(patches.triangleCount).flatMap((patch) =>
    [1 / 2, 0, 0, 1 / 2, 1 / 2, 1 / 2, 1 / 3, 1 / 3].flatMap((u, k, all) => {
      if (k % 2) return [];
      projector.evaluate(patch, u, all[k + 1]);
      return [range(3).map((axis) => patches.anchors[3 * patch + axis] + projector.jet[axis])];
    }),
  );
}

export function engineFor(input: Mesh, metric: Metric, grading: Grading | null = null) {
  const mended = mendMesh(input);
  const background = backgroundOf(input, mended);
  const classification =
    input.dimension === 4
      ? classifyOnFlats(findStrata(background.mesh, background.neighbours))
      : classifyOnItself(featuresOf(input));
  const work = load(background.mesh, classification);
  const sizing = new Sizing(work, metricSource(metric, background), {}, graderFor(grading));
  const operator = new Operator(work, sizing);
  const result = () => {
    work.renumber();
    return unload(work, mended.mesh);
  };
  return {
    work,
    operator,
    sizing,
    stages: stagesFor(work.dimension),
    result,
  };
}

/** One for all of a file's tests, which then share its pipelines. */
let shared: ReturnType<typeof acquireDevice> | undefined;
afterAll(async () => (await shared)?.release());

/** A real adapter: having none fails the test, and so does any validation error on it. */
export async function withSession<T>(test: (session: Session) => Promise<T>): Promise<T> {
  const { device } = (await (shared ??= acquireDevice({ backend: 'gpu' })))!;
  const session = new Session(device);
  device.pushErrorScope('validation');
  const [outcome] = await Promise.allSettled([test(session)]);
  session.dispose();
  const error = await device.popErrorScope();
  if (outcome.status === 'rejected') throw outcome.reason;
  if (error) throw new Error(error.message);
  return outcome.value;
}

/** The engine's mesh, put on the device with room for about so many cells. */
export async function onDevice(
  session: Session,
  engine: ReturnType<typeof engineFor>,
  cells = 20_000,
) {
  const job = { ...engine, context: new JobContext({}, {}), periodic: null, expectedCells: cells };
  const backend = new DeviceBackend(session, job);
  await backend.load(engine.work, cells, Infinity);
  return backend;
}
