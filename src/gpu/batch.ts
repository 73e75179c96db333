import type { Kernel } from './kernels.js';
import { GROUP_SIZE, MOST_THREADS, type Receipt, type Session, type Span } from './session.js';
import { encodeSettings, SETTINGS_WORDS, type Arguments } from './settings.js';

interface Dispatch {
  kernel: Kernel;
  values: Arguments;
  /** The counter whose list it runs over; without one it runs over `values.count`. */
  counter?: number;
}

/** Kernels that go to the device in one submission, with one read-back at their end. */
export class Batch {
  private readonly dispatches: Dispatch[] = [];

  constructor(private readonly mirror: BatchTarget) {}

  /** One thread for each of `count` items, from `first` on. */
  run(kernel: Kernel, values: Arguments): void {
    const { first = 0, count = 0 } = values;
    for (let done = 0; done < count; done += MOST_THREADS) {
      const part = { first: first + done, count: Math.min(MOST_THREADS, count - done) };
      this.dispatches.push({ kernel, values: { ...values, ...part } });
    }
  }

  /** One thread for each item that earlier kernels have put in a list. */
  runOver(counter: number, kernel: Kernel, values: Arguments): void {
    this.dispatches.push({ kernel, values, counter });
  }

  /** `edges` is how many the last round has left in the list of edges. */
  submit(edges: number, spans: Span[]): Receipt {
    const { session } = this.mirror;
    const encoder = session.guarded(() => this.encode(edges));
    return session.submit(encoder, spans);
  }

  read<T>(edges: number, spans: Span[], use: (words: Int32Array) => T): Promise<T> {
    return this.submit(edges, spans)(use);
  }

  /** Submits with no read-back. */
  send(): void {
    this.mirror.session.device.queue.submit([this.encode(0).finish()]);
  }

  private encode(edges: number): GPUCommandEncoder {
    const { mirror, dispatches } = this;
    const { session, buffers } = mirror;
    const settings = new Int32Array(SETTINGS_WORDS * dispatches.length);
    dispatches.forEach(({ values }, i) => encodeSettings(values, settings, SETTINGS_WORDS * i));
    mirror.reserve('settings', settings.length);
    session.write(buffers.settings, 0, settings);
    const groups = Math.ceil(edges / GROUP_SIZE);
    session.write(buffers.tallies, 0, Int32Array.of(edges, groups, 1, 1, 0, 0, 1, 1, 0, 0));

    const encoder = session.device.createCommandEncoder();
    const group = mirror.bindGroup();
    let pass = session.beginPass(encoder);
    dispatches.forEach(({ kernel, values, counter }, i) => {
      if (counter !== undefined && counter !== dispatches[i - 1]?.counter) {
        // A buffer cannot size a dispatch that also writes to it.
        pass.end();
        encoder.copyBufferToBuffer(buffers.tallies, 4 * (counter + 1), mirror.indirect, 0, 12);
        pass = session.beginPass(encoder);
      }
      pass.setPipeline(mirror.pipeline(kernel));
      pass.setBindGroup(0, group, [4 * SETTINGS_WORDS * i]);
      if (counter !== undefined) pass.dispatchWorkgroupsIndirect(mirror.indirect, 0);
      else pass.dispatchWorkgroups(Math.ceil((values.count ?? 0) / GROUP_SIZE));
    });
    pass.end();
    session.traffic.dispatches += dispatches.length;
    return encoder;
  }
}

/** What a batch needs of the mirror that it runs on. */
interface BatchTarget {
  session: Session;
  buffers: Record<'settings' | 'tallies', GPUBuffer>;
  indirect: GPUBuffer;
  reserve(name: 'settings', words: number): void;
  bindGroup(): GPUBindGroup;
  pipeline(kernel: Kernel): GPUComputePipeline;
}
