import { SHADERS as ENGINE } from '../shaders/engine.generated.js';
import { SHADERS as PROGRAMS } from '../shaders/programs.generated.js';
import { SHADERS as SPACE_TIME } from '../shaders/space-time.generated.js';
import { GROUP_SIZE, UNIFORM, type Session } from './session.js';

const SHADERS = { ...ENGINE, ...SPACE_TIME, ...PROGRAMS };
export type ShaderName = keyof typeof SHADERS;

/**
 * Arithmetic operations in one submission, if every thread does its worst. Drivers reset a device
 * after two seconds, and a small integrated GPU at a tenth of its 400 GFLOPS takes 0.2 s for these.
 */
const OPERATIONS_A_SUBMISSION = 2 ** 33;
/** A light kernel is bound by memory, which its operations do not count. */
const THREADS_A_SUBMISSION = 1 << 18;
/** The size of `Dispatch` in `dispatch.wgsl`, and where its numbers start. */
const [DISPATCH_WORDS, NUMBERS] = [8, 4];

type Data = Int32Array | Uint32Array | Float32Array;

/** One kernel over a list of items, with buffers of its own. It starts with `dispatch.wgsl`. */
export class Program {
  private readonly pipeline: GPUComputePipeline;
  private readonly uniform: GPUBuffer;
  private readonly owned: GPUBuffer[] = [];
  private readonly groupSize: number;
  private readonly batch: number;

  /**
   * `operations` are the most that one thread does, whatever its item. A kernel with a workgroup
   * size of its own takes it from the override `GROUP_SIZE`.
   */
  constructor(
    private readonly session: Session,
    sources: ShaderName[],
    entryPoint: string,
    operations: number,
    constants: Record<string, number> = {},
  ) {
    this.groupSize = constants.GROUP_SIZE ?? GROUP_SIZE;
    const threads = Math.min(THREADS_A_SUBMISSION, OPERATIONS_A_SUBMISSION / operations);
    this.batch = this.groupSize * Math.max(1, Math.floor(threads / this.groupSize));
    this.uniform = session.guarded(() => session.createBuffer('dispatch', DISPATCH_WORDS, UNIFORM));
    const names: ShaderName[] = ['dispatch', ...sources];
    const shaders = Object.fromEntries(names.map((name) => [name, SHADERS[name]]));
    this.pipeline = session.guarded(() => session.pipeline(shaders, entryPoint, constants));
  }

  /** With these contents, or this many zero words. */
  buffer(label: string, contents: Data | number): GPUBuffer {
    const { session } = this;
    return session.guarded(() => {
      const isEmpty = typeof contents === 'number';
      const buffer = session.createBuffer(label, isEmpty ? contents : contents.length);
      if (!isEmpty) session.write(buffer, 0, contents);
      this.owned.push(buffer);
      return buffer;
    });
  }

  /** `bound` are the buffers that the kernel uses, by binding. It waits for no submission. */
  run(count: number, bound: Record<number, GPUBuffer>, numbers: number[] = []): void {
    const { session, pipeline, uniform, batch } = this;
    const { device } = session;
    session.guarded(() => {
      const entries = Object.entries({ 0: uniform, ...bound }).map(([binding, buffer]) => ({
        binding: Number(binding),
        resource: { buffer },
      }));
      const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
      session.write(uniform, NUMBERS, Float32Array.from(numbers));
      for (let first = 0; first < count; first += batch) {
        const end = Math.min(count, first + batch);
        session.write(uniform, 0, Uint32Array.of(first, end));
        const encoder = device.createCommandEncoder();
        const pass = session.beginPass(encoder);
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        pass.dispatchWorkgroups(Math.ceil((end - first) / this.groupSize));
        pass.end();
        device.queue.submit([encoder.finish()]);
        session.traffic.dispatches++;
      }
    });
  }

  floatsOf(buffer: GPUBuffer, words: number): Promise<Float64Array> {
    return this.session.fetch({ buffer, from: 0, words }, (held) =>
      Float64Array.from(new Float32Array(held.buffer)),
    );
  }

  dispose(): void {
    for (const buffer of [this.uniform, ...this.owned]) this.session.destroy(buffer);
  }
}
