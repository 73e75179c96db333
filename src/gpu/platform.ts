// What `#webgpu` is in a browser or a worker. platform.node.ts has the same exports.

export const ADVICE =
  'Use a browser with WebGPU, on a page served over HTTPS or from localhost, or the cpu backend.';

export async function openWebGpu(): Promise<GPU> {
  const gpu: GPU | undefined = globalThis.navigator?.gpu;
  if (!gpu) throw new Error('navigator.gpu is missing');
  return gpu;
}

export function mayHaveHardware(): boolean {
  return true;
}

/** A browser waits without spinning. */
export function restDuring<T>(work: Promise<T>): Promise<T> {
  return work;
}
