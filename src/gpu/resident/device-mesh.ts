import { SMOOTH } from '../../cpu/vertices.js';
import type { WorkMesh } from '../../cpu/work-mesh.js';
import type { Sag } from '../../kernel/surrogate/curvature.js';
import { boxAround } from '../../math/bounds.js';
import { Frame } from '../frame.js';
import { uploadPatches } from '../patches.js';
import { TooLarge, type Session, type Span } from '../session.js';
import { Commands, type Settings } from './commands.js';
import { constantsOf, COUNTER, PLAN, RANGE } from './constants.js';
import { compileAhead, METRIC_AXES, type Kernel, type Specialisation } from './kernels.js';
import { RowCodec, SIMPLEX_TABLES, VERTEX_TABLES, type Rows, type Table } from './row-codec.js';

const LINK = constantsOf(
  'link',
  'CLEAR_BALLS',
  'COUNT_MEMBERS',
  'SIZE_BALLS',
  'PLACE_BALLS',
  'FILL_BALLS',
  'SORT_BALLS',
);
const { GATHER, SCATTER } = constantsOf('rows', 'GATHER', 'SCATTER');

/** High words alone serve while one of their steps is this small a part of the finest size. */
const NARROW_RESOLUTION = 1e-4;
/** Uploads go in pieces of this many rows, so that neither side holds a second copy. */
const CHUNK = 1 << 14;
/** By dimension. */
const BALL_SLACK = [0, 0, 2, 6, 24];
/** lavapipe ends a kernel's loops after 65,535 turns, and some walk a ball several times. */
const LARGEST_BALL = 1 << 13;

/** How many the buffers hold. */
export interface Room {
  vertices: number;
  simplices: number;
  pool: number;
}

/** A mesh that lives on the device: its buffers, and what the host last heard of it. */
export class DeviceMesh {
  readonly commands: Commands;
  readonly frame: Frame;
  readonly codec: RowCodec;
  readonly dimension: number;
  readonly specialisation: Specialisation;
  readonly room: Room = { vertices: 0, simplices: 0, pool: 0 };
  /** As of the last read, by the places of `COUNTER`. */
  readonly counters = new Uint32Array(COUNTER.COUNTERS);
  /** Operations that have been made since the host last took them, in the order of their work's bits. */
  readonly done = new Float64Array(Math.log2(SMOOTH) + 1);
  isFull = false;
  private kernels: Kernel[] = [];
  private isFine = false;

  /** For meshes with the geometry of `like`, and within its box. */
  constructor(
    readonly session: Session,
    like: WorkMesh,
    { hasGrading = false, sag }: { hasGrading?: boolean; sag?: Sag } = {},
  ) {
    const { vertices, patches, space } = like;
    const { records, stride, count, axes } = vertices;
    const points = records.subarray(0, stride * count);
    this.frame =
      axes > 3
        ? Frame.around(points, stride, axes)
        : new Frame(boxAround(patches.anchors, 3, boxAround(points, stride)));
    this.dimension = like.dimension;
    this.codec = new RowCodec(like, this.frame, hasGrading);
    const hasCurves = patches.isCurved.includes(1);
    this.specialisation = { space, hasCurves, hasGrading, isWide: isFine(like, this.frame) };
    this.commands = new Commands(session);
    const table = session.guarded(() => uploadPatches(session, patches, this.frame, sag));
    this.commands.replace('patches', table);
    Object.assign(this.commands.standing, {
      extraWords: this.codec.words.extras,
      grain: this.frame.grain,
      channels: 1,
    });
  }

  /** The spare places in a ball that has just been built. */
  get ballSlack(): number {
    return BALL_SLACK[this.dimension];
  }

  get vertexCount(): number {
    return this.counters[COUNTER.VERTEX_COUNT];
  }

  get slotCount(): number {
    return this.counters[COUNTER.SLOT_COUNT];
  }

  get cellCount(): number {
    return this.counters[COUNTER.CELL_COUNT];
  }

  /** Adds to the kernels that can be run, and compiles all anew if positions need their low words now. */
  async prepare(more: Kernel[] = []): Promise<void> {
    const { specialisation, frame } = this;
    const [steepest] = new Float32Array(this.counters.buffer, 4 * COUNTER.STEEPEST);
    const isWide = this.isFine || (steepest * frame.step) / frame.size > NARROW_RESOLUTION;
    if (more.every((kernel) => this.kernels.includes(kernel)) && (specialisation.isWide || !isWide))
      return;
    specialisation.isWide ||= isWide;
    this.kernels = [...new Set([...this.kernels, ...more])];
    await this.commands.prepare(this.kernels, specialisation);
  }

