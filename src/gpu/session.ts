import { restDuring } from '#webgpu';
import { CavitasError } from '../core/error.js';
import type { Traffic } from '../core/report.js';
import { BufferUsage, MapMode } from './flags.js';
import { constantsUsedBy } from './overrides.js';
import { SHADERS } from '../shaders/sources.generated.js';

export type ShaderName = keyof typeof SHADERS;

/** A stretch of a buffer, in 32-bit words. */
export interface Span {
  buffer: GPUBuffer;
  from: number;
  words: number;
}

/** Submitted work. Waits for it, and hands `use` its words, one span after another, while mapped. */
export type Receipt = <T>(use: (words: Int32Array) => T) => Promise<T>;

/** Dawn reuses its staging memory for writes this small, and allocates anew for large ones. */
const WORDS_A_WRITE = 1 << 16;

/** Staging memory is taken back only after a submission. */
const MOST_UNSENT_BYTES = 1 << 21;

export const GROUP_SIZE = 64;
/** WebGPU's default of 65,535 workgroups a dimension. */
export const MOST_THREADS = 65_535 * GROUP_SIZE;

export const UNIFORM = BufferUsage.UNIFORM | BufferUsage.COPY_DST;
const STORAGE = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

/** One job's use of a device: it owns the buffers, counts the traffic, and names every failure. */
export class Session {
  readonly traffic: Traffic = { dispatches: 0, readBacks: 0, bytesUp: 0, bytesDown: 0 };
  waitSeconds = 0;
  /** While set, gives each pass the place for its timestamps. */
  nextTimestamps: (() => GPUComputePassTimestampWrites) | null = null;
  private readonly buffers = new Set<GPUBuffer>();
  private readonly modules = new Map<string, GPUShaderModule>();
  private readonly pipelines = new Map<string, GPUComputePipeline>();
  private readonly idleStaging: GPUBuffer[] = [];
  private unsentBytes = 0;
  private lossReason: string | null = null;
  /** Error scopes that were closed since the last read. */
  private verdicts: Promise<GPUError | null>[] = [];

  constructor(readonly device: GPUDevice) {
    void device.lost.then(({ message, reason }) => (this.lossReason = message || reason));
  }

  /** The most words that one binding can hold. */
  get mostWords(): number {
    const { maxBufferSize, maxStorageBufferBindingSize } = this.device.limits;
    return Math.floor(Math.min(maxBufferSize, maxStorageBufferBindingSize) / 16) * 4;
  }

  /** Runs calls to the device inside error scopes, so that a lent device hears nothing of them. */
  guarded<T>(calls: () => T): T {
    const { device } = this;
    device.pushErrorScope('out-of-memory');
    device.pushErrorScope('validation');
    try {
      return calls();
    } finally {
      for (let scope = 0; scope < 2; scope++)
        this.verdicts.push(device.popErrorScope().catch(() => null));
    }
  }

  createBuffer(label: string, words: number, usage: number = STORAGE): GPUBuffer {
    if (words > this.mostWords) {
      const [needed, most] = [words, this.mostWords].map((n) => Math.round(n / 2 ** 18));
      const message = `the mesh's ${label} need ${needed} MiB, but this adapter binds ${most} MiB a buffer. Use the cpu backend.`;
      throw new CavitasError('device-error', message);
    }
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

  /** Like `fit`, but the contents stay. */
  grow(old: GPUBuffer, words: number): GPUBuffer {
    if (old.size >= 4 * words) return old;
    const buffer = this.createBuffer(old.label, this.withRoom(words), old.usage);
    const encoder = this.device.createCommandEncoder();
    encoder.copyBufferToBuffer(old, 0, buffer, 0, old.size);
    this.device.queue.submit([encoder.finish()]);
    this.destroy(old);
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

  module(shaders: readonly ShaderName[]): GPUShaderModule {
    const label = shaders.join();
    if (!this.modules.has(label)) {
      const code = shaders.map((name) => SHADERS[name]).join('\n');
      this.modules.set(label, this.device.createShaderModule({ label, code }));
    }
    return this.modules.get(label)!;
  }

  /** With a layout of its own. Compiling can take longer than running, so the job keeps it. */
  pipeline(
    shaders: ShaderName[],
    entryPoint: string,
    constants: Record<string, number> = {},
  ): GPUComputePipeline {
    const key = JSON.stringify([shaders, entryPoint, constants]);
    if (!this.pipelines.has(key)) {
      const code = shaders.map((name) => SHADERS[name]).join('\n');
      const used = constantsUsedBy(code, entryPoint, constants);
      const compute = { module: this.module(shaders), entryPoint, constants: used };
      this.pipelines.set(key, this.device.createComputePipeline({ layout: 'auto', compute }));
    }
    return this.pipelines.get(key)!;
  }

  beginPass(encoder: GPUCommandEncoder): GPUComputePassEncoder {
    return encoder.beginComputePass({ timestampWrites: this.nextTimestamps?.() });
  }

  /** Submits the commands, and a read-back of the spans. The host may work until it needs them. */
  submit(encoder: GPUCommandEncoder, spans: Span[]): Receipt {
    const words = spans.reduce((sum, span) => sum + span.words, 0);
    const staging = this.guarded(() => {
      const usage = BufferUsage.MAP_READ | BufferUsage.COPY_DST;
      const idle = this.idleStaging.pop() ?? this.createBuffer('results', words, usage);
      const target = this.fit(idle, words);
      let at = 0;
      for (const span of spans) {
        encoder.copyBufferToBuffer(span.buffer, 4 * span.from, target, 4 * at, 4 * span.words);
        at += span.words;
      }
      this.device.queue.submit([encoder.finish()]);
      return target;
    });
    this.traffic.readBacks++;
    this.traffic.bytesDown += 4 * words;
    return async (use) => {
      await this.wait(staging.mapAsync(MapMode.READ, 0, 4 * words));
      try {
        return use(new Int32Array(staging.getMappedRange(0, 4 * words)));
      } finally {
        staging.unmap();
        this.idleStaging.push(staging);
      }
    };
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
  }

  /** Awaits the device, and turns whatever has gone wrong on it into a named error. */
  async wait<T>(work: Promise<T>): Promise<T> {
    const started = performance.now();
    const [outcome] = await Promise.allSettled([restDuring(work)]);
    const error = (await Promise.all(this.verdicts.splice(0))).find(Boolean);
    // News of a loss can trail the failure that it caused.
    if (outcome.status === 'rejected') await new Promise((resolve) => setTimeout(resolve, 20));
    this.waitSeconds += (performance.now() - started) / 1000;
    if (this.lossReason !== null) {
      throw new CavitasError('device-lost', `the WebGPU device was lost: ${this.lossReason}`);
    }
    if (outcome.status === 'fulfilled' && !error) return outcome.value;
    const cause = error ?? (outcome as PromiseRejectedResult).reason;
    throw new CavitasError('device-error', `the WebGPU device failed: ${cause.message}`, { cause });
  }

  private withRoom(words: number): number {
    return Math.max(words, Math.min(Math.ceil(1.3 * words), this.mostWords));
  }
}
