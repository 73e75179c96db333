// A device that records what is compiled on it, and every error, even one that a job recovers from.

export interface Compiled {
  code: string;
  /** The library's modules are labelled with their files. */
  label: string;
  entryPoint: string | undefined;
}

export interface WatchedDevice {
  device: GPUDevice;
  compiled: Compiled[];
  errors: string[];
}

export async function openWatchedDevice(adapter: GPUAdapter): Promise<WatchedDevice> {
  const device = await adapter.requestDevice();
  const compiled: Compiled[] = [];
  const errors: string[] = [];
  const codeOfModule = new WeakMap<GPUShaderModule, string>();
  const record = ({ module, entryPoint }: GPUProgrammableStage): void => {
    compiled.push({ code: codeOfModule.get(module)!, label: module.label, entryPoint });
  };
  const own: GPUDevice = Object.getPrototypeOf(device);

  device.createShaderModule = (descriptor) => {
    const module = own.createShaderModule.call(device, descriptor);
    codeOfModule.set(module, descriptor.code);
    return module;
  };
  device.createComputePipeline = (descriptor) => {
    record(descriptor.compute);
    return own.createComputePipeline.call(device, descriptor);
  };
  device.createComputePipelineAsync = async (descriptor) => {
    record(descriptor.compute);
    try {
      return await own.createComputePipelineAsync.call(device, descriptor);
    } catch (error) {
      errors.push(`${descriptor.compute.entryPoint}: ${(error as Error).message}`);
      throw error;
    }
  };
  device.createRenderPipeline = (descriptor) => {
    record(descriptor.vertex);
    if (descriptor.fragment) record(descriptor.fragment);
    return own.createRenderPipeline.call(device, descriptor);
  };
  device.popErrorScope = async () => {
    const error = await own.popErrorScope.call(device);
    if (error) errors.push(error.message);
    return error;
  };
  device.addEventListener('uncapturederror', ({ error }) => errors.push(error.message));
  return { device, compiled, errors };
}
