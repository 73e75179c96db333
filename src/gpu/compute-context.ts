import { CavitasError } from '../core/error.js';
import { JOB_OPTIONS, JobContext, type Listeners } from '../core/job-context.js';
import type { OptionTable } from '../core/options.js';
import type { JobReport, Widths } from '../core/report.js';
import {
  acquireDevice,
  BACKEND_OPTIONS,
  type AcquiredDevice,
  type BackendOptions,
} from './device.js';
import type { Session } from './session.js';

export const COMPUTE_OPTIONS = { ...BACKEND_OPTIONS, ...JOB_OPTIONS };

/** The CPU adapts this many in about the second that a GPU takes to open and to compile its kernels. */
const LEAST_CELLS_FOR_DEVICE = 50_000;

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
  /** How many threads may share the job's work on the CPU, and those that have been started to. */
  mostThreads = 1;
  readonly helpers: { terminate(): void }[] = [];
  /** An object, so that the views from `withProgress` share it. */
  private readonly device = {
    options: {} as BackendOptions,
    opening: null as Promise<void> | null,
    acquired: null as AcquiredDevice | null,
    session: null as Session | null,
    /** The most that the job has said it has; null if it has not said. */
    cells: null as number | null,
    hasFailed: false,
  };

  /** Checks the options and runs a job. However that ends, nothing of it is left on the device. */
  static async using<Result>(
    table: OptionTable,
    options: BackendOptions & Listeners & { threads?: number },
    job: (context: ComputeContext) => Promise<Result>,
  ): Promise<Result> {
    const context = new ComputeContext(table, options);
    const { device } = context;
    context.throwIfAborted();
    device.options = options;
    if ('threads' in table) context.mostThreads = options.threads ?? 1;
    try {
      if (!context.isFreeToChoose) await context.openSession();
      return await job(context);
    } finally {
      for (const helper of context.helpers) helper.terminate();
      device.session?.dispose();
      device.acquired?.release();
    }
  }

  /** Whether the job may stay on the CPU though there is a device. */
  private get isFreeToChoose(): boolean {
    const { backend = 'auto', device } = this.device.options;
    return backend === 'auto' && !device;
  }

  /** Tells how many cells the job has, or will have. Too few do not repay opening a device. */
  expectCells(cells: number): void {
    this.device.cells = Math.max(cells, this.device.cells ?? 0);
  }

  /** The job's device, which under `auto` is opened now if the job is large enough. Null for the CPU. */
  async openSession(): Promise<Session | null> {
    const { device } = this;
    const open = async (): Promise<void> => {
      device.acquired = await acquireDevice(device.options);
      if (device.acquired)
        device.session = new (await import('./session.js')).Session(
          device.acquired.device,
          this.signal,
        );
    };
    const isSmall = this.isFreeToChoose && (device.cells ?? Infinity) < LEAST_CELLS_FOR_DEVICE;
    if (!isSmall) await (device.opening ??= open());
    return device.hasFailed ? null : device.session;
  }

  /** Runs a kernel, or its counterpart on the host. */
  async run<Result>(
    onDevice: (session: Session) => Promise<Result>,
    onHost: () => Result | Promise<Result>,
  ): Promise<Result> {
    const session = await this.openSession();
    if (!session) return onHost();
    const isDemanded = this.device.options.backend === 'gpu';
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
    const { acquired, session, options, hasFailed } = this.device;
    if (!session || !acquired) return report;
    const { rounds, colours } = session.widths;
    const hasWorked = session.traffic.dispatches > 0;
    if (options.backend === 'gpu' && !hasWorked)
      report.notes.push('no step of this job needed the device');
    return {
      ...report,
      backend: hasWorked && !hasFailed ? 'gpu' : 'cpu',
      adapter: acquired.adapter,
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
