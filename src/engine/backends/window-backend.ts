import { listPending } from '../../cpu/pending.js';
import type { Step } from '../../cpu/steps.js';
import { ALL_WORK } from '../../cpu/vertices.js';
import { Window } from '../../cpu/window.js';
import { TooLarge, type Session } from '../../gpu/session.js';
import { IntList } from '../../math/int-list.js';
import type { EngineJob } from './backend.js';
import { DeviceBackend } from './device-backend.js';
import { HostBackend } from './host-backend.js';

/** A window's balls start at this share of a binding, so that its lists fit and its splits have room. */
const WINDOW_SHARE = 1 / 24;

/** For a mesh that the device cannot hold. The host keeps it, and each pass goes through it in windows. */
export class WindowBackend extends HostBackend {
  private readonly device: DeviceBackend;
  private readonly waiting = new IntList();

  constructor(
    private readonly session: Session,
    job: EngineJob,
  ) {
    super(job);
    this.device = new DeviceBackend(session, { ...job, periodic: null, interfaces: undefined });
  }

  override async run(given: Step[]): Promise<number> {
    const { mesh, waiting, session } = this;
    const isOnHost = ({ kind }: Step): boolean => kind === 'periodic' || kind === 'walls';
    let changes = await super.run(given.filter(isOnHost));
    const steps = given.filter((step) => !isOnHost(step));
    const wakes = steps.some(({ kind }) => kind === 'wake');
    if (wakes) this.setPending(ALL_WORK);
    listPending(mesh, ALL_WORK, waiting);
    let entries = WINDOW_SHARE * session.mostWords;
    for (let first = 0; first < waiting.length;) {
      const window = new Window(mesh, waiting.view().subarray(first), entries);
      try {
        changes += await this.runIn(window, steps);
        first += window.ownCount;
      } catch (error) {
        // After running out of memory the buffers are lost, and the job starts again.
        const mayFit = error instanceof TooLarge && error.yieldsToLess && !error.isOutOfMemory;
        if (!mayFit || window.ownCount === 1) throw error;
        entries /= 2;
      }
    }
    return changes;
  }

  override async refresh(): Promise<void> {
    await super.refresh();
    this.device.takeSource();
  }

  override async finish(): Promise<void> {
    await this.device.dispose();
  }

  private async runIn(window: Window, steps: Step[]): Promise<number> {
    const { device, job } = this;
    const cells = window.mesh.topology.cellCount;
    // Its neighbours may have removed all that it was for.
    if (cells === 0) return 0;
    await device.load(window.mesh, cells, job.operator.mostCells - this.cellCount + cells);
    const changes = await device.run(steps);
    const { mesh, ids } = await device.unload(window.mesh);
    window.paste(mesh, ids);
    return changes;
  }
}
