import type { Step } from '../../cpu/steps.js';
import type { Session } from '../../gpu/session.js';
import type { Backend, EngineJob } from './backend.js';
import { HostBackend } from './host-backend.js';

/** Ends the CPU's work on a mesh that has grown large enough to repay a device. */
class DeviceWanted extends Error {}

/** A prediction leaves out curvature, so a job that seemed small may not be. */
class HostBackendWhileSmall extends HostBackend {
  override async run(steps: Step[]): Promise<number> {
    const { context } = this.job;
    context.expectCells(this.cellCount);
    if (await context.openSession()) throw new DeviceWanted();
    return super.run(steps);
  }
}

/**
 * Runs work on the job's device if it has one, and otherwise on the CPU. The job's own mesh is valid
 * at all times, so where one backend gives up, the next starts again from that.
 */
export async function withBackend<Result>(
  job: EngineJob,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const { context } = job;
  let hasBegun = false;
  const start = async (backend: Backend): Promise<Result> => {
    // The metric may have changed since the mesh was given it.
    if (hasBegun) await backend.refresh();
    hasBegun = true;
    return work(backend);
  };
  const onDevice = async (session: Session): Promise<Result> =>
    (await import('./on-device.js')).runOnDevice(session, job, start);
  context.expectCells(job.expectedCells);
  try {
    return await context.run(onDevice, () => start(new HostBackendWhileSmall(job)));
  } catch (error) {
    if (!(error instanceof DeviceWanted)) throw error;
    return context.run(onDevice, () => start(new HostBackend(job)));
  }
}
