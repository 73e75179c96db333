import { BufferUsage } from '../../gpu/flags.js';
import type { Session } from '../../gpu/session.js';
import { sumOf } from '../../math/numbers.js';

/** A query set holds at most 4,096 timestamps, and a pass takes two. */
const PASSES_PER_SET = 2048;

/** Times the device's part of some work. */
export class Stopwatch {
  private readonly querySets: GPUQuerySet[] = [];

  constructor(private readonly session: Session) {}

  /** In seconds. Browsers round timestamps to 0.1 ms or so, which a sum over many runs evens out. */
  async time(work: () => Promise<unknown>): Promise<number> {
    const { session } = this;
    const waited = session.waitSeconds;
    const { stageSeconds } = await this.timeStages(work);
    return stageSeconds ? sumOf(Object.values(stageSeconds), Number) : session.waitSeconds - waited;
  }

  /** Sums the compute passes of each stage. The sums are null without timestamp queries. */
  async timeStages<Result>(
    work: () => Promise<Result>,
  ): Promise<{ result: Result; stageSeconds: Record<string, number> | null }> {
    const { session } = this;
    if (!session.device.features.has('timestamp-query'))
      return { result: await work(), stageSeconds: null };
    const stageOfPass: string[] = [];
    session.nextTimestamps = (stage) => this.timestampsOf(stageOfPass.push(stage) - 1);
    const result = await work().finally(() => (session.nextTimestamps = null));

    const stageSeconds: Record<string, number> = {};
    for (const [set, querySet] of this.querySets.entries()) {
      const stages = stageOfPass.slice(set * PASSES_PER_SET, (set + 1) * PASSES_PER_SET);
      if (stages.length === 0) break;
      const stamps = await this.read(querySet, 2 * stages.length);
      stages.forEach((stage, pass) => {
        // A device may reset its counter, as when it changes its power state.
        const nanoseconds = Math.max(0, Number(stamps[2 * pass + 1] - stamps[2 * pass]));
        stageSeconds[stage] = (stageSeconds[stage] ?? 0) + nanoseconds / 1e9;
      });
    }
    return { result, stageSeconds };
  }

  dispose(): void {
    for (const querySet of this.querySets.splice(0)) querySet.destroy();
  }

  private timestampsOf(pass: number): GPUComputePassTimestampWrites {
    const { session, querySets } = this;
    const querySet = (querySets[Math.floor(pass / PASSES_PER_SET)] ??= session.guarded(() =>
      session.device.createQuerySet({ type: 'timestamp', count: 2 * PASSES_PER_SET }),
    ));
    const first = 2 * (pass % PASSES_PER_SET);
    return { querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 };
  }

  private async read(querySet: GPUQuerySet, count: number): Promise<BigUint64Array> {
    const { session } = this;
    const usage = BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC;
    const buffer = session.guarded(() => session.createBuffer('timestamps', 2 * count, usage));
    const encoder = session.device.createCommandEncoder();
    encoder.resolveQuerySet(querySet, 0, count, buffer, 0);
    const stamps = await session.submit(encoder, [{ buffer, from: 0, words: 2 * count }])((words) =>
      new BigUint64Array(words.buffer).slice(),
    );
    session.destroy(buffer);
    return stamps;
  }
}
