import { BufferUsage } from '../../gpu/flags.js';
import type { Session } from '../../gpu/session.js';

/** Two for each pass, and a trial makes few. */
const MOST_TIMESTAMPS = 128;

/** Times the device's part of some work. */
export class Stopwatch {
  private readonly queries: GPUQuerySet | null = null;

  constructor(private readonly session: Session) {
    const { device } = session;
    if (!device.features.has('timestamp-query')) return;
    this.queries = session.guarded(() =>
      device.createQuerySet({ type: 'timestamp', count: MOST_TIMESTAMPS }),
    );
  }

  /** In seconds. Browsers round timestamps to 0.1 ms or so, which a sum over many runs evens out. */
  async time(work: () => Promise<unknown>): Promise<number> {
    const { session, queries } = this;
    const waited = session.waitSeconds;
    let count = 0;
    session.nextTimestamps =
      queries &&
      (() => ({
        querySet: queries,
        beginningOfPassWriteIndex: count++,
        endOfPassWriteIndex: count++,
      }));
    await work().finally(() => (session.nextTimestamps = null));
    return queries ? this.sumOfPasses(queries, count) : session.waitSeconds - waited;
  }

  dispose(): void {
    this.queries?.destroy();
  }

  private async sumOfPasses(queries: GPUQuerySet, count: number): Promise<number> {
    const { session } = this;
    const usage = BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC;
    const buffer = session.guarded(() => session.createBuffer('timestamps', 2 * count, usage));
    const encoder = session.device.createCommandEncoder();
    encoder.resolveQuerySet(queries, 0, count, buffer, 0);
    const stamps = await session.submit(encoder, [{ buffer, from: 0, words: 2 * count }])((words) =>
      new BigUint64Array(words.buffer).slice(),
    );
    session.destroy(buffer);
    let nanoseconds = 0;
    // A device may reset its counter, as when it changes its power state.
    for (let k = 0; k < count; k += 2)
      nanoseconds += Math.max(0, Number(stamps[k + 1] - stamps[k]));
    return nanoseconds / 1e9;
  }
}
