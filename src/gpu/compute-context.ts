import { CavitasError } from '../core/error.js';
import { JOB_OPTIONS, JobContext, type Listeners } from '../core/job-context.js';
import type { OptionTable } from '../core/options.js';
import type { AdapterDescription, JobReport, Widths } from '../core/report.js';
import { acquireDevice, BACKEND_OPTIONS, type BackendOptions } from './device.js';
import type { Session } from './session.js';

export const COMPUTE_OPTIONS = { ...BACKEND_OPTIONS, ...JOB_OPTIONS };

/** The host could not prove what the device has made. Even under `gpu`, the CPU then does the work. */
export class UnsoundResult extends CavitasError {
  constructor(message: string) {
    super('device-error', message);
  }
}

/** The context of a job with kernels. They run on its device, and under `auto` on the CPU once that fails. */
export class ComputeContext extends JobContext {
  /** Hears which stage of a pass the `cpu` backend begins, for a benchmark to time them. */
  onStage?: (stage: string) => void;
  /** An object, so that the views from `withProgress` share it. */
  private readonly device = {
    adapter: null as AdapterDescription | null,
    session: null as Session | null,
    isDemanded: false,
    hasFailed: false,
  };

  /** Checks the options and runs a job. However that ends, nothing of it is left on the device. */
  static async using<Result>(
    table: OptionTable,
    options: BackendOptions & Listeners,
    job: (context: ComputeContext) => Promise<Result>,
  ): Promise<Result> {
    const context = new ComputeContext(table, options);
    const { device } = context;
    context.throwIfAborted();
    const acquired = await acquireDevice(options);
    try {
      device.isDemanded = options.backend === 'gpu';
      if (acquired) {
        device.adapter = acquired.adapter;
        device.session = new (await import('./session.js')).Session(acquired.device);
      }
      return await job(context);
    } finally {
      device.session?.dispose();
      acquired?.release();
    }
  }

  /** Runs a kernel, or its counterpart on the host. */
  async run<Result>(
    onDevice: (session: Session) => Promise<Result>,
    onHost: () => Result | Promise<Result>,
  ): Promise<Result> {
    const { session, isDemanded, hasFailed } = this.device;
    if (!session || hasFailed) return onHost();
    try {
      return await onDevice(session);
    } catch (error) {
      const isDeviceFault = error instanceof CavitasError && error.code.startsWith('device-');
      if (!isDeviceFault || (isDemanded && !(error instanceof UnsoundResult))) throw error;
      this.notes.push(`finished on the CPU, because ${error.message}`);
      this.device.hasFailed = true;
      session.dispose();
      return onHost();
    }
  }

  override report<Status extends string>(status: Status, moreNotes?: string[]): JobReport<Status> {
    const report = super.report(status, moreNotes);
    const { adapter, session, isDemanded, hasFailed } = this.device;
    if (!session) return report;
    const { rounds, colours } = session.widths;
    const hasWorked = session.traffic.dispatches > 0;
    if (isDemanded && !hasWorked) report.notes.push('no step of this job needed the device');
    return {
      ...report,
      backend: hasWorked && !hasFailed ? 'gpu' : 'cpu',
      adapter,
      hostSeconds: report.seconds - session.waitSeconds,
      traffic: { ...session.traffic },
      ...(rounds.length > 0 && {
        widths: { rounds: spreadOf(rounds), colours: spreadOf(colours) },
      }),
    };
  }
}

function spreadOf(widths: number[]): Widths['rounds'] {
  const sorted = Uint32Array.from(widths).sort();
  return {
    count: sorted.length,
    median: sorted[sorted.length >> 1] ?? 0,
    most: sorted.at(-1) ?? 0,
  };
}
