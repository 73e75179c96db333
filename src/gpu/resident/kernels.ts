import type { Space } from '../../mesh/simplices.js';
import { SHADERS } from '../../shaders/engine.generated.js';
import type { SHADERS as SPACE_TIME } from '../../shaders/space-time.generated.js';
import { ShaderStage } from '../flags.js';
import { link } from '../linker.js';
import type { Session, Sources } from '../session.js';

type ShaderName = keyof typeof SHADERS | keyof typeof SPACE_TIME;

/** WebGPU's default alignment of a uniform's offset, 256 bytes. */
export const SETTINGS_WORDS = 64;

/** What each kind of cell supplies to the kernels, which are the same for all. */
const PARTS = {
  inSpace: {
    layout: ['space-3', 'layout-3'],
    shapes: ['patches', 'shapes-3', 'sets-3'],
    boundary: ['project', 'proposal', 'boundary-3'],
    descent: ['descent-3'],
  },
  inSpaceTime: {
    layout: ['space-4', 'layout-4'],
    shapes: ['shapes-4', 'sets-4'],
    boundary: ['proposal', 'boundary-4'],
    descent: ['descent-4'],
  },
} satisfies Record<string, Record<string, ShaderName[]>>;

export type Kernel =
  | 'smoothen'
  | 'swap'
  | 'collapse'
  | 'split'
  | 'grade'
  | 'interpolate'
  | 'measure'
  | 'limit'
  | 'retarget'
  | 'follow'
  | 'mark'
  | 'rewrite'
  | 'contest'
  | 'renumber'
  | 'colour'
  | 'link'
  | 'excerpt'
  | 'pending'
  | 'plan'
  | 'sumBlocks'
  | 'sumTotals'
  | 'copyRows'
  | 'wakeMisfits'
  | 'sampleCells'
  | 'trial';

/** The files of each entry point. Those that take longest to compile come first. */
function sourcesFor(space: Space): Record<Kernel, ShaderName[]> {
  const { layout, shapes, boundary, descent } =
    space === 'spacetime' ? PARTS.inSpaceTime : PARTS.inSpace;
  const control: ShaderName[] = ['settings', 'control'];
  const mesh: ShaderName[] = [...control, ...layout, 'position', 'bindings'];
  const measures: ShaderName[] = [...mesh, 'measures', 'run', ...shapes];
  const scoring: ShaderName[] = [...measures, ...boundary, 'cavity'];
  return {
    smoothen: [...measures, ...boundary, ...descent, 'smooth'],
    swap: [...scoring, 'swap'],
    collapse: [...scoring, 'collapse'],
    split: [...scoring, 'split'],
    grade: [...measures, 'axes', 'sizes', 'grade'],
    interpolate: [...mesh, 'axes', 'sizes', 'sample'],
    measure: [...measures, 'measure'],
    limit: [...measures, 'axes', 'sizes', 'limit'],
    retarget: [...mesh, 'axes', 'sizes', 'retarget'],
    follow: [...measures, ...boundary, 'follow'],
    mark: [...measures, 'proposal', 'mark'],
    rewrite: [...mesh, 'proposal', 'commit'],
    contest: [...mesh, 'proposal', 'select'],
    renumber: [...mesh, 'renumber'],
    colour: [...mesh, 'colour'],
    link: [...mesh, 'link'],
    excerpt: [...measures, 'excerpt'],
    pending: [...mesh, 'pending'],
    plan: [...control, 'plan'],
    sumBlocks: [...control, 'scan'],
    sumTotals: [...control, 'scan'],
    copyRows: ['settings', 'rows'],
    wakeMisfits: [...measures, 'measure'],
    sampleCells: [...measures, 'measure'],
    trial: [...measures, 'measure', 'trials'],
  };
}

/** What the kernels are compiled for. */
export interface Specialisation {
  space: Space;
  hasCurves: boolean;
  hasGrading: boolean;
  /** Whether the low words of positions count. */
  isWide: boolean;
}

/** Those that build the balls of a mesh. */
export const LINKING: Kernel[] = ['link', 'plan', 'sumBlocks', 'sumTotals'];

