import type { Patches } from '../kernel/surrogate/patches.js';
import type { IntList } from '../math/int-list.js';
import { sortSpatially } from '../math/spatial-order.js';
import type { Flats } from '../mesh/features/flats.js';
import { FROZEN } from '../mesh/features/skeleton.js';
import type { Periodicity } from '../mesh/periodicity.js';
import type { Space } from '../mesh/simplices.js';
import { arenaBytes } from './arena.js';
import { geometryCallsOf } from './geometry-calls.js';
import { ARITHMETIC, type Arithmetic } from './measures.js';
import type { Rules } from './rules.js';
import { scratchFor, type Scratch } from './scratch.js';
import { setGlobals, simdOn, type RuledSimd, type Simd } from './simd.js';
import { NONE, Topology } from './topology.js';
import { Vertices } from './vertices.js';

/** A little under the usual, by dimension. */
export const CELLS_PER_VERTEX = [1, 1, 1.9, 5, 16];

/** Generous room takes at most half of an arena, at this much of that for each simplex. */
const BYTES_PER_SPARE_SIMPLEX = 240;

/** The mesh being adapted, as the host holds it. */
export class WorkMesh {
  readonly arithmetic: Arithmetic;
  /** Inner vertices that are held still for now. */
  seeds: Uint32Array = new Uint32Array(0);
  periodicity: Periodicity | null = null;
  /** In space-time there are no patches, and a simplex's patch number is one of these. */
  flats: Flats | null = null;
  /** `bindIfMoved` makes it large enough. */
  scratch!: Scratch;
  /** What the routines read of the patches, in the mesh's own memory. */
  private patchFacts!: Pick<Patches, 'directions' | 'isCurved'>;
  private routines!: RuledSimd;
  private boundVersion = NONE;
  private rules: Rules | null = null;

  constructor(
    readonly space: Space,
    readonly topology: Topology,
    readonly vertices: Vertices,
    readonly patches: Patches,

    /** The vertices of the input's point elements, which follow every renumbering. */
    public pinned: Uint32Array,
  ) {
    this.arithmetic = ARITHMETIC[space];
    this.instantiate();
  }

  /** The routines that walk, measure and score this mesh. Take them anew after it has changed. */
  get simd(): Simd {
    this.bindIfMoved();
    return this.routines;
  }

  bindIfMoved(): void {
    if (this.boundVersion !== this.vertices.arena.version) this.bind();
  }

  simdFor(rules: Rules): RuledSimd {
    if (rules !== this.rules) setGlobals(this.routines, (this.rules = rules));
    return this.simd as RuledSimd;
  }

  /** Of the cells. */
  get dimension(): number {
    return this.topology.width - 1;
  }

  /** The metric's axes that count: a planar one has a filler for its third. */
  get metricAxes(): number {
    return this.space === 'plane' ? 2 : this.vertices.axes;
  }

  /**
   * Makes room for a result of about this many cells. Pages cost nothing until they are used,
   * whereas an array that is outgrown stays in memory.
   */
  reserveFor(cells: number): void {
    const { topology, vertices, dimension } = this;
    const room = Math.max(1.5 * cells, Math.min(3 * cells, arenaBytes() / BYTES_PER_SPARE_SIMPLEX));
    vertices.reserve(Math.ceil(room / CELLS_PER_VERTEX[dimension]));
    topology.reserveVertices(vertices.capacity);
    topology.reserve(Math.ceil(room));
    topology.reservePool(Math.ceil(1.7 * topology.width * room));
  }

  /** With the same geometry, so many blank vertices, and room for so many simplices. */
  emptyLike(vertexCount: number, simplexRoom: number): WorkMesh {
    const vertices = new Vertices(this.dimension);
    vertices.reserve((vertices.count = vertexCount));
    const topology = new Topology(this.topology.width, simplexRoom, vertices.arena);
    topology.reserveVertices(vertices.capacity);
    const mesh = new WorkMesh(this.space, topology, vertices, this.patches, new Uint32Array(0));
    mesh.flats = this.flats;
    return mesh;
  }

  /** Becomes another mesh, with as many pinned vertices. What holds this one's parts sees the change. */
  adopt(other: WorkMesh): void {
    Object.assign(this.topology, other.topology);
    Object.assign(this.vertices, other.vertices);
    this.instantiate();
    this.pinned.set(other.pinned);
    this.seeds = other.seeds;
    if (this.periodicity) Object.assign(this.periodicity, other.periodicity);
  }

