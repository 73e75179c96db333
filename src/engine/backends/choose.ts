import type { Session } from '../../gpu/session.js';
import type { Backend, EngineJob } from './backend.js';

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
  const onHost = async (): Promise<Result> => {
    const { DeviceWanted, HostBackend, HostBackendWhileSmall } = await import('./host-backend.js');
    try {
      return await start(new HostBackendWhileSmall(job));
    } catch (error) {
      if (!(error instanceof DeviceWanted)) throw error;
      return context.run(onDevice, () => start(new HostBackend(job)));
    }
  };
  context.expectCells(job.expectedCells);
  return context.run(onDevice, onHost);
}