  /** The places that balls take when they have just been linked. */
  poolFor(vertices: number, simplices: number): number {
    return (this.dimension + 1) * simplices + this.ballSlack * vertices;
  }

  /** Lets the driver compile while the host goes on. */
  compileAhead(kernels: Kernel[]): void {
    compileAhead(this.session, kernels, this.specialisation);
  }

  /** Makes room for at least so many. What the buffers hold stays. */
  reserve(wanted: Partial<Room>): void {
    const { room, commands, codec } = this;
    room.vertices = Math.ceil(Math.max(room.vertices, wanted.vertices ?? 0));
    room.simplices = Math.ceil(Math.max(room.simplices, wanted.simplices ?? 0));
    const built = this.poolFor(room.vertices, room.simplices);
    room.pool = Math.ceil(Math.max(room.pool, wanted.pool ?? 0, built));
    for (const table of VERTEX_TABLES)
      commands.reserve(table, startOf(table) + codec.words[table] * room.vertices, true);
    for (const table of SIMPLEX_TABLES)
      commands.reserve(table, codec.words[table] * room.simplices, true);
    commands.reserve('pool', room.pool, true);
    Object.assign(commands.standing, {
      vertexRoom: room.vertices,
      simplexRoom: room.simplices,
      poolRoom: room.pool,
    });
  }

  /**
   * Gives the lists a stretch of each size, after those of the blocks' sums, and returns where each
   * starts. What they held is lost if they must grow.
   */
  layOutLists<Name extends string>(sizes: Record<Name, number>): Record<Name, number> {
    const starts = { ...sizes };
    let end = Math.ceil(Math.max(...Object.values<number>(sizes)) / RANGE.BLOCK) + RANGE.BLOCK;
    for (const name of Object.keys(sizes) as Name[]) end = (starts[name] = end) + sizes[name];
    // Stages lay them out in turn, each a little differently.
    const { commands, session } = this;
    if (4 * end > commands.buffers.lists.size)
      commands.reserve('lists', Math.max(end, Math.min(Math.ceil(1.1 * end), session.mostWords)));
    return starts;
  }

  /** Takes the place of the mesh that it held. `complete` adds to each vertex's row. Then link it. */
  upload(mesh: WorkMesh, complete: (row: number, vertex: number) => void = () => {}): void {
    const { codec } = this;
    const { vertices, topology } = mesh;
    if (topology.ballSize.some((size) => size > LARGEST_BALL))
      throw new TooLarge(`a vertex has over ${LARGEST_BALL} cells`, false);
    this.reserve({ vertices: vertices.count, simplices: topology.simplexSlots });
    codec.forgetIds();
    // A window may be finer than the mesh was at first.
    this.isFine ||= isFine(mesh, this.frame);
    for (let first = 0; first < vertices.count; first += CHUNK) {
      const count = Math.min(CHUNK, vertices.count - first);
      const rows = codec.openNew(count, 0);
      for (let row = 0; row < count; row++) {
        codec.putVertex(row, mesh, first + row);
        complete(row, first + row);
      }
      this.writeRows(VERTEX_TABLES, first, rows);
    }
    for (let first = 0; first < topology.simplexSlots; first += CHUNK) {
      const count = Math.min(CHUNK, topology.simplexSlots - first);
      const rows = codec.openNew(0, count);
      for (let row = 0; row < count; row++) codec.putSimplex(row, mesh, first + row);
      this.writeRows(SIMPLEX_TABLES, first, rows);
    }
    this.setCounts(vertices.count, topology.simplexSlots, topology.cellCount);
  }

  /** After the host has added rows. The balls must be linked next. */
  setCounts(vertices: number, slots: number, cells: number): void {
    this.counters.set([vertices, slots, cells], COUNTER.VERTEX_COUNT);
    this.commands.write('control', COUNTER.VERTEX_COUNT, Uint32Array.of(vertices, slots, cells));
  }

