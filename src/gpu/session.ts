import { restDuring } from '#webgpu';
import { cancellation, CavitasError } from '../core/error.js';
import type { Traffic } from '../core/report.js';
import { figure } from '../core/words.js';
import { BufferUsage, MapMode } from './flags.js';
import { link } from './linker.js';

/** WGSL files by name. */
export type Sources = Record<string, string>;

/** A stretch of a buffer, in 32-bit words. */
export interface Span {
  buffer: GPUBuffer;
  from: number;
  words: number;
}

/** Submitted work. Waits for it, and hands `use` its words, one span after another, while mapped. */
export type Receipt = <T>(use: (words: Int32Array) => T | Promise<T>) => Promise<T>;

/** Dawn reuses its staging memory for writes this small, and allocates anew for large ones. */
const WORDS_A_WRITE = 1 << 16;

/** Staging memory is taken back only after a submission. */
const MOST_UNSENT_BYTES = 1 << 21;

export const GROUP_SIZE = 64;
/** WebGPU's default of 65,535 workgroups a dimension. */
export const MOST_THREADS = 65_535 * GROUP_SIZE;

export const UNIFORM = BufferUsage.UNIFORM | BufferUsage.COPY_DST;
const STORAGE = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

/** A mesh, or some part of its work, that does not fit the device. */
export class TooLarge extends CavitasError {
  /** `yieldsToLess` is whether a smaller piece of the mesh would fit. */
  constructor(
    cause: string,
    readonly yieldsToLess: boolean = true,
    readonly isOutOfMemory: boolean = false,
  ) {
    super('device-error', `${cause}, which is too much for this adapter. Use the cpu backend.`);
  }
}

const ERROR_FILTERS = ['out-of-memory', 'internal', 'validation'] as const;
/** After running out of memory, buffers are held to this share of the largest so far, down to the least. */
const [SMALLER, LEAST_WORDS] = [1 / 4, 1 << 14];
/** Spans of up to this many words in all are read through one buffer. */
const MOST_PACKED_WORDS = 1 << 20;

/** A larger buffer for reading is not kept for the next read. */
const MOST_IDLE_WORDS = 1 << 22;

/** One job's use of a device: it owns the buffers, counts the traffic, and names every failure. */
export class Session {
  readonly traffic: Traffic = { dispatches: 0, readBacks: 0, bytesUp: 0, bytesDown: 0 };
  /** Of each round of operations and each colour of smoothing that had any work. */
  readonly widths: Record<'rounds' | 'colours', number[]> = { rounds: [], colours: [] };
  waitSeconds = 0;
  /** While set, gives each pass the place for its timestamps. */
  nextTimestamps: ((stage: string) => GPUComputePassTimestampWrites) | null = null;
  private readonly buffers = new Set<GPUBuffer>();
  private readonly pipelines = new Map<string, GPUComputePipeline>();
  private readonly idleStaging: GPUBuffer[] = [];
  private unsentBytes = 0;
  private lossReason: string | null = null;
  /** Error scopes that were closed since the last read. */
  private verdicts: Promise<{ filter: GPUErrorFilter; error: GPUError | null } | null>[] = [];
  private wordLimit = Infinity;
  private largestWords = 0;

  /** A `signal` ends any wait for the device. */
  constructor(
    readonly device: GPUDevice,
    private readonly signal?: AbortSignal,
  ) {
    void device.lost.then(({ message, reason }) => (this.lossReason = message || reason));
  }

  /** The most words that one binding can hold. */
  get mostWords(): number {
    const { maxBufferSize, maxStorageBufferBindingSize } = this.device.limits;
    const bytes = Math.min(maxBufferSize, maxStorageBufferBindingSize, 4 * this.wordLimit);
    return Math.floor(bytes / 16) * 4;
  }

  /** Holds later buffers to much less than it has asked for. Returns false if no less would serve. */
  askForLess(): boolean {
    this.wordLimit = SMALLER * Math.min(this.largestWords, this.mostWords);
    return this.wordLimit >= LEAST_WORDS;
  }

  /** After a failure: frees every buffer, and forgets the errors that followed from it. */
  async startAnew(): Promise<void> {
    this.dispose();
    await Promise.all(this.verdicts.splice(0));
  }

