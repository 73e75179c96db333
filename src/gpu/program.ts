import { GROUP_SIZE, UNIFORM, type Session, type ShaderName } from './session.js';

/** Threads in one submission: few enough that no driver takes a heavy kernel for hung. */
const BATCH = 1 << 18;

type Data = Int32Array | Uint32Array | Float32Array;

/** One kernel over a list of items, with buffers of its own. It starts with `dispatch.wgsl`. */
export class Program {
  private readonly pipeline: GPUComputePipeline;
  private readonly uniform: GPUBuffer;
  private readonly owned: GPUBuffer[] = [];

  constructor(
    private readonly session: Session,
    sources: ShaderName[],
    entryPoint: string,
    constants: Record<string, number> = {},
  ) {
    this.uniform = session.guarded(() => session.createBuffer('dispatch', 4, UNIFORM));
    const shaders: ShaderName[] = ['dispatch', ...sources];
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

  /** `bound` are the buffers that the kernel uses, by binding. */
  run(count: number, bound: Record<number, GPUBuffer>, numbers: number[] = []): void {
    const { session, pipeline, uniform } = this;
    const { device } = session;
    session.guarded(() => {
      const entries = Object.entries({ 0: uniform, ...bound }).map(([binding, buffer]) => ({
        binding: Number(binding),
        resource: { buffer },
      }));
      const group = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
      session.write(uniform, 2, Float32Array.from(numbers));
      for (let first = 0; first < count; first += BATCH) {
        const end = Math.min(count, first + BATCH);
        session.write(uniform, 0, Uint32Array.of(first, end));
        const encoder = device.createCommandEncoder();
        const pass = session.beginPass(encoder);
        pass.setPipeline(pipeline);
        pass.setBindGroup(0, group);
        pass.dispatchWorkgroups(Math.ceil((end - first) / GROUP_SIZE));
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
