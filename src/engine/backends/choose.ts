import type { Session } from '../../gpu/session.js';
import type { Backend, EngineJob } from './backend.js';
import { HostBackend } from './host-backend.js';

/**
 * Runs work on the job's device if it has one, and otherwise on the CPU. The job's own mesh is valid
 * at all times, so if the device fails, the work starts again from that.
 */
export function withBackend<Result>(
  job: EngineJob,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  let hasBegun = false;
  const start = async (backend: Backend): Promise<Result> => {
    // The metric may have changed since the mesh was given it.
    if (hasBegun) await backend.refresh();
    hasBegun = true;
    return work(backend);
  };
  const onDevice = async (session: Session): Promise<Result> =>
    (await import('./on-device.js')).runOnDevice(session, job, start);
  return job.context.run(onDevice, () => start(new HostBackend(job)));
}
