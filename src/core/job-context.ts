import type { AdaptOptions } from '../engine/options.js';
import type { Mesh } from '../mesh/mesh.js';
import { CavitasError } from './error.js';

type Options = Omit<AdaptOptions, 'metric'>;

/** Where each stage starts and ends, as shares of a job's time. */
const SPANS: Record<'normal' | 'best', Record<string, [number, number]>> = {
  normal: { approach: [0, 0.65], explore: [0.65, 0.75], polish: [0.75, 0.9], repair: [0.9, 0.99] },
  best: { approach: [0, 0.25], explore: [0.25, 0.8], polish: [0.8, 0.95], repair: [0.95, 0.99] },
};
const OTHER_SPANS: Record<string, [number, number]> = {
  curve: [0, 0.99],
  refine: [0, 0.99],
  'coarse parts': [0, 0.05],
  parts: [0.05, 0.85],
  seams: [0.85, 0.99],
};
/** Between turns of the event loop, which let a signal arrive and a page repaint. */
const BREATH_MILLISECONDS = 50;
const SNAPSHOT_MILLISECONDS = 200;

/** Tells the caller how far a job has come, and hears when to stop. */
export class ProgressMeter {
  private readonly options: Options;
  private readonly predictedCells: number;
  private fraction = 0;
  private nextSnapshot = 0;
  private lastBreath = performance.now();

  constructor(options: Options, predictedCells: number) {
    this.options = options;
    this.predictedCells = Math.max(1, predictedCells);
  }

  report(stage: string, share: number, cells: number): void {
    const [from, to] = SPANS[this.options.effort ?? 'normal'][stage] ??
      OTHER_SPANS[stage] ?? [1, 1];
    const nearness = Math.min(cells / this.predictedCells, this.predictedCells / cells);
    const done = stage === 'approach' ? (share + nearness) / 2 : share;
    this.fraction = Math.max(this.fraction, from + (to - from) * done);
    this.options.onProgress?.({ fraction: this.fraction, stage, cells });
    if (stage !== 'done') this.throwIfAborted();
  }

  /** Copies take at most about a tenth of the job's time. */
  show(copy: () => Mesh): void {
    const { onSnapshot } = this.options;
    const started = performance.now();
    if (!onSnapshot || started < this.nextSnapshot) return;
    onSnapshot(copy());
    const now = performance.now();
    this.nextSnapshot = now + Math.max(SNAPSHOT_MILLISECONDS, 10 * (now - started));
  }

  async breathe(): Promise<void> {
    if (performance.now() - this.lastBreath > BREATH_MILLISECONDS) {
      await new Promise((resolve) => setTimeout(resolve));
      this.lastBreath = performance.now();
    }
    this.throwIfAborted();
  }

  throwIfAborted(): void {
    const { signal } = this.options;
    if (signal?.aborted)
      throw new CavitasError('aborted', 'the job was cancelled.', { cause: signal.reason });
  }
}
