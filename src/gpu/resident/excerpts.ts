import { IntList } from '../../math/int-list.js';
import { clamp, sumOf } from '../../math/numbers.js';
import { constantsOf, COUNTER, PLAN, RANGE } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';
import { SIMPLEX_TABLES, VERTEX_TABLES, type Rows, type Table } from './row-codec.js';

const PHASE = constantsOf(
  'excerpt',
  'PICK',
  'WIDEN',
  'COUNT_VERTICES',
  'LIST_VERTICES',
  'COUNT_SIMPLICES',
  'LIST_SIMPLICES',
);
export const { WANTS_PERIODIC, WANTS_OBLIQUE, WANTS_BOUNDARY, WANTS_LONG_WALLS, WHOLE_BALL } =
  constantsOf(
    'excerpt',
    'WANTS_PERIODIC',
    'WANTS_OBLIQUE',
    'WANTS_BOUNDARY',
    'WANTS_LONG_WALLS',
    'WHOLE_BALL',
  );

const TABLES = [...VERTEX_TABLES, ...SIMPLEX_TABLES];
/** An excerpt is fetched with the counters that tell its size, so that is guessed from the last one's. */
const GROWTH = { least: 1.3, most: 4 };
const LEAST_ROOM = { vertices: 2048, simplices: 8192 };

/** What the host wants to see, besides the vertices that the device has left to it. */
export interface Request {
  /** Some of `WANTS_PERIODIC` and the like. */
  wants: number;
  splitAbove?: number;
  boundaryDepth?: number;
  truncatedDepth?: number;
}

/** Some of the device's rows, in the order of their slots there. */
export interface Excerpt {
  vertexSlots: Int32Array;
  simplexSlots: Int32Array;
  rows: Rows;
}

type Sizes = typeof LEAST_ROOM;

/** Carries the parts of the mesh that need the host's judgement to it and back. */
export class Excerpts {
  /** For each kind of request, the room to give its next excerpt. */
  private readonly rooms = new Map<number, Sizes>();
  /** Reused, since each is as large as the boundary. */
  private readonly columns = new Map<string, IntList>();

  constructor(private readonly mesh: DeviceMesh) {}

  /** Reads the counters too. Null if there is nothing to see, or the device has halted. */
  async fetch(request: Request): Promise<Excerpt | null> {
    const { mesh, rooms } = this;
    const guess = this.affordable(rooms.get(request.wants) ?? LEAST_ROOM);
    // While the mesh is refined, its boundary grows as its cells have yet to.
    const growth = clamp(
      Math.cbrt(mesh.room.simplices / mesh.cellCount) ** 2,
      GROWTH.least,
      GROWTH.most,
    );
    for (let room = guess; ;) {
      const excerpt = await this.fetchWithin(request, room);
      const { counters } = mesh;
      if (counters[COUNTER.HALTED_STEP] > 0) return null;
      const vertices = counters[COUNTER.EXCERPT_VERTICES];
      room = { vertices, simplices: counters[COUNTER.EXCERPT_SIMPLICES] };
      const next = (kind: keyof Sizes): number => growth * room[kind] + LEAST_ROOM[kind];
      rooms.set(request.wants, { vertices: next('vertices'), simplices: next('simplices') });
      if (excerpt || vertices === 0) return excerpt;
    }
  }

  /** The last excerpt, cut down or extended by blank rows at slots that the device has not used. */
  resized(vertices: number, simplices: number): Excerpt {
    const { mesh } = this;
    const resize = (name: string, length: number, firstSlot?: number): Int32Array => {
      const column = this.column(name);
      column.reserve(length - column.length);
      for (let at = column.length, slot = firstSlot; at < length; at++)
        column.items[at] = slot === undefined ? 0 : slot++;
      column.length = length;
      return column.view();
    };
    const columns = TABLES.map((table) => {
      const count = isOfVertices(table) ? vertices : simplices;
      return [table, resize(table, mesh.codec.words[table] * count)];
    });
    return {
      vertexSlots: resize('vertexSlots', vertices, mesh.vertexCount),
      simplexSlots: resize('simplexSlots', simplices, mesh.slotCount),
      rows: Object.fromEntries(columns),
    };
  }

  /** The buffers must have room for any slots that are new. */
  writeBack({ vertexSlots, simplexSlots, rows }: Excerpt): void {
    const { mesh } = this;
    const lists = this.layOut({ vertices: vertexSlots.length, simplices: simplexSlots.length });
    mesh.commands.beginStage('excerpt');
    mesh.commands.write('lists', lists.vertexSlots, vertexSlots);
    mesh.commands.write('lists', lists.simplexSlots, simplexSlots);
    for (const table of TABLES) mesh.commands.write('lists', lists[table], rows[table]);
    this.copyRows('scatter', lists, vertexSlots.length, simplexSlots.length);
  }

