import type { Backend } from '../cpu/backend.js';
import { CpuBackend } from '../cpu/cpu-backend.js';
import type { Operator } from '../cpu/operator.js';
import type { Rules } from '../cpu/rules.js';
import type { Compute } from '../gpu/compute-context.js';

/** The backend that a job has, which becomes the CPU's if the job's device fails it. */
export class Engine implements Backend {
  private readonly compute: Compute;
  private readonly cpu: CpuBackend;
  private gpu: Backend | null;
  private readonly beforeStage: () => Promise<void>;

  private constructor(
    compute: Compute,
    cpu: CpuBackend,
    gpu: Backend | null,
    beforeStage: () => Promise<void>,
  ) {
    this.beforeStage = beforeStage;
    this.compute = compute;
    this.cpu = cpu;
    this.gpu = gpu;
  }

  static async start(
    compute: Compute,
    operator: Operator,
    beforeStage: () => Promise<void>,
  ): Promise<Engine> {
    const gpu = await compute.run<Backend | null>(
      async (session) =>
        new (await import('../gpu/gpu-backend.js')).GpuBackend(session, operator).prepare(),
      () => null,
    );
    return new Engine(compute, new CpuBackend(operator), gpu, beforeStage);
  }

  reload(): void {
    this.gpu?.reload();
  }

  collapse(rules: Rules): Promise<number> {
    return this.stage('collapse', rules);
  }

  split(rules: Rules): Promise<number> {
    return this.stage('split', rules);
  }

  swap(rules: Rules): Promise<number> {
    return this.stage('swap', rules);
  }

  smooth(rules: Rules): Promise<number> {
    return this.stage('smooth', rules);
  }

  /** The host's mesh is whole between rounds, so the CPU can take over in mid-stage. */
  private async stage(name: Exclude<keyof Backend, 'reload'>, rules: Rules): Promise<number> {
    await this.beforeStage();
    return this.compute.run(
      () => (this.gpu ?? this.cpu)[name](rules),
      () => {
        // The device has taken work off the list that it never did.
        if (this.gpu) this.cpu.wakeAll();
        this.gpu = null;
        return this.cpu[name](rules);
      },
    );
  }
}
