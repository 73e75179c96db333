import { SHADERS } from '../../shaders/engine.generated.js';
import { BufferUsage } from '../flags.js';
import { GROUP_SIZE, UNIFORM, type Session, type Span } from '../session.js';
import { constantsOf, RANGE } from './constants.js';
import { Kernels, SETTINGS_WORDS, type Kernel, type Specialisation } from './kernels.js';

/** Members of `Settings` in `settings.wgsl`, by name. Other keys are passed over. */
export type Settings = Readonly<Record<string, number | boolean | undefined>>;

const MEMBERS = [
  .../struct Settings{(.*?)}/.exec(SHADERS.settings)![1].matchAll(/(\w+):(u32|f32)/g),
].map(([, name, type]) => ({ name, isFloat: type === 'f32' }));
const { ROW_GROUPS } = constantsOf('settings', 'ROW_GROUPS');

/** Dispatches in one submission, at the most. */
const MOST_DISPATCHES = 256;
/** The words of one range's two dispatches in `plan.wgsl`. */
const DISPATCH_WORDS = 8;

/** In the order of their bindings, from 1. */
export const BUFFERS = [
  'patches',
  'control',
  'vertices',
  'simplices',
  'states',
  'pool',
  'lists',
  'extras',
] as const;
export type BufferName = (typeof BUFFERS)[number] | 'background';

/** Encodes the engine's dispatches. Most run over a range, whose size only the device knows. */
export class Commands {
  readonly buffers: Record<BufferName, GPUBuffer>;
  /** What every dispatch is told. */
  readonly standing: Record<string, number> = {};
  private readonly kernels: Kernels;
  private readonly pipelines = new Map<Kernel, GPUComputePipeline>();
  private readonly uniform: GPUBuffer;
  private readonly indirect: GPUBuffer;
  private readonly groups = new Map<string, GPUBindGroup>();
  private readonly words = new Uint32Array(SETTINGS_WORDS * MOST_DISPATCHES);
  private readonly floats = new Float32Array(this.words.buffer);
  private readonly queued: ((pass: GPUComputePassEncoder) => void)[] = [];
  private stage = '';

  constructor(readonly session: Session) {
    this.kernels = Kernels.of(session);
    const create = (label: string, words: number, usage?: number): GPUBuffer =>
      session.guarded(() => session.createBuffer(label, words, usage));
    this.uniform = create('settings', this.words.length, UNIFORM);
    const usage = BufferUsage.INDIRECT | BufferUsage.STORAGE;
    this.indirect = create('dispatches', DISPATCH_WORDS * RANGE.RANGES, usage);
    this.buffers = Object.fromEntries(
      [...BUFFERS, 'background'].map((name) => [name, create(name, 0)]),
    ) as Commands['buffers'];
  }

  /** Compiles side by side. Only these kernels can be run. */
  async prepare(kernels: Kernel[], specialisation: Specialisation): Promise<void> {
    const { session } = this;
    const compiling = kernels.map((one) => this.kernels.compile(session, one, specialisation));
    const pipelines = await session.wait(Promise.all(compiling));
    kernels.forEach((kernel, k) => this.pipelines.set(kernel, pipelines[k]));
  }

  /** Names what the next dispatches are for, should a benchmark time them. */
  beginStage(stage: string): void {
    if (stage !== this.stage) this.submit();
    this.stage = stage;
  }

  /** Gives a buffer at least so many words. Only if `keeps` are its contents carried over. */
  reserve(name: BufferName, words: number, keeps: boolean = false): void {
    const { session, buffers } = this;
    if (buffers[name].size >= 4 * words) return;
    this.submit();
    this.replace(
      name,
      session.guarded(() => session.enlarge(buffers[name], words, keeps)),
    );
  }

  replace(name: BufferName, buffer: GPUBuffer): void {
    this.submit();
    this.session.destroy(this.buffers[name]);
    this.buffers[name] = buffer;
    this.groups.clear();
  }

  write(name: BufferName, at: number, words: Int32Array | Uint32Array): void {
    this.submit();
    this.session.guarded(() => this.session.write(this.buffers[name], at, words));
  }

  /** One thread for each item of a range, or for each block of them. */
  run(kernel: Kernel, range: number, settings: Settings = {}, isByBlock: boolean = false): void {
    const at = 4 * DISPATCH_WORDS * (range + (isByBlock ? 0.5 : 0));
    this.enqueue(kernel, { ...settings, range }, (pass) =>
      pass.dispatchWorkgroupsIndirect(this.indirect, at),
    );
  }

