import { cancellation } from './error.js';
import { checkOptions, opaque, type OptionTable } from './options.js';
import type { JobReport } from './report.js';

/**
 * How far a job has come.
 *
 * @example
 * await adapt(mesh, { metric, onProgress: ({ fraction }) => (bar.value = fraction) });
 */
export interface Progress {
  /** An estimate from 0 to 1 that never falls. */
  fraction: number;
  stage: string;
  cells: number;
}

/** A job that makes no mesh counts no cells. */
export type StageProgress = Omit<Progress, 'cells'> & { cells?: number };

export const JOB_OPTIONS = {
  signal: opaque<AbortSignal>('cancels the job, which then fails with the code aborted'),
  onProgress: opaque<(progress: Progress) => void>('is told how far the job has come'),
};

export interface Listeners {
  signal?: AbortSignal;
  onProgress?(progress: never): void;
}

/** How long a job may keep the event loop waiting, and with it a signal or a page's repaint. */
const YIELD_MILLISECONDS = 50;

/** What every job runs in: its checked options' notes, its cancellation, its progress and its clock. */
export class JobContext {
  readonly notes: string[];
  readonly signal?: AbortSignal;
  private readonly onProgress?: (progress: StageProgress) => void;
  private readonly started = performance.now();
  /** An object, so that the views from `withProgress` share it. */
  private readonly last = { yielded: this.started, progress: '' };

  constructor(table: OptionTable, options: Listeners) {
    this.notes = checkOptions(table, options);
    this.signal = options.signal;
    this.onProgress = options.onProgress as JobContext['onProgress'];
  }

  /** Tells the caller, and throws if the job is cancelled before it is done. */
  progress(stage: string, fraction: number, cells?: number): void {
    const progress = `${stage} ${fraction} ${cells}`;
    if (progress !== this.last.progress)
      this.onProgress?.({ fraction, stage, ...(cells !== undefined && { cells }) });
    this.last.progress = progress;
    if (stage !== 'done') this.throwIfAborted();
  }

  /** Now and then lets the event loop turn. Throws if the job is cancelled. */
  readonly yield = async (): Promise<void> => {
    if (performance.now() - this.last.yielded > YIELD_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.last.yielded = performance.now();
    }
    this.throwIfAborted();
  };

  /** Reports progress, and yields. */
  async step(stage: string, fraction: number, cells?: number): Promise<void> {
    this.progress(stage, fraction, cells);
    await this.yield();
  }

  throwIfAborted(): void {
    if (this.signal?.aborted) throw cancellation(this.signal.reason);
  }

  /** The same context for a part of the job, whose progress is restated; or with none, kept quiet. */
  withProgress(restate?: (progress: StageProgress) => StageProgress): this {
    const onProgress = restate && ((own: StageProgress) => this.onProgress?.(restate(own)));
    return Object.assign(Object.create(this), { onProgress });
  }

  /** The base of the job's report, as of now. */
  report<Status extends string>(status: Status, moreNotes: string[] = []): JobReport<Status> {
    const seconds = (performance.now() - this.started) / 1000;
    const notes = [...this.notes, ...moreNotes];
    return {
      status,
      backend: 'cpu',
      adapter: null,
      seconds,
      hostSeconds: seconds,
      traffic: null,
      notes,
    };
  }
}
