import { ShaderStage } from './flags.js';
import type { Session, ShaderName } from './session.js';
import { SETTINGS_WORDS } from './settings.js';

const MESH: ShaderName[] = ['position', 'charts', 'bindings', 'measures', 'vertex-set'];
const CAVITIES: ShaderName[] = [...MESH, 'cavity'];

/** The files that make up each entry point. */
const SOURCES = {
  patchVertices: ['position', 'bindings', 'patch'],
  patchBalls: ['position', 'bindings', 'patch'],
  patchSimplices: ['position', 'bindings', 'patch'],
  activate: [...CAVITIES, 'mark'],
  mark: [...CAVITIES, 'mark'],
  collapse: [...CAVITIES, 'collapse'],
  split: [...CAVITIES, 'split'],
  swap: [...CAVITIES, 'swap'],
  claim: [...CAVITIES, 'select'],
  decide: [...CAVITIES, 'select'],
  collect: [...CAVITIES, 'select'],
  smoothen: [...MESH, 'project', 'smooth'],
  measureEdges: [...MESH, 'measure'],
  measureCells: [...MESH, 'measure'],
  measureSigns: [...MESH, 'measure'],
} satisfies Record<string, ShaderName[]>;

export type Kernel = keyof typeof SOURCES;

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
  private readonly session: Session;
  private readonly layout: GPUPipelineLayout;
  private readonly pipelines = new Map<string, GPUComputePipeline>();

  constructor(session: Session) {
    const { device } = session;
    const types: GPUBufferBindingType[] = [
      'read-only-storage',
      'read-only-storage',
      ...Array(6).fill('storage'),
    ];
    const uniform: GPUBufferBindingLayout = {
      hasDynamicOffset: true,
      minBindingSize: 4 * SETTINGS_WORDS,
    };
    const entries = [uniform, ...types.map((type) => ({ type }))].map((buffer, binding) => ({
      binding,
      buffer,
      visibility: ShaderStage.COMPUTE,
    }));
    this.session = session;
    this.bindLayout = device.createBindGroupLayout({ entries });
    this.layout = device.createPipelineLayout({ bindGroupLayouts: [this.bindLayout] });
  }

  get(entryPoint: Kernel, constants: Specialisation): GPUComputePipeline {
    const key = [entryPoint, ...Object.values(constants)].join();
    let pipeline = this.pipelines.get(key);
    if (!pipeline) {
      const module = this.session.module(SOURCES[entryPoint]);
      const compute = { module, entryPoint, constants: { ...constants } };
      pipeline = this.session.device.createComputePipeline({
        label: entryPoint,
        layout: this.layout,
        compute,
      });
      this.pipelines.set(key, pipeline);
    }
    return pipeline;
  }
}
