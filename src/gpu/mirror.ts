import type { WorkMesh } from '../cpu/work-mesh.js';
import { boxAround } from '../math/bounds.js';
import type { IntList } from '../math/int-list.js';
import { Batch } from './batch.js';
import { Encoder } from './encoder.js';
import { BufferUsage } from './flags.js';
import { Frame } from './frame.js';
import { Kernels, type Kernel, type Specialisation } from './kernels.js';
import { layoutOf, TALLY_WORDS, type VertexLayout } from './layout.js';
import { uploadPatches } from './patches.js';
import { UNIFORM, type Session } from './session.js';
import { SETTINGS_WORDS } from './settings.js';

/** In the order of their bindings. */
const BUFFERS = [
  'settings',
  'patches',
  'inbox',
  'vertices',
  'simplices',
  'states',
  'pool',
  'lists',
  'tallies',
] as const;
type BufferName = (typeof BUFFERS)[number];

/** Uploads go in pieces of this many items, so that neither side holds a second copy. */
const CHUNK = 1 << 14;

/** What has changed on the host since the device last heard. */
export interface MirrorChanges {
  /** Vertices that are new, or have moved. */
  placed: IntList;
  /** Vertices whose balls have changed. */
  touched: IntList;
  /** Simplices that are new or changed. Removed ones are in no ball, and need no word. */
  made: IntList;
}

function needsOf(mesh: WorkMesh): [BufferName, number][] {
  const { vertices, topology } = mesh;
  const { vertexWords, nodeWords } = layoutOf(mesh);
  return [
    ['vertices', vertexWords * vertices.count],
    ['simplices', nodeWords * topology.simplexSlots],
    ['states', 2 * topology.simplexSlots],
    ['tallies', TALLY_WORDS + topology.simplexSlots],
    ['pool', topology.poolEnd],
  ];
}

/** The device's copy of a work mesh, kept up to date by updates. */
export class Mirror {
  readonly frame: Frame;
  readonly layout: VertexLayout;
  readonly buffers: Record<BufferName, GPUBuffer>;
  readonly indirect: GPUBuffer;
  private readonly kernels: Kernels;
  private readonly encoder: Encoder;
  private readonly hasCurves: boolean;
  private isStale = true;

  constructor(
    readonly session: Session,
    mesh: WorkMesh,
  ) {
    const { vertices, patches } = mesh;

    this.hasCurves = patches.isCurved.includes(1);
    const { records, stride, count, axes } = vertices;
    const points = records.subarray(0, stride * count);
    this.frame =
      axes > 3
        ? Frame.around(points, stride, axes)
        : new Frame(boxAround(patches.anchors, 3, boxAround(points, stride)));
    this.layout = layoutOf(mesh);
    this.encoder = new Encoder(mesh, this.frame);
    this.kernels = new Kernels(session);
    const create = (name: BufferName): GPUBuffer => {
      if (name === 'patches') return uploadPatches(session, patches, this.frame);
      return session.createBuffer(name, 0, name === 'settings' ? UNIFORM : undefined);
    };
    this.buffers = Object.fromEntries(
      BUFFERS.map((name) => [name, create(name)]),
    ) as Mirror['buffers'];
    const usage = BufferUsage.INDIRECT | BufferUsage.COPY_DST;
    this.indirect = session.createBuffer('indirect', 3, usage);
  }

  get mesh(): WorkMesh {
    return this.encoder.mesh;
  }

  /** Whether each of a mesh's buffers fits one binding. */
  canHold(mesh: WorkMesh): boolean {
    return needsOf(mesh).every(([, words]) => words <= this.session.mostWords);
  }

  /** The next batch uploads the whole of this mesh, which must lie in the first one's frame. */
  show(mesh: WorkMesh): void {
    this.encoder.mesh = mesh;
    this.isStale = true;
  }

  /** Starts compiling kernels for the mesh as it is now. */
  prepare(kernels: Kernel[]): Promise<void> {
    const { encoder } = this;
    encoder.take(this.layout.vertexWords);
    for (let v = 0; v < this.mesh.vertices.count && !encoder.isWide; v++) encoder.putVertex(v, 0);
    return this.session.guarded(() => this.kernels.prepare(kernels, this.specialisation()));
  }

