import { NONE } from '../cpu/topology.js';
import { DENSITY, FACTOR, STRIDE } from '../cpu/vertices.js';
import type { WorkMesh } from '../cpu/work-mesh.js';
import { IntList } from '../math/int-list.js';
import { PACKED } from '../math/symmetric.js';
import { boxAround } from '../math/vector.js';
import { Batch, TALLY_WORDS } from './batch.js';
import { uploadCharts } from './charts.js';
import { BufferUsage } from './flags.js';
import { Frame } from './frame.js';
import { Kernels, type Kernel, type Specialisation } from './kernels.js';
import type { Session } from './session.js';
import { SETTINGS_WORDS } from './settings.js';

/** The size of `Vertex` in `bindings.wgsl`. */
const VERTEX_WORDS = 16;
/** In the order of their bindings. */
const BUFFERS = [
  'settings',
  'charts',
  'inbox',
  'vertices',
  'simplices',
  'states',
  'pool',
  'lists',
  'tallies',
] as const;
type BufferName = (typeof BUFFERS)[number];

/** High words alone serve while one of their steps is this small a part of the finest size. */
const NARROW_RESOLUTION = 1e-4;
/** Whole uploads go in pieces of this many items, so that the host holds no second copy. */
const CHUNK = 1 << 14;

/** What has changed on the host since the device last heard. */
export interface Changes {
  /** Vertices that are new, or have moved. */
  placed: IntList;
  /** Vertices whose balls have changed. */
  touched: IntList;
  /** Simplices that are new or changed. Removed ones are in no ball, and need no word. */
  made: IntList;
}

/** The device's copy of a work mesh, kept up to date by patches. */
export class Mirror {
  readonly session: Session;
  readonly mesh: WorkMesh;
  readonly frame: Frame;
  readonly buffers: Record<BufferName, GPUBuffer>;
  readonly indirect: GPUBuffer;
  private readonly kernels: Kernels;
  private readonly constants: Specialisation;
  private readonly inbox = new IntList();
  private floats = new Float32Array(0);
  private group: GPUBindGroup | null = null;
  private isStale = true;

  constructor(session: Session, mesh: WorkMesh) {
    const { vertices, topology, atlas, space } = mesh;
    this.session = session;
    this.mesh = mesh;
    const box = boxAround(vertices.records.subarray(0, STRIDE * vertices.count), STRIDE);
    this.frame = new Frame(boxAround(atlas.anchors, 3, box));
    this.kernels = new Kernels(session);
    this.constants = {
      WIDTH: topology.width,
      IS_SURFACE: Number(space === 'surface'),
      HAS_CURVES: Number(atlas.isCurved.includes(1)),
      IS_WIDE: 0,
    };
    const create = (name: BufferName): GPUBuffer => {
      if (name === 'charts') return uploadCharts(session, atlas, this.frame);
      return session.createBuffer(
        name,
        0,
        name === 'settings' ? BufferUsage.UNIFORM | BufferUsage.COPY_DST : undefined,
      );
    };
    this.buffers = Object.fromEntries(
      BUFFERS.map((name) => [name, create(name)]),
    ) as Mirror['buffers'];
    this.indirect = session.createBuffer(
      'indirect',
      3,
      BufferUsage.INDIRECT | BufferUsage.COPY_DST,
    );
  }

  /** The next batch uploads the whole mesh. */
  invalidate(): void {
    this.isStale = true;
  }

  /**
   * Starts a batch with the patches for `changes`, which it empties. `list` goes to the start of
   * the inbox, and the lists get `listWords` of room: they keep their contents if they have that.
   */
  begin(changes: Changes, list: Int32Array, listWords: number): Batch {
    const batch = new Batch(this);
    this.session.guarded(() => {
      const { inbox } = this;
      this.reserve('lists', listWords);
      if (this.reserveMesh() || this.isStale) this.uploadAll();
      else this.encodeChanges(changes, list.length, batch);
      this.reserve('inbox', list.length + inbox.length);
      this.session.write(this.buffers.inbox, 0, list);
      this.session.write(this.buffers.inbox, list.length, inbox.view());
      inbox.length = changes.placed.length = changes.made.length = 0;
    });
    return batch;
  }

  /** Returns whether the buffer had to be replaced by an empty one. */
  reserve(name: BufferName, words: number): boolean {
    const old = this.buffers[name];
    this.buffers[name] = this.session.fit(old, words);
    if (this.buffers[name] !== old) this.group = null;
    return this.buffers[name] !== old;
  }

  pipeline(kernel: Kernel): GPUComputePipeline {
    return this.kernels.get(kernel, this.constants);
  }

  bindGroup(): GPUBindGroup {
    return (this.group ??= this.session.device.createBindGroup({
      layout: this.kernels.bindLayout,
      entries: BUFFERS.map((name, binding) => ({
        binding,
        resource: {
          buffer: this.buffers[name],
          size: name === 'settings' ? 4 * SETTINGS_WORDS : undefined,
        },
      })),
    }));
  }

