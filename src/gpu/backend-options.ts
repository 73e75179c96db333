/**
 * Where a job computes.
 *
 * @example
 * await check(mesh, { metric: 0.1, backend: 'gpu', device });
 */
export interface BackendOptions {
  /**
   * `gpu` is WGSL on any adapter, software included, or an error. `auto`, the default, takes a
   * hardware adapter or a lent device, and otherwise the CPU.
   */
  backend?: 'auto' | 'gpu' | 'cpu';
  /** A device to borrow. It is left open, with none of the job's buffers on it. */
  device?: GPUDevice;
}

/**
 * The adapter that ran the kernels.
 *
 * @example
 * if (report.adapter?.software) console.log(`${report.adapter.name} is not a real GPU`);
 */
export interface AdapterDescription {
  name: string;
  software: boolean;
}
