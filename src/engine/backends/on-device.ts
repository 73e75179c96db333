import { fitsWhole } from '../../gpu/resident/allocation.js';
import { TooLarge, type Session } from '../../gpu/session.js';
import type { Backend, EngineJob } from './backend.js';
import { DeviceBackend } from './device-backend.js';

/** With the mesh on the device if it fits. If not, or if memory runs out, in ever smaller windows. */
export async function runOnDevice<Result>(
  session: Session,
  job: EngineJob,
  work: (backend: Backend) => Promise<Result>,
): Promise<Result> {
  const { mesh } = job.operator;
  let isWhole = fitsWhole(mesh, job.expectedCells, session);
  for (; ; isWhole = false) {
    try {
      if (!isWhole) {
        const { WindowBackend } = await import('./window-backend.js');
        return await work(new WindowBackend(session, job));
      }
      const backend = new DeviceBackend(session, job);
      await backend.load(mesh, job.expectedCells, job.operator.mostCells);
      return await work(backend);
    } catch (error) {
      if (!(error instanceof TooLarge && error.yieldsToLess)) throw error;
      const isSmaller = error.isOutOfMemory ? session.askForLess() : isWhole;
      if (!isSmaller) throw error;
      await session.startAnew();
      if (error.isOutOfMemory)
        job.context.notes.push('the device ran out of memory, so it took the mesh in windows');
    }
  }
}