  /** One thread for each of `count` items. `table` is that of `copyRows`. */
  runCounted(kernel: Kernel, count: number, settings: Settings, table?: BufferName): void {
    const groups = Math.ceil(count / GROUP_SIZE);
    const dispatch = (pass: GPUComputePassEncoder): void =>
      pass.dispatchWorkgroups(Math.min(groups, ROW_GROUPS), Math.ceil(groups / ROW_GROUPS));
    if (count > 0)
      this.enqueue(kernel, { ...settings, range: RANGE.COUNTED, count }, dispatch, table);
  }

  plan(phase: number, settings: Settings = {}): void {
    this.enqueue('plan', { ...settings, phase }, (pass) => pass.dispatchWorkgroups(1));
  }

  /** Prefix sums of the counts that a kernel has left for a range's items. */
  sum(range: number, settings: Settings): void {
    this.run('sumBlocks', range, settings, true);
    const channels = Number(settings.channels);
    this.enqueue('sumTotals', { ...settings, range }, (pass) => pass.dispatchWorkgroups(channels));
  }

  /** Sends what is queued, and then the commands that `more` adds. */
  submit(more?: (encoder: GPUCommandEncoder) => void): void {
    const { session } = this;
    if (this.queued.length === 0 && !more) return;
    session.guarded(() => {
      const encoder = this.encode();
      more?.(encoder);
      session.device.queue.submit([encoder.finish()]);
    });
  }

  /** Sends what is queued, and hands `use` the spans as that leaves them. */
  read<T>(spans: Span[], use: (columns: Int32Array[]) => T | Promise<T>): Promise<T> {
    const encoder = this.session.guarded(() => this.encode());
    return this.session.readApart(encoder, spans, use);
  }

  dispose(): void {
    for (const buffer of [this.uniform, this.indirect, ...Object.values(this.buffers)])
      this.session.destroy(buffer);
  }

  private enqueue(
    kernel: Kernel,
    settings: Settings,
    dispatch: (pass: GPUComputePassEncoder) => void,
    table?: BufferName,
  ): void {
    const { words, floats, standing, queued } = this;
    if (queued.length === MOST_DISPATCHES) this.submit();
    const at = SETTINGS_WORDS * queued.length;
    for (let k = 0; k < MEMBERS.length; k++) {
      const { name, isFloat } = MEMBERS[k];
      (isFloat ? floats : words)[at + k] = Number(settings[name] ?? standing[name] ?? 0);
    }
    const pipeline = this.pipelines.get(kernel)!;
    queued.push((pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.groupFor(kernel, table), [4 * at]);
      dispatch(pass);
    });
  }

  private encode(): GPUCommandEncoder {
    const { session, queued } = this;
    const encoder = session.device.createCommandEncoder();
    if (queued.length === 0) return encoder;
    session.write(this.uniform, 0, this.words.subarray(0, SETTINGS_WORDS * queued.length));
    const pass = session.beginPass(encoder, this.stage);
    session.traffic.dispatches += queued.length;
    for (const command of queued.splice(0)) command(pass);
    pass.end();
    return encoder;
  }

  /** WebGPU promises only eight storage bindings, so two kernels get another buffer in the place of one. */
  private groupFor(kernel: Kernel, table?: BufferName): GPUBindGroup {
    const { buffers, groups, kernels } = this;
    const key = table ?? (kernel === 'plan' || kernel === 'interpolate' ? kernel : '');
    if (groups.has(key)) return groups.get(key)!;
    const bound: Record<number, GPUBuffer> = table
      ? { 3: buffers[table], 7: buffers.lists }
      : Object.fromEntries(BUFFERS.map((name, k) => [k + 1, buffers[name]]));
    if (kernel === 'plan') bound[8] = this.indirect;
    if (kernel === 'interpolate') bound[1] = buffers.background;
    const entries = [
      { binding: 0, resource: { buffer: this.uniform, size: 4 * SETTINGS_WORDS } },
      ...Object.entries(bound).map(([at, buffer]) => ({ binding: +at, resource: { buffer } })),
    ];
    const layout = kernels.layouts[table ? 'rows' : 'mesh'];
    groups.set(key, this.session.device.createBindGroup({ layout, entries }));
    return groups.get(key)!;
  }
}