  /** Runs calls to the device inside error scopes, so that a lent device hears nothing of them. */
  guarded<T>(calls: () => T): T {
    const { device } = this;
    for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
    try {
      return calls();
    } finally {
      for (const filter of ERROR_FILTERS.toReversed()) {
        const verdict = device.popErrorScope().then((error) => ({ filter, error }));
        this.verdicts.push(verdict.catch(() => null));
      }
    }
  }

  createBuffer(label: string, words: number, usage: number = STORAGE): GPUBuffer {
    if (words > this.mostWords) {
      const [needed, most] = [words, this.mostWords].map((n) => figure(n / 2 ** 18));
      throw new TooLarge(`the mesh's ${label} need ${needed} MiB, where a buffer binds ${most}`);
    }
    this.largestWords = Math.max(this.largestWords, words);
    const size = 4 * Math.max(64, words + (-words & 3));
    const buffer = this.device.createBuffer({ label, size, usage });
    this.buffers.add(buffer);
    return buffer;
  }

  /** The same buffer if it is large enough; otherwise an empty one, with room to grow. */
  fit(buffer: GPUBuffer, words: number): GPUBuffer {
    if (buffer.size >= 4 * words) return buffer;
    this.destroy(buffer);
    return this.createBuffer(buffer.label, this.withRoom(words), buffer.usage);
  }

  /** A new buffer like the old one. With `keeps` it starts with what that holds. */
  enlarge(old: GPUBuffer, words: number, keeps: boolean): GPUBuffer {
    const buffer = this.createBuffer(old.label, words, old.usage);
    if (!keeps) return buffer;
    const encoder = this.device.createCommandEncoder();
    encoder.copyBufferToBuffer(old, 0, buffer, 0, old.size);
    this.device.queue.submit([encoder.finish()]);
    return buffer;
  }

  write(buffer: GPUBuffer, toWord: number, data: Int32Array | Uint32Array | Float32Array): void {
    for (let at = 0; at < data.length; at += WORDS_A_WRITE) {
      const bytes = 4 * Math.min(WORDS_A_WRITE, data.length - at);
      const from = data.byteOffset + 4 * at;
      this.device.queue.writeBuffer(buffer, 4 * (toWord + at), data.buffer, from, bytes);
      if ((this.unsentBytes += bytes) < MOST_UNSENT_BYTES) continue;
      this.device.queue.submit([]);
      this.unsentBytes = 0;
    }
    this.traffic.bytesUp += data.byteLength;
  }

  /** The module is labelled with its files. */
  stageOf(
    sources: Sources,
    entryPoint: string,
    given: Record<string, number>,
  ): GPUProgrammableStage {
    const { code, constants } = link(Object.values(sources), entryPoint, given);
    const module = this.device.createShaderModule({ label: Object.keys(sources).join(), code });
    return { module, entryPoint, constants };
  }

  /** With a layout of its own. Compiling can take longer than running, so the job keeps it. */
  pipeline(
    sources: Sources,
    entryPoint: string,
    constants: Record<string, number> = {},
  ): GPUComputePipeline {
    const key = JSON.stringify([Object.keys(sources), entryPoint, constants]);
    if (!this.pipelines.has(key)) {
      const compute = this.stageOf(sources, entryPoint, constants);
      this.pipelines.set(key, this.device.createComputePipeline({ layout: 'auto', compute }));
    }
    return this.pipelines.get(key)!;
  }

  beginPass(encoder: GPUCommandEncoder, stage: string = 'other'): GPUComputePassEncoder {
    return encoder.beginComputePass({ timestampWrites: this.nextTimestamps?.(stage) });
  }

  /** Submits the commands, and a read-back of the spans. The host may work until it needs them. */
  submit(encoder: GPUCommandEncoder, spans: Span[]): Receipt {
    const receipt = this.copyForReading(encoder, [spans]);
    return (use) => receipt(([words]) => use(words));
  }

  /** One read-back, of spans that together may be larger than any buffer. */
  readApart<T>(
    encoder: GPUCommandEncoder,
    spans: Span[],
    use: (columns: Int32Array[]) => T | Promise<T>,
  ): Promise<T> {
    const groups = spans.map((span) => [span]);
    if (wordsIn(spans) > Math.min(MOST_PACKED_WORDS, this.mostWords))
      return this.copyForReading(encoder, groups)(use);
    return this.submit(
      encoder,
      spans,
    )((words) => {
      let at = 0;
      return use(spans.map((span) => words.subarray(at, (at += span.words))));
    });
  }

