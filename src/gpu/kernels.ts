import { ShaderStage } from './flags.js';
import type { Session, ShaderName } from './session.js';
import { SETTINGS_WORDS } from './settings.js';

/** What each kind of cell supplies to the kernels, which are the same for all. */
const PARTS = {
  inSpace: {
    layout: ['space-3', 'layout-3'],
    shapes: ['patches', 'shapes-3', 'sets-3'],
    descent: ['project', 'descent-3'],
  },
  inSpaceTime: {
    layout: ['space-4', 'layout-4'],
    shapes: ['shapes-4', 'sets-4'],
    descent: ['descent-4'],
  },
} satisfies Record<string, Record<string, ShaderName[]>>;

/** The file of each entry point. */
const FILES = {
  updateVertices: 'update',
  updateBalls: 'update',
  updateSimplices: 'update',
  activate: 'mark',
  mark: 'mark',
  collapse: 'collapse',
  split: 'split',
  swap: 'swap',
  claim: 'select',
  decide: 'select',
  collect: 'select',
  smoothen: 'smooth',
  measureEdges: 'measure',
  measureCells: 'measure',
  measureSigns: 'measure',
} satisfies Record<string, ShaderName>;

export type Kernel = keyof typeof FILES;

function sourcesOf(kernel: Kernel, width: number): ShaderName[] {
  const { layout, shapes, descent } = width < 5 ? PARTS.inSpace : PARTS.inSpaceTime;
  const file = FILES[kernel];
  const mirror: ShaderName[] = [...layout, 'position', 'bindings'];
  if (file === 'update') return [...mirror, file];
  const helpers: ShaderName[] = file === 'smooth' ? descent : file === 'measure' ? [] : ['cavity'];
  return [...mirror, 'measures', 'run', ...shapes, ...helpers, file];
}

/** Those that adaptation runs, the slowest to compile first. */
export const ENGINE_KERNELS: Kernel[] = [
  'smoothen',
  'swap',
  'collapse',
  'split',
  'mark',
  'claim',
  'decide',
  'collect',
  'activate',
  'updateVertices',
  'updateSimplices',
  'updateBalls',
];

/** The shaders' `override` constants, which specialise them for a mesh. */
export interface Specialisation {
  WIDTH: number;
  IS_SURFACE: number;
  HAS_CURVES: number;
  IS_WIDE: number;
}

/** The engine's pipelines, each compiled when first used. All share one layout. */
export class Kernels {
  readonly bindLayout: GPUBindGroupLayout;
  private readonly layout: GPUPipelineLayout;
  private readonly pipelines = new Map<string, GPUComputePipeline>();

  constructor(private readonly session: Session) {
    const { device } = session;
    const types = [...Array(2).fill('read-only-storage'), ...Array(6).fill('storage')];
    const uniform = { hasDynamicOffset: true, minBindingSize: 4 * SETTINGS_WORDS };
    const entries = [uniform, ...types.map((type) => ({ type }))].map((buffer, binding) => ({
      binding,
      buffer,
      visibility: ShaderStage.COMPUTE,
    }));
    this.bindLayout = device.createBindGroupLayout({ entries });
    this.layout = device.createPipelineLayout({ bindGroupLayouts: [this.bindLayout] });
  }

  get(kernel: Kernel, constants: Specialisation): GPUComputePipeline {
    const key = keyOf(kernel, constants);
    const pipeline =
      this.pipelines.get(key) ??
      this.session.device.createComputePipeline(this.describe(kernel, constants));
    this.pipelines.set(key, pipeline);
    return pipeline;
  }

  /** Compiles on the driver's own threads. A failure shows when the kernel is next asked for. */
  async prepare(kernels: Kernel[], constants: Specialisation): Promise<void> {
    const compile = async (kernel: Kernel): Promise<void> => {
      const key = keyOf(kernel, constants);
      const descriptor = this.describe(kernel, constants);
      this.pipelines.set(key, await this.session.device.createComputePipelineAsync(descriptor));
    };
    await Promise.allSettled(kernels.map(compile));
  }

  private describe(entryPoint: Kernel, constants: Specialisation): GPUComputePipelineDescriptor {
    const module = this.session.module(sourcesOf(entryPoint, constants.WIDTH));
    const compute = { module, entryPoint, constants: { ...constants } };
    return { label: entryPoint, layout: this.layout, compute };
  }
}

function keyOf(kernel: Kernel, constants: Specialisation): string {
  return [kernel, ...Object.values(constants)].join();
}
