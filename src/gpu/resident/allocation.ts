import { CELLS_PER_VERTEX, type WorkMesh } from '../../cpu/work-mesh.js';
import { TooLarge, type Session } from '../session.js';
import { COUNTER } from './constants.js';
import type { DeviceMesh } from './device-mesh.js';
import { renumberOnDevice } from './renumber.js';
import type { Operation, Stages } from './stages.js';

/** By dimension. Removed simplices keep their slots until the mesh is renumbered. */
const SLOTS_PER_CELL = [0, 0, 2, 1.4, 1.8];
/** With this much more, where a binding allows it, a pass seldom halts and makes a stage twice. */
const AMPLE = { slots: 1.15, pool: 1.25 };
const SPARE_VERTICES = 1.3;
/** By dimension, how many edges for each cell a stage seldom exceeds. */
const EDGES_PER_CELL = [0, 0, 1.3, 0.7, 0.4];
/** Small meshes have much boundary, and room costs them little: so many more cells, and a share more up to a limit. */
const SPARE = { cells: 10_000, share: 0.35, most: 150_000 };
/** A buffer that has run out grows by this much. */
const GROWTH = 1.6;
/** A buffer needs this many times what it holds, or it would soon run out again. */
const TIGHT = 1.15;
/** The mesh is renumbered before a pass if less than this share of its slots is free, and that would free more. */
const LEAST_FREE = 0.25;

/** The cells to make room for, to adapt a mesh to about so many. */
function cellsToHold(mesh: WorkMesh, expectedCells: number, session: Session): number {
  const spare = Math.min(SPARE.cells + SPARE.share * expectedCells, SPARE.most);
  const most = Math.max(expectedCells, mesh.topology.cellCount);
  return most + Math.min(spare, session.mostWords / 100);
}

/** In the largest buffer, which is the lists while the mesh is renumbered. */
function wordsPerSlot(dimension: number): number {
  return dimension + 4.5;
}

/** Whether each buffer would fit one binding. */
export function fitsWhole(mesh: WorkMesh, expectedCells: number, session: Session): boolean {
  const slots = SLOTS_PER_CELL[mesh.dimension] * cellsToHold(mesh, expectedCells, session);
  return wordsPerSlot(mesh.dimension) * slots <= session.mostWords;
}

/** Keeps room on the device for the passes to come, by compacting the mesh or by enlarging its buffers. */
export class Allocation {
  /** The collapses, splits and swaps that had been made when the mesh was last renumbered. */
  private doneWhenCompact: Float64Array = new Float64Array(3);
  /** The slots that a compact mesh takes for each cell. */
  private slotsPerCell = 1;

  constructor(
    private readonly mesh: DeviceMesh,
    private readonly stages: Stages,
  ) {}

  /** Before a mesh is uploaded. */
  reserveFor(host: WorkMesh, expectedCells: number): void {
    const { mesh, stages } = this;
    const { topology, vertices, dimension } = host;
    const cells = cellsToHold(host, expectedCells, mesh.session);
    const slots = Math.max(SLOTS_PER_CELL[dimension] * cells, TIGHT * topology.simplexSlots);
    const { mostWords } = mesh.session;
    // What a larger window has asked for may not fit.
    Object.assign(mesh.room, { vertices: 0, simplices: 0, pool: 0 });
    stages.releaseEdges();
    mesh.reserve({
      vertices: SPARE_VERTICES * Math.max(cells / CELLS_PER_VERTEX[dimension], vertices.count),
      simplices: Math.max(
        slots,
        Math.min(AMPLE.slots * slots, mostWords / wordsPerSlot(dimension)),
      ),
    });
    mesh.reserve({ pool: Math.min(AMPLE.pool * mesh.room.pool, mostWords) });
    stages.reserveEdges('swap', EDGES_PER_CELL[dimension] * cells);
    // At once, so that the lists are not outgrown on the way.
    const renumbering = (wordsPerSlot(dimension) - 1) * mesh.room.simplices;
    mesh.commands.reserve('lists', Math.floor(Math.min(renumbering, mostWords)));
    stages.layOut('swap');
    this.slotsPerCell = topology.simplexSlots / topology.cellCount;
    this.doneWhenCompact.fill(0);
  }

  compact(): void {
    renumberOnDevice(this.mesh);
    this.doneWhenCompact = this.mesh.done.slice(0, 3);
  }

  /** Compacts the mesh if a pass might otherwise run out of room. */
  beforePass(): void {
    const { slotCount, cellCount, room, counters, done } = this.mesh;
    if (this.doneWhenCompact.every((count, k) => count === done[k])) {
      this.slotsPerCell = Math.min(this.slotsPerCell, slotCount / cellCount);
      return;
    }
    const isCrowded = slotCount > (1 - LEAST_FREE) * room.simplices;
    const isScattered = counters[COUNTER.POOL_END] > (1 - LEAST_FREE / 2) * room.pool;
    if ((isCrowded && slotCount > TIGHT * this.slotsPerCell * cellCount) || isScattered)
      this.compact();
  }

  /**
   * After the device has halted in a stage of the operation: links its balls, has `settle` finish
   * the rounds that it did make, and makes room. If it has halted there before, compacting is not enough.
   */
  afterHalt(operation: Operation, isRepeated: boolean, settle: () => void): void {
    const { mesh, stages } = this;
    const { counters, room, cellCount, slotCount, vertexCount, dimension } = mesh;
    const edges = counters[COUNTER.WANTED_EDGES];
    const moreSlots = counters[COUNTER.WANTED_SLOTS] - slotCount;
    const moreVertices = counters[COUNTER.WANTED_VERTICES] - vertexCount;
    if (edges > 0) stages.reserveEdges(operation, GROWTH * edges, edges);
    // Linking the balls anew frees the places that they have moved from.
    const isPoolShort = edges === 0 && moreSlots < 0;
    const linked = mesh.poolFor(vertexCount, cellCount);
    mesh.reserve({ pool: isPoolShort && isRepeated ? GROWTH * room.pool : TIGHT * linked });
    mesh.link();
    stages.restart();
    settle();
    if (moreSlots < 0) return;

    const slots = this.slotsPerCell * cellCount + moreSlots;
    const vertices = vertexCount - (mesh.done[0] - this.doneWhenCompact[0]) + moreVertices;
    const fullness = Math.max(slots / room.simplices, vertices / room.vertices);
    if (isRepeated || TIGHT * fullness > 1) {
      const most = mesh.session.mostWords / wordsPerSlot(dimension) / room.simplices;
      const growth = Math.min(GROWTH * Math.max(fullness, 1 / TIGHT), most);
      if (growth < Math.max(fullness, isRepeated ? 1.01 : 0))
        throw new TooLarge(`the mesh has ${cellCount} cells`);
      mesh.reserve({ simplices: growth * room.simplices, vertices: growth * room.vertices });
      const cells = room.simplices / SLOTS_PER_CELL[dimension];
      stages.reserveEdges('swap', EDGES_PER_CELL[dimension] * cells);
    }
    this.compact();
  }
}