  /** The memory of destroyed buffers is given back only once the device has had a turn. */
  async reclaim(): Promise<void> {
    this.device.queue.submit([]);
    await this.wait(this.device.queue.onSubmittedWorkDone());
  }

  /** Reads what earlier commands have left. */
  fetch<T>(span: Span, use: (words: Int32Array) => T): Promise<T> {
    return this.submit(this.device.createCommandEncoder(), [span])(use);
  }

  destroy(buffer: GPUBuffer): void {
    buffer.destroy();
    this.buffers.delete(buffer);
  }

  dispose(): void {
    for (const buffer of this.buffers) this.destroy(buffer);
    this.idleStaging.length = 0;
  }

  /** Awaits the device, and turns whatever has gone wrong on it into a named error. */
  async wait<T>(work: Promise<T>): Promise<T> {
    const started = performance.now();
    const [outcome] = await Promise.allSettled([restDuring(this.unlessAborted(work))]);
    if (this.signal?.aborted) throw cancellation(this.signal.reason);
    const faults = (await Promise.all(this.verdicts.splice(0))).filter((one) => one?.error);
    const error = faults[0]?.error;
    // News of a loss can trail the failure that it caused.
    if (outcome.status === 'rejected') await new Promise((resolve) => setTimeout(resolve, 20));
    this.waitSeconds += (performance.now() - started) / 1000;
    if (this.lossReason !== null) {
      throw new CavitasError('device-lost', `the WebGPU device was lost: ${this.lossReason}`);
    }
    if (outcome.status === 'fulfilled' && !error) return outcome.value;
    // Whatever then uses a buffer that could not be made is invalid too.
    if (faults.some((one) => one?.filter === 'out-of-memory'))
      throw new TooLarge(
        `a buffer of ${Math.ceil(this.largestWords / 2 ** 18)} MiB ran it out of memory`,
        true,
        true,
      );
    const cause = error ?? (outcome as PromiseRejectedResult).reason;
    throw new CavitasError('device-error', `the WebGPU device failed: ${cause.message}`, { cause });
  }

  /** Copies each group of spans to a buffer of its own. They are mapped together, in one round trip. */
  private copyForReading(
    encoder: GPUCommandEncoder,
    groups: Span[][],
  ): <T>(use: (words: Int32Array[]) => T | Promise<T>) => Promise<T> {
    const sizes = groups.map(wordsIn);
    const stagings = this.guarded(() => {
      const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
      const targets = groups.map((spans, k) => {
        const idle = this.idleStaging.pop() ?? this.createBuffer('results', sizes[k], usage);
        const target = this.fit(idle, sizes[k]);
        let at = 0;
        for (const span of spans) {
          encoder.copyBufferToBuffer(span.buffer, 4 * span.from, target, 4 * at, 4 * span.words);
          at += span.words;
        }
        return target;
      });
      this.device.queue.submit([encoder.finish()]);
      return targets;
    });
    this.traffic.readBacks++;
    this.traffic.bytesDown += 4 * wordsIn(groups.flat());
    return async (use) => {
      await this.wait(
        Promise.all(stagings.map((one, k) => one.mapAsync(MapMode.READ, 0, 4 * sizes[k]))),
      );
      try {
        return await use(
          stagings.map((one, k) => new Int32Array(one.getMappedRange(0, 4 * sizes[k]))),
        );
      } finally {
        for (const staging of stagings) staging.unmap();
        for (const staging of stagings.reverse()) {
          if (staging.size > 4 * MOST_IDLE_WORDS) this.destroy(staging);
          else this.idleStaging.push(staging);
        }
      }
    };
  }

  private unlessAborted<T>(work: Promise<T>): Promise<T> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      signal?.addEventListener('abort', reject, { once: true });
      work.then(resolve, reject).finally(() => signal?.removeEventListener('abort', reject));
    });
  }

  private withRoom(words: number): number {
    return Math.max(words, Math.min(Math.ceil(1.3 * words), this.mostWords));
  }
}

function wordsIn(spans: Span[]): number {
  return spans.reduce((sum, span) => sum + span.words, 0);
}
