import { CavitasError } from '../core/error.js';
import type { AdapterDescription, BackendOptions } from './backend-options.js';
import { acquireDevice, type AcquiredDevice } from './device.js';
import type { Session, Traffic } from './session.js';

/** Where a job computes: on a device if it has one, and under `auto` on the CPU once that fails. */
export class Compute {
  /** Says why the job has left its device. */
  readonly notes: string[] = [];
  private acquired: AcquiredDevice | null = null;
  private session: Session | null = null;
  private mayFallBack = false;

  /** Runs a job, and leaves nothing of it on the device however it ends. */
  static async using<T>(
    options: BackendOptions,
    job: (compute: Compute) => Promise<T>,
  ): Promise<T> {
    const compute = new Compute();
    compute.mayFallBack = options.backend !== 'gpu';
    compute.acquired = await acquireDevice(options);
    try {
      if (compute.acquired) {
        const { Session } = await import('./session.js');
        compute.session = new Session(compute.acquired.device);
      }
      return await job(compute);
    } finally {
      compute.session?.dispose();
      compute.acquired?.release();
    }
  }

  get backend(): 'gpu' | 'cpu' {
    return this.session && this.notes.length === 0 ? 'gpu' : 'cpu';
  }

  get adapter(): AdapterDescription | null {
    return this.acquired?.adapter ?? null;
  }

  get traffic(): Traffic | null {
    return this.session && { ...this.session.traffic };
  }

  get waitSeconds(): number {
    return this.session?.waitSeconds ?? 0;
  }

  async run<T>(
    onDevice: (session: Session) => Promise<T>,
    onHost: () => T | Promise<T>,
  ): Promise<T> {
    if (!this.session || this.backend === 'cpu') return onHost();
    try {
      return await onDevice(this.session);
    } catch (error) {
      const isDevices = error instanceof CavitasError && error.code.startsWith('device-');
      if (!isDevices || !this.mayFallBack) throw error;
      this.notes.push(`finished on the CPU, because ${error.message}`);
      this.session.dispose();
      return onHost();
    }
  }
}
