import { WHOLE_MESH } from '../../cpu/layout.js';
import { IntList } from '../../math/int-list.js';
import { byBlock } from './blocks.js';
import type { RegionTask } from './mesh-tasks.js';

/** Each level that is worked at joins 2² regions of the last, but for the two halves of the mesh. */
const LEVEL_STEP = 2;

/**
 * The work of a stage, region by region. The blocks come first, side by side. What one must leave,
 * because it reaches into another, goes to the least region that has both, and at last to the whole mesh.
 */
export class Agenda {
  /** Rising from 0, for single blocks. */
  readonly levels: number[] = [];
  /** For each level and each of its regions. */
  private readonly lists: IntList[][];

  /** An item has `words` numbers, of which the first is a vertex. */
  constructor(
    private readonly depth: number,
    private readonly words: number,
  ) {
    for (let level = 0; level < depth - 1; level += LEVEL_STEP) this.levels.push(level);
    this.levels.push(depth - 1, WHOLE_MESH);
    this.lists = this.levels.map(() => []);
  }

  /** The tasks of the first level, for a list of vertices. */
  start(blocks: Uint8Array, vertices: Int32Array): RegionTask[] {
    return largestFirst(
      byBlock(blocks, this.depth, vertices).map((items, home) => ({ home, items })),
    );
  }

  tasksAt(level: number): RegionTask[] {
    const lists = this.lists[this.levels.indexOf(level)];
    return largestFirst(
      lists.flatMap((list, region) => ({ home: region << level, items: list.view() })),
    );
  }

  /** Takes the items that the region with the block `home` has left, each followed by the level that it needs. */
  defer(home: number, deferred: Int32Array): void {
    const { levels, words } = this;
    for (let at = 0; at < deferred.length; at += words + 1) {
      let step = 1;
      while (levels[step] < deferred[at + words]) step++;
      const list = (this.lists[step][home >> levels[step]] ??= new IntList());
      for (let k = 0; k < words; k++) list.push(deferred[at + k]);
    }
  }
}

/** So that the threads finish together. */
function largestFirst(tasks: RegionTask[]): RegionTask[] {
  return tasks
    .filter(({ items }) => items.length > 0)
    .sort((a, b) => b.items.length - a.items.length);
}
