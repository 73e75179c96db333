import { CavitasError } from '../../core/error.js';

/**
 * How far a CAD job has come.
 *
 * @example
 * const onProgress = ({ stage, fraction }: CadProgress) => console.error(stage, fraction);
 */
export interface CadProgress {
  /** The set of stages may grow. */
  stage: 'load' | 'read' | 'build' | 'heal' | 'sample' | 'write';
  /** Of this stage, from 0 to 1. */
  fraction: number;
}

/**
 * What every CAD job takes. One call into OpenCascade cannot be interrupted, so a job stops at the
 * end of the step that it is in.
 *
 * @example
 * await buildSurrogate(model, { signal: AbortSignal.timeout(60_000), onProgress });
 */
export interface CadJobOptions {
  signal?: AbortSignal;
  onProgress?: (progress: CadProgress) => void;
}

/** How long a job may keep the event loop, and so an abort, waiting. */
const LONGEST_RUN_MS = 100;

/** Between the steps of a job: reports progress, lets events in, and stops if asked. */
export class Pacer {
  private resumedAt = performance.now();
  private last?: CadProgress;

  constructor(private readonly options: CadJobOptions) {}

  async step(stage: CadProgress['stage'], fraction: number): Promise<void> {
    const { signal, onProgress } = this.options;
    if (stage !== this.last?.stage || fraction !== this.last.fraction) {
      onProgress?.((this.last = { stage, fraction }));
    }
    if (performance.now() - this.resumedAt > LONGEST_RUN_MS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.resumedAt = performance.now();
    }
    if (signal?.aborted) {
      throw new CavitasError('aborted', 'The job was cancelled.', { cause: signal.reason });
    }
  }
}

export function checkPositive(option: string, value: number | undefined, most = Infinity): void {
  if (value === undefined || (typeof value === 'number' && value > 0 && value < most)) return;
  const limit = most < Infinity ? ` and below ${most}` : '';
  throw new CavitasError(
    'invalid-option',
    `${option} must be a number above 0${limit}, not ${value}.`,
  );
}