  /** Fills `out` with the vertices that share an edge with one. */
  neighboursOf(vertex: number, out: IntList): void {
    const count = this.simd.listNeighbours(vertex);
    out.assign(this.scratch.listed, count);
  }

  /** A simplex of the curve or face that the vertex lies on, or NONE inside the domain. */
  carrierOf(vertex: number): number {
    return this.simd.carrierOf(vertex);
  }

  /** The living vertices in curve order, so that neighbours share caches. */
  private spatialOrder(): Uint32Array {
    const { topology, vertices } = this;
    const alive = new Uint32Array(vertices.count);
    let count = 0;
    for (let v = 0; v < vertices.count; v++) if (topology.ballSize[v] > 0) alive[count++] = v;
    sortSpatially(alive.subarray(0, count), vertices.records, vertices.stride, vertices.axes);
    return alive.subarray(0, count);
  }

  /** Drops what has been removed, and puts the living vertices in an order. */
  renumber(oldOfNew: Uint32Array = this.spatialOrder()): void {
    const { topology, vertices } = this;
    const newOfOld = this.followNumbers(oldOfNew, vertices.count);
    vertices.keep(oldOfNew, topology.spare(2 * vertices.stride * oldOfNew.length));
    topology.renumber(newOfOld, oldOfNew.length);
  }

  /** Drops what has been removed, and moves only as much as fills its places. */
  compact(): void {
    const { topology, vertices } = this;
    const { count } = vertices;
    const oldOfNew = new Uint32Array(count).map((_, vertex) => vertex);
    const gaps = oldOfNew.filter((vertex) => topology.ballSize[vertex] === 0);
    this.closeGaps(gaps, (vertex, gap) => (oldOfNew[gap] = vertex));
    this.followNumbers(oldOfNew.subarray(0, vertices.count), count);
    topology.closeGaps();
  }

  /** Moves the last vertices into some slots that have none, which are in rising order. */
  closeGaps(gaps: ArrayLike<number>, onMove?: (vertex: number, gap: number) => void): void {
    const { topology, vertices } = this;
    for (let first = 0, last = gaps.length - 1; first <= last;) {
      const vertex = --vertices.count;
      if (gaps[last] === vertex) last--;
      else {
        onMove?.(vertex, gaps[first]);
        vertices.copyFrom(vertices, vertex, gaps[first]);
        topology.rename(vertex, gaps[first++]);
      }
    }
  }

  /** Tells what holds vertices' numbers of new ones. Returns those, by the old. */
  private followNumbers(oldOfNew: Uint32Array, oldCount: number): Int32Array {
    const newOfOld = new Int32Array(oldCount);
    for (let v = 0; v < oldOfNew.length; v++) newOfOld[oldOfNew[v]] = v;
    this.pinned.set(this.pinned.map((v) => newOfOld[v]));
    this.seeds = this.seeds.map((v) => newOfOld[v]);
    this.periodicity?.keep(oldOfNew, newOfOld);
    return newOfOld;
  }

  private instantiate(): void {
    const { topology, vertices, patches, space } = this;
    const { arena } = vertices;
    const [directions, isCurved] = [
      arena.copyOf(patches.directions),
      arena.copyOf(patches.isCurved),
    ];
    this.patchFacts = { directions, isCurved };
    this.scratch = scratchFor(arena, topology.widestBall, vertices.capacity);
    this.routines = simdOn(arena.memory, geometryCallsOf(this));
    this.rules = null;
    setGlobals(this.routines, {
      recordBytes: Float64Array.BYTES_PER_ELEMENT * vertices.stride,
      isPlanar: space === 'plane',
      innerFreedom: space === 'surface' ? NONE : this.dimension,
      frozenRole: FROZEN,
      triangleCount: patches.triangleCount,
    });
  }

  private bind(): void {
    const { topology, vertices } = this;
    this.scratch = scratchFor(vertices.arena, topology.widestBall, vertices.capacity, this.scratch);
    const lengths = { slotCapacity: topology.tags.length, poolLength: topology.pool.length };
    for (const arrays of [topology, vertices, this.patchFacts, this.scratch, lengths])
      setGlobals(this.routines, arrays);
    this.boundVersion = vertices.arena.version;
  }
}