  /**
   * Sends `changes`, which it empties, and starts a batch. `list` goes to the inbox, and the lists
   * get `listWords` of room: they keep their contents if they have that.
   */
  begin(changes: MirrorChanges, list: Int32Array, listWords: number): Batch {
    const { session, buffers } = this;
    session.guarded(() => {
      this.reserve('lists', listWords);
      for (const [name, words] of needsOf(this.mesh)) {
        buffers[name] = session[this.isStale ? 'fit' : 'grow'](buffers[name], words);
      }
      if (this.isStale) this.uploadAll();
      else this.update(changes);
      changes.placed.length = changes.made.length = 0;
      this.reserve('inbox', list.length);
      session.write(buffers.inbox, 0, list);
    });
    return new Batch(this);
  }

  /** A buffer that is too small is replaced by an empty one. */
  reserve(name: BufferName, words: number): void {
    this.buffers[name] = this.session.fit(this.buffers[name], words);
  }

  pipeline(kernel: Kernel): GPUComputePipeline {
    return this.kernels.get(kernel, this.specialisation());
  }

  bindGroup(): GPUBindGroup {
    const entries = BUFFERS.map((name, binding) => {
      const size = name === 'settings' ? 4 * SETTINGS_WORDS : undefined;
      return { binding, resource: { buffer: this.buffers[name], size } };
    });
    return this.session.device.createBindGroup({ layout: this.kernels.bindLayout, entries });
  }

  private specialisation(): Specialisation {
    return {
      WIDTH: this.mesh.topology.width,
      IS_SURFACE: Number(this.mesh.space === 'surface'),
      HAS_CURVES: Number(this.hasCurves),
      IS_WIDE: Number(this.encoder.isWide),
    };
  }

  private uploadAll(): void {
    const { session, buffers, encoder } = this;
    const { vertices, topology } = this.mesh;
    const { words } = encoder;
    const { vertexWords, nodeWords } = this.layout;
    this.inChunks(vertices.count, vertexWords, (first, count) => {
      // No vertex has a stamp yet.
      words.items.fill(0, 0, words.length);
      for (let i = 0; i < count; i++) encoder.putVertex(first + i, vertexWords * i);
      session.write(buffers.vertices, vertexWords * first, words.view());
    });
    if (topology.width === nodeWords) {
      const used = topology.nodes.subarray(0, nodeWords * topology.simplexSlots);
      session.write(buffers.simplices, 0, used);
    } else {
      this.inChunks(topology.simplexSlots, 4, (first, count) => {
        for (let i = 0; i < count; i++) encoder.putNodes(first + i, 4 * i);
        session.write(buffers.simplices, 4 * first, words.view());
      });
    }
    this.inChunks(topology.simplexSlots, 2, (first, count) => {
      const { items } = words;
      for (let i = 0; i < count; i++) {
        items[2 * i] = topology.patchIds[first + i];
        items[2 * i + 1] = 0;
      }
      session.write(buffers.states, 2 * first, words.view());
    });
    session.write(buffers.pool, 0, topology.pool.subarray(0, topology.poolEnd));
    this.isStale = false;
  }

  private update({ placed, touched, made }: MirrorChanges): void {
    const { encoder } = this;
    const { vertexWords, nodeWords } = this.layout;
    this.inChunks(placed.length, vertexWords, (first, count) => {
      for (let i = 0; i < count; i++) encoder.putPlaced(placed.items[first + i], vertexWords * i);
      this.sendUpdate('updateVertices', count);
    });
    this.inChunks(made.length, 2 + nodeWords, (first, count) => {
      for (let i = 0; i < count; i++) encoder.putMade(made.items[first + i], (2 + nodeWords) * i);
      this.sendUpdate('updateSimplices', count);
    });
    this.inChunks(touched.length, 4, (first, count) => {
      for (let i = 0; i < count; i++) encoder.putTouched(touched.items[first + i], 4 * i);
      this.sendUpdate('updateBalls', count);
    });
  }

  /** Gives `fill` the encoder's words, `width` of them for each item of a chunk. */
  private inChunks(
    total: number,
    width: number,
    fill: (first: number, count: number) => void,
  ): void {
    // A ball takes a few dozen words, or in space-time hundreds, and a chunk must fit the inbox.
    const most = Math.min(CHUNK, this.session.mostWords >> (this.mesh.dimension > 3 ? 9 : 7));
    for (let first = 0; first < total; first += most) {
      const count = Math.min(most, total - first);
      this.encoder.words.length = 0;
      this.encoder.take(width * count);
      fill(first, count);
    }
  }

  private sendUpdate(kernel: Kernel, count: number): void {
    const { words } = this.encoder;
    this.reserve('inbox', words.length);
    this.session.write(this.buffers.inbox, 0, words.view());
    const batch = new Batch(this);
    batch.run(kernel, { count });
    batch.send();
  }
}
