import type { Backend } from '../cpu/backend.js';
import { CpuBackend } from '../cpu/cpu-backend.js';
import type { Operator } from '../cpu/operator.js';
import type { Rules } from '../cpu/rules.js';
import type { ComputeContext } from '../gpu/compute-context.js';
import type { Session } from '../gpu/session.js';

/** The backend that a job has, which becomes the CPU's if the job's device fails it. */
export class FallbackBackend implements Backend {
  private constructor(
    private readonly context: ComputeContext,
    private readonly cpu: CpuBackend,
    private gpu: Backend | null,
  ) {}

  static async start(context: ComputeContext, operator: Operator): Promise<FallbackBackend> {
    const prepare = async (session: Session): Promise<Backend> =>
      new (await import('../gpu/gpu-backend.js')).GpuBackend(session, operator).prepare();
    const gpu = await context.run<Backend | null>(prepare, () => null);
    return new FallbackBackend(context, new CpuBackend(operator), gpu);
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
    await this.context.yield();
    return this.context.run(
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