  private async fetchWithin(request: Request, room: Sizes): Promise<Excerpt | null> {
    const { mesh } = this;
    const { commands, counters, codec } = mesh;
    const { wants: work, boundaryDepth = WHOLE_BALL, truncatedDepth = WHOLE_BALL } = request;
    const lists = this.layOut(room);
    commands.beginStage('excerpt');
    const depths = { count: boundaryDepth, turn: truncatedDepth };
    commands.run('excerpt', RANGE.VERTICES, {
      ...depths,
      work,
      splitAbove: request.splitAbove,
      phase: PHASE.PICK,
    });
    for (let turn = Math.max(boundaryDepth, truncatedDepth, WHOLE_BALL + 1); turn > 1; turn--)
      commands.run('excerpt', RANGE.VERTICES, { turn, phase: PHASE.WIDEN });
    const list = (range: number, phases: number[], into: number[], counter: number): void => {
      const [itemsAt, count] = into;
      const settings = { countsAt: lists.countsAt, channels: 1, itemsAt, count };
      commands.run('excerpt', range, { ...settings, phase: phases[0] });
      commands.sum(range, settings);
      commands.run('excerpt', range, { ...settings, phase: phases[1] });
      commands.plan(PLAN.KEEP_TOTAL, { count: counter });
    };
    list(
      RANGE.VERTICES,
      [PHASE.COUNT_VERTICES, PHASE.LIST_VERTICES],
      [lists.vertexSlots, room.vertices],
      COUNTER.EXCERPT_VERTICES,
    );
    list(
      RANGE.EXCERPT_SLOTS,
      [PHASE.COUNT_SIMPLICES, PHASE.LIST_SIMPLICES],
      [lists.simplexSlots, room.simplices],
      COUNTER.EXCERPT_SIMPLICES,
    );
    this.copyRows('gather', lists, room.vertices, room.simplices);

    const from = lists.vertexSlots;
    const span = { buffer: commands.buffers.lists, from, words: lists.end - from };
    return mesh.read([span], ([words]) => {
      const vertices = counters[COUNTER.EXCERPT_VERTICES];
      const simplices = counters[COUNTER.EXCERPT_SIMPLICES];
      if (vertices === 0 || vertices > room.vertices || simplices > room.simplices) return null;
      const copy = (name: keyof Lists, length: number): void => {
        const column = this.column(name);
        column.length = 0;
        column.reserve(length);
        column.items.set(words.subarray(lists[name] - from, lists[name] - from + length));
        column.length = length;
      };
      copy('vertexSlots', vertices);
      copy('simplexSlots', simplices);
      for (const table of TABLES)
        copy(table, codec.words[table] * (isOfVertices(table) ? vertices : simplices));
      return this.resized(vertices, simplices);
    });
  }

  /** No more than the mesh could have, or than would fit the lists. */
  private affordable(wanted: Sizes): Sizes {
    const { room, codec, session } = this.mesh;
    const vertices = Math.min(wanted.vertices, room.vertices);
    const simplices = Math.min(wanted.simplices, room.simplices);
    const words = sumOf(
      TABLES,
      (table) => (codec.words[table] + 1) * (isOfVertices(table) ? vertices : simplices),
    );
    const share = Math.min(1, session.mostWords / 2 / words);
    return { vertices: Math.ceil(share * vertices), simplices: Math.ceil(share * simplices) };
  }

  private column(name: string): IntList {
    if (!this.columns.has(name)) this.columns.set(name, new IntList());
    return this.columns.get(name)!;
  }

  private layOut({ vertices, simplices }: Sizes): Lists {
    const { words } = this.mesh.codec;
    const { room } = this.mesh;
    return this.mesh.layOutLists({
      countsAt: Math.max(room.vertices, room.simplices),
      vertexSlots: vertices,
      simplexSlots: simplices,
      vertices: words.vertices * vertices,
      extras: words.extras * vertices,
      control: words.control * vertices,
      simplices: words.simplices * simplices,
      states: words.states * simplices,
      end: 0,
    });
  }

  private copyRows(
    way: 'gather' | 'scatter',
    lists: Lists,
    vertices: number,
    simplices: number,
  ): void {
    for (const table of TABLES) {
      const [itemsAt, count] = isOfVertices(table)
        ? [lists.vertexSlots, vertices]
        : [lists.simplexSlots, simplices];
      this.mesh.copyRows(table, way, count, { itemsAt, otherAt: lists[table] });
    }
  }
}

type Lists = Record<Table | 'countsAt' | 'vertexSlots' | 'simplexSlots' | 'end', number>;

function isOfVertices(table: Table): boolean {
  return (VERTEX_TABLES as readonly Table[]).includes(table);
}