  /** Builds every ball from the table of simplices. */
  link(): void {
    const { commands } = this;
    const lists = this.layOutLists({ countsAt: this.room.vertices });
    const run = (range: number, phase: number): void =>
      commands.run('link', range, { ...lists, phase, count: this.ballSlack });
    commands.write('control', COUNTER.LISTED_COUNT, Uint32Array.of(0));
    commands.plan(PLAN.AFTER_HOST);
    run(RANGE.VERTICES, LINK.CLEAR_BALLS);
    run(RANGE.SIMPLICES, LINK.COUNT_MEMBERS);
    run(RANGE.VERTICES, LINK.SIZE_BALLS);
    commands.sum(RANGE.VERTICES, { ...lists, channels: 1 });
    commands.plan(PLAN.AFTER_SIZING_BALLS);
    run(RANGE.VERTICES, LINK.PLACE_BALLS);
    run(RANGE.SIMPLICES, LINK.FILL_BALLS);
    run(RANGE.VERTICES, LINK.SORT_BALLS);
    commands.submit();
  }

  /** Copies the `count` rows that the list at `itemsAt` names to the lists at `otherAt`, or back. */
  copyRows(table: Table, way: 'gather' | 'scatter', count: number, lists: Settings): void {
    const shape = { countsAt: startOf(table), channels: this.codec.words[table] };
    const phase = way === 'gather' ? GATHER : SCATTER;
    this.commands.runCounted('copyRows', count, { ...lists, ...shape, phase }, table);
  }

  /** The first rows of a table. */
  spanOf(table: Table, count: number): Span {
    const words = this.codec.words[table] * count;
    return { buffer: this.commands.buffers[table], from: startOf(table), words };
  }

  /** One read-back of the counters, and of any spans. It starts the counters of a pass anew. */
  async read<T>(spans: Span[] = [], use?: (columns: Int32Array[]) => T | Promise<T>): Promise<T> {
    const { commands, counters } = this;
    const { HALTED_STEP, COUNTERS } = COUNTER;
    const own = { buffer: commands.buffers.control, from: 0, words: counters.length };
    const reading = commands.read([own, ...spans], ([words, ...columns]) => {
      this.takeCounters(words);
      return use?.(columns);
    });
    commands.submit((encoder) =>
      encoder.clearBuffer(own.buffer, 4 * HALTED_STEP, 4 * (COUNTERS - HALTED_STEP)),
    );
    const found = await reading;
    await this.prepare();
    return found as T;
  }

  private takeCounters(words: Int32Array): void {
    const { counters, session } = this;
    const { WIDTHS, WIDTH_COUNT, READINGS } = COUNTER;
    counters.set(words);
    this.done.forEach((_, k) => (this.done[k] += counters[COUNTER.DONE + k]));
    this.isFull ||= counters[COUNTER.IS_FULL] > 0;
    const logged = Math.min(counters[WIDTH_COUNT], READINGS - WIDTHS);
    for (const width of new Int32Array(counters.buffer, 4 * WIDTHS, logged))
      session.widths[width > 0 ? 'rounds' : 'colours'].push(Math.abs(width));
  }

  /** Hands `use` all its rows, open in the codec. The host's counts must be no lower than the true ones. */
  download<T>(use: () => T | Promise<T>): Promise<T> {
    const tables = [...VERTEX_TABLES, ...SIMPLEX_TABLES];
    const spans = tables.map((table, k) =>
      this.spanOf(table, k < VERTEX_TABLES.length ? this.vertexCount : this.slotCount),
    );
    return this.read(spans, (columns) => {
      this.codec.open(Object.fromEntries(tables.map((table, k) => [table, columns[k]])) as Rows);
      return use();
    });
  }

  /** Frees what only further work would need. */
  async freeWorkspace(): Promise<void> {
    const { commands, session } = this;
    for (const name of ['pool', 'lists'] as const)
      commands.replace(
        name,
        session.guarded(() => session.createBuffer(name, 0)),
      );
    this.room.pool = 0;
    await session.reclaim();
  }

  private writeRows(tables: readonly Table[], first: number, rows: Rows): void {
    for (const table of tables)
      this.commands.write(table, startOf(table) + this.codec.words[table] * first, rows[table]);
  }
}

function startOf(table: Table): number {
  return table === 'control' ? COUNTER.CONTROL_WORDS : 0;
}

/** Whether some metric of a mesh needs the low words of positions. */
function isFine({ vertices, space }: WorkMesh, { step }: Frame): boolean {
  const { records, count, stride, factorAt } = vertices;
  const entries = (METRIC_AXES[space] * (METRIC_AXES[space] + 1)) / 2;
  for (let at = factorAt; at < stride * count; at += stride)
    for (let k = 0; k < entries; k++)
      if (Math.abs(records[at + k]) * step > NARROW_RESOLUTION) return true;
  return false;
}
