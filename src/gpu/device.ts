import { ADVICE, mayHaveHardware, openWebGpu } from '#webgpu';
import { CavitasError } from '../core/error.js';
import { checkOptions, option, type OptionsOf } from '../core/options.js';
import type { AdapterDescription } from '../core/report.js';
import { choice, wants } from '../core/schema.js';

export const BACKEND_OPTIONS = {
  backend: option(
    choice(['auto', 'gpu', 'cpu']),
    'gpu runs WGSL on any adapter, software included, or fails. auto takes a hardware GPU if there is one and the mesh is large enough to repay it, and otherwise the CPU',
    { default: 'auto', label: 'Backend' },
  ),
  device: option(
    wants<GPUDevice>(
      'a GPUDevice',
      (device) => !device || typeof (device as GPUDevice).createBuffer === 'function',
    ),
    "a device to borrow, which auto then takes. It is left open, with none of the job's buffers on it",
  ),
};

/**
 * Where a job computes.
 *
 * @example
 * await check(mesh, { metric: 0.1, backend: 'gpu', device });
 */
export type BackendOptions = OptionsOf<typeof BACKEND_OPTIONS>;

export interface AcquiredDevice {
  device: GPUDevice;
  adapter: AdapterDescription;
  /** Destroys the device, unless it was lent. */
  release(): void;
}

/** The device that a job should run on, or null for the CPU. It gets the `wanted` features on offer. */
export async function acquireDevice(
  options: BackendOptions,
  wanted: GPUFeatureName[] = [],
): Promise<AcquiredDevice | null> {
  const { backend = 'auto', device } = options;
  checkOptions(BACKEND_OPTIONS, { backend, device });

  if (backend === 'cpu') return null;
  if (device) return { device, adapter: describe(device.adapterInfo), release() {} };
  if (backend === 'auto' && !mayHaveHardware()) return null;
  try {
    const gpu = await openWebGpu();
    const adapter = await gpu.requestAdapter({ powerPreference: 'high-performance' });
    if (!adapter) throw new Error('no adapter was found');
    if (backend === 'auto' && describe(adapter.info).software) return null;
    return await open(adapter, wanted);
  } catch (cause) {
    if (backend === 'auto') return null;
    const reason = (cause as Error).message;
    throw new CavitasError('no-adapter', `the gpu backend needs WebGPU, but ${reason}. ${ADVICE}`, {
      cause,
    });
  }
}

async function open(adapter: GPUAdapter, wanted: GPUFeatureName[]): Promise<AcquiredDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    label: 'cavitas',
    requiredFeatures: wanted.filter((feature) => adapter.features.has(feature)),
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
  return { device, adapter: describe(adapter.info), release: () => device.destroy() };
}

/** Not every browser sets `isFallbackAdapter` for these. */
const SOFTWARE_NAME = /swiftshader|llvmpipe|lavapipe|software|basic render/i;

/** Browsers of 2024 give a device no `adapterInfo`, and most leave some of it blank. */
function describe(info: GPUAdapterInfo | undefined): AdapterDescription {
  const { vendor, architecture, device, description } = info ?? {};
  const maker = [vendor, architecture].filter(Boolean).join(' ');
  // Dawn's `description` names the driver, and its `device` the hardware.
  const model = device && !device.startsWith('0x') ? device.replace(/-+$/, '') : description;
  const software =
    info?.isFallbackAdapter || SOFTWARE_NAME.test(`${maker} ${device} ${description}`);
  return { name: model || maker || 'unnamed adapter', software };
}

/**
 * The WebGPU adapters on offer, first the one that the `gpu` backend takes. Empty without WebGPU.
 *
 * @example
 * const hasGpu = (await listAdapters()).some((adapter) => !adapter.software);
 */
export async function listAdapters(): Promise<AdapterDescription[]> {
  const gpu = await openWebGpu().catch(() => null);
  const requests: GPURequestAdapterOptions[] = [
    { powerPreference: 'high-performance' },
    { powerPreference: 'low-power' },
    { forceFallbackAdapter: true },
  ];
  const found = new Map<string, AdapterDescription>();
  for (const request of requests) {
    const adapter = await gpu?.requestAdapter(request).catch(() => null);
    if (adapter) found.set(describe(adapter.info).name, describe(adapter.info));
  }
  return [...found.values()];
}

/**
 * Opens the device that a job with these options would get, and says what it is; null for the CPU.
 *
 * @example
 * const takesGpu = (await probeBackend({ backend: 'auto' })) !== null;
 */
export async function probeBackend(options: BackendOptions): Promise<AdapterDescription | null> {
  const acquired = await acquireDevice(options);
  acquired?.release();
  return acquired?.adapter ?? null;
}