/** Those that an adaptation is sure to run. The others are compiled if their turn comes. */
export function engineKernels(
  { space, hasCurves, hasGrading }: Specialisation,
  interpolates: boolean,
): Kernel[] {
  const isWanted = {
    wakeMisfits: false,
    sampleCells: false,
    trial: false,
    grade: hasGrading,
    follow: hasCurves,
    interpolate: interpolates,
  };
  const all = Object.keys(sourcesFor(space)) as Kernel[];
  return all.filter((kernel) => isWanted[kernel as keyof typeof isWanted] ?? true);
}

/** Those of them that depend on the kind of cell alone. */
const PLAIN: Kernel[] = [...LINKING, 'copyRows', 'renumber', 'colour', 'pending', 'contest'];

/** Starts compiling. A failure shows when the kernel is next asked for. */
export function compileAhead(session: Session, kernels: Kernel[], target: Specialisation): void {
  for (const kernel of kernels)
    Kernels.of(session)
      .compile(session, kernel, target)
      .catch(() => {});
}

/** Starts on what can be compiled before the mesh's geometry and its metric are known. */
export function compilePlain(session: Session, space: Space): void {
  compileAhead(session, PLAIN, { space, hasCurves: false, hasGrading: false, isWide: false });
}

const WIDTHS: Record<Space, number> = { plane: 3, surface: 3, solid: 4, spacetime: 5 };
/** The metric's axes that count. */
export const METRIC_AXES: Record<Space, number> = { plane: 2, surface: 3, solid: 3, spacetime: 4 };

const kernelsOfDevice = new WeakMap<GPUDevice, Kernels>();

/** The engine's pipelines on one device, which all jobs on that device share. */
export class Kernels {
  /** `copyRows` has a layout of its own, since its table may be any of the others' buffers. */
  readonly layouts: Record<'mesh' | 'rows', GPUBindGroupLayout>;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();

  private constructor(private readonly device: GPUDevice) {
    const layoutOf = (bindings: number[]): GPUBindGroupLayout => {
      const uniform = { hasDynamicOffset: true, minBindingSize: 4 * SETTINGS_WORDS };
      const entries = [0, ...bindings].map((binding): GPUBindGroupLayoutEntry => {
        const type = binding === 1 ? 'read-only-storage' : 'storage';
        return { binding, buffer: binding ? { type } : uniform, visibility: ShaderStage.COMPUTE };
      });
      return device.createBindGroupLayout({ entries });
    };
    this.layouts = { mesh: layoutOf([1, 2, 3, 4, 5, 6, 7, 8]), rows: layoutOf([3, 7]) };
  }

  static of(session: Session): Kernels {
    const { device } = session;
    const kernels = kernelsOfDevice.get(device) ?? session.guarded(() => new Kernels(device));
    kernelsOfDevice.set(device, kernels);
    return kernels;
  }

  /** Starts compiling on the driver's own threads, unless that has been done. */
  async compile(
    session: Session,
    entryPoint: Kernel,
    { space, hasCurves, hasGrading, isWide }: Specialisation,
  ): Promise<GPUComputePipeline> {
    const { device, pipelines } = this;
    const own = space === 'spacetime' && (await import('../../shaders/space-time.generated.js'));
    const all: Sources = { ...SHADERS, ...(own && own.SHADERS) };
    const names = sourcesFor(space)[entryPoint];
    const sources = Object.fromEntries(names.map((name) => [name, all[name]]));
    const { constants } = link(Object.values(sources), entryPoint, {
      WIDTH: WIDTHS[space],
      N: METRIC_AXES[space],
      IS_SURFACE: Number(space === 'surface'),
      HAS_CURVES: Number(hasCurves),
      HAS_GRADING: Number(hasGrading),
      IS_WIDE: Number(isWide),
    });
    const key = JSON.stringify([entryPoint, names, constants]);
    if (pipelines.has(key)) return pipelines.get(key)!;
    const compute = session.guarded(() => session.stageOf(sources, entryPoint, constants));
    const create = (): Promise<GPUComputePipeline> => {
      const bindGroupLayouts = [this.layouts[entryPoint === 'copyRows' ? 'rows' : 'mesh']];
      const layout = device.createPipelineLayout({ bindGroupLayouts });
      return device.createComputePipelineAsync({ label: entryPoint, layout, compute });
    };
    // After the other kernels' modules, which the driver's threads would otherwise hold up.
    const pipeline = Promise.resolve().then(() => session.guarded(create));
    pipelines.set(key, pipeline);
    // Whoever waits for it hears of the failure, and a later job tries again.
    pipeline.catch(() => pipelines.delete(key));
    return pipeline;
  }
}