  private reserveMesh(): boolean {
    const { vertices, topology } = this.mesh;
    const needs: [BufferName, number][] = [
      ['vertices', VERTEX_WORDS * vertices.count],
      ['simplices', 4 * topology.simplexSlots],
      ['states', 2 * topology.simplexSlots],
      ['tallies', TALLY_WORDS + topology.simplexSlots],
      ['pool', topology.poolEnd],
    ];
    if (needs.every(([name, words]) => this.buffers[name].size >= 4 * words)) return false;
    // All grow at once, since any one's growth costs a whole upload.
    for (const [name, words] of needs)
      this.reserve(name, Math.max(words, Math.min(1.5 * words, this.session.mostWords)));
    return true;
  }

  private uploadAll(): void {
    const { session, buffers, inbox } = this;
    const { vertices, topology } = this.mesh;
    const upload = (
      buffer: GPUBuffer,
      count: number,
      words: number,
      encode: (item: number, at: number) => void,
    ): void => {
      for (let first = 0; first < count; first += CHUNK) {
        const items = Math.min(CHUNK, count - first);
        inbox.length = 0;
        this.take(words * items);
        for (let i = 0; i < items; i++) encode(first + i, words * i);
        session.write(buffer, words * first, inbox.view());
      }
    };
    upload(buffers.vertices, vertices.count, VERTEX_WORDS, (vertex, at) => {
      this.encodeVertex(vertex, at);
      inbox.items[at + VERTEX_WORDS - 1] = 0;
    });
    upload(buffers.simplices, topology.simplexSlots, 4, (simplex, at) =>
      this.encodeNodes(simplex, at),
    );
    upload(buffers.states, topology.simplexSlots, 2, (simplex, at) => {
      inbox.items[at] = topology.charts[simplex];
      inbox.items[at + 1] = 0;
    });
    session.write(buffers.pool, 0, topology.pool.subarray(0, topology.poolEnd));
    inbox.length = 0;
    this.isStale = false;
  }

  private encodeChanges({ placed, touched, made }: Changes, base: number, batch: Batch): void {
    const { inbox } = this;
    const { pool, ballStart, ballSize, charts } = this.mesh.topology;
    let at = this.take(VERTEX_WORDS * placed.length);
    batch.run('patchVertices', { first: base + at, count: placed.length }, VERTEX_WORDS);
    for (let i = 0; i < placed.length; i++, at += VERTEX_WORDS) {
      inbox.items[at] = placed.items[i];
      this.encodeVertex(placed.items[i], at + 1);
    }

    at = this.take(6 * made.length);
    batch.run('patchSimplices', { first: base + at, count: made.length }, 6);
    for (let i = 0; i < made.length; i++, at += 6) {
      inbox.items[at] = made.items[i];
      inbox.items[at + 1] = charts[made.items[i]];
      this.encodeNodes(made.items[i], at + 2);
    }

    at = this.take(4 * touched.length);
    batch.run('patchBalls', { first: base + at, count: touched.length }, 4);
    for (let i = 0; i < touched.length; i++, at += 4) {
      const vertex = touched.items[i];
      const start = ballStart[vertex];
      const size = ballSize[vertex];
      const ballAt = this.take(size);
      const { items } = inbox;
      items[at] = vertex;
      items[at + 1] = start;
      items[at + 2] = this.factsOf(vertex);
      items[at + 3] = base + ballAt;
      for (let k = 0; k < size; k++) items[ballAt + k] = pool[start + k];
    }
  }

  /** Lengthens the inbox, and returns where the new words start. */
  private take(words: number): number {
    const { inbox } = this;
    inbox.reserve(words);
    if (this.floats.length !== inbox.items.length)
      this.floats = new Float32Array(inbox.items.buffer);
    return (inbox.length += words) - words;
  }

  private encodeVertex(vertex: number, at: number): void {
    const { floats, frame, mesh } = this;
    const { items } = this.inbox;
    const r = mesh.vertices.records;
    const from = STRIDE * vertex;
    const isPlanar = mesh.space === 'plane';
    const { size } = frame;
    frame.encode(r, from, items, at, at + 12);
    floats[at + 3] = r[from + DENSITY] * size * size * (isPlanar ? 1 : size);
    let steepest = 0;
    for (let k = 0; k < (isPlanar ? 3 : PACKED); k++) {
      floats[at + 4 + k] = r[from + FACTOR + k] * size;
      steepest = Math.max(steepest, Math.abs(r[from + FACTOR + k]));
    }
    if (isPlanar) {
      floats[at + 7] = floats[at + 8] = 0;
      floats[at + 9] = 1;
    }
    items[at + 10] = mesh.topology.ballStart[vertex];
    items[at + 11] = this.factsOf(vertex);
    if (steepest * frame.step > NARROW_RESOLUTION) this.constants.IS_WIDE = 1;
  }

  private encodeNodes(simplex: number, at: number): void {
    const { nodes, width } = this.mesh.topology;
    const { items } = this.inbox;
    for (let k = 0; k < 4; k++) items[at + k] = k < width ? nodes[width * simplex + k] : NONE;
  }

  private factsOf(vertex: number): number {
    const { vertices, topology } = this.mesh;
    return (
      (topology.ballSize[vertex] << 4) | (vertices.isPoor[vertex] << 3) | vertices.freedom[vertex]
    );
  }
}
