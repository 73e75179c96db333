import { NONE } from '../../cpu/topology.js';
import { IntList, IntSet } from '../../math/int-list.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import { CellOverlaps } from '../../mesh/locate/cell-overlaps.js';
import type { CellFinder } from '../../mesh/locate/locator.js';
import { Nodes } from '../../mesh/nodes.js';

/** An old cell, `source`, counts for a new one by a share of the new one's measure. */
export type Contribution = (cell: number, source: number, weight: number) => void;

/** Of the smaller cell: less is the rounding of cells that only touch. */
const LEAST_OVERLAP = 1e-12;
/** Of an old cell: if less lies outside the new mesh, that is rounding. */
const LEAST_REMAINDER = 1e-6;
/** A new cell whose own region is further off than this many old cells has none there. */
const LONGEST_SEARCH = 4096;

/** Where a new cell's middle is outside the old mesh, so many old cells around it are tried. */
const MOST_MISSES = 16;

/** The intersections of the old cells and the new ones of each region, by their corners. */
export class Supermesh {
  private readonly old: Nodes;
  private readonly fresh: Nodes;
  private readonly oldTags: Int32Array;
  private readonly tags: Int32Array;
  private readonly size: number;
  private readonly neighbours: Int32Array;
  private readonly overlaps: CellOverlaps;
  private readonly reached = new IntSet();
  /** Of each old cell: the measure that new cells cover, and the one that covers the most of it. */
  private readonly covered: Float64Array;
  private readonly largestCover: Float64Array;
  private readonly owners: Int32Array;

  constructor(old: Nodes, fresh: Nodes, points: Float64Array = fresh.mesh.points) {
    this.old = old.mesh.curved ? new Nodes({ ...old.mesh, curved: undefined }) : old;
    const isPlain = !fresh.mesh.curved && points === fresh.mesh.points;
    this.fresh = isPlain ? fresh : new Nodes({ ...fresh.mesh, points, curved: undefined });
    [this.oldTags, this.tags] = [old, fresh].map(({ mesh }) => mesh.blocks[mesh.dimension].tags);
    this.size = old.mesh.dimension + 1;
    this.neighbours = facetNeighbours(old.cells, this.size, old.count);
    this.overlaps = new CellOverlaps(old.mesh);
    this.covered = new Float64Array(this.oldTags.length);
    this.largestCover = new Float64Array(this.oldTags.length);
    this.owners = new Int32Array(this.oldTags.length).fill(NONE);
  }

  /** Gives every new cell at least one contribution. `hostCells` are old cells near the new vertices. */
  intersect(locator: CellFinder, hostCells: Int32Array, add: Contribution): void {
    const { size, tags } = this;
    const { cells, stride, mesh } = this.fresh;
    const middle = new Float64Array(stride);
    for (let cell = 0; cell < tags.length; cell++) {
      middle.fill(0);
      for (let at = size * cell; at < size * (cell + 1); at++) {
        for (let k = 0; k < stride; k++) middle[k] += mesh.points[stride * cells[at] + k] / size;
      }
      const near = hostCells[cells[size * cell]];
      const located =
        mesh.space === 'surface'
          ? this.nearestOnSurface(locator, middle, near)
          : locator.locate(middle, near);
      const seed = this.nearestInRegion(located, tags[cell]);
      this.overlaps.setSimplex(mesh.points, cells, cell);
      // Between a curved boundary and its old chords, a cell intersects nothing.
      if (!this.spread(cell, seed, add)) add(cell, seed, 1);
    }
  }

  /** What a curved boundary has cut off the old cells counts for the nearest new cell of the region. */
  assignRemainders(add: Contribution): void {
    const { owners, oldTags, neighbours, size, covered } = this;
    const queue = new IntList();
    owners.forEach((owner, source) => owner !== NONE && queue.push(source));
    for (let i = 0; i < queue.length; i++) {
      const source = queue.items[i];
      const volume = this.old.volumes[source];
      const remainder = volume - covered[source];
      if (remainder > LEAST_REMAINDER * volume)
        add(owners[source], source, remainder / this.fresh.volumes[owners[source]]);
      for (let at = size * source; at < size * (source + 1); at++) {
        const next = neighbours[at];
        if (next < 0 || owners[next] !== NONE || oldTags[next] !== oldTags[source]) continue;
        owners[next] = owners[source];
        queue.push(next);
      }
    }
  }

  /** Goes from cell to cell as far as they intersect the new one, so it never jumps a thin wall. */
  private spread(cell: number, seed: number, add: Contribution): boolean {
    const { reached, neighbours, overlaps, size, oldTags, largestCover } = this;
    const oldVolumes = this.old.volumes;
    const volume = this.fresh.volumes[cell];
    const facing = overlaps.facing(seed);
    let isFound = false;
    reached.clear();
    reached.add(seed);
    for (let i = 0; i < reached.length; i++) {
      const source = reached.items[i];
      const share = overlaps.facing(source) === facing ? overlaps.shareIn(source) : 0;
      const overlap = share * volume;
      const isMet = share > LEAST_OVERLAP || overlap > LEAST_OVERLAP * oldVolumes[source];
      if (!isMet && (isFound || i >= MOST_MISSES)) continue;
      for (let at = size * source; at < size * (source + 1); at++)
        if (neighbours[at] >= 0) reached.add(neighbours[at]);
      if (!isMet || oldTags[source] !== oldTags[seed]) continue;
      isFound = true;
      add(cell, source, share);
      this.covered[source] += overlap || 0;
      if (!(overlap > largestCover[source])) continue;
      largestCover[source] = overlap;
      this.owners[source] = cell;
    }
    return isFound;
  }

  /** A walk can end on the wrong side of a ridge, under the point. So walks from around it compete. */
  private nearestOnSurface(locator: CellFinder, point: Float64Array, near: number): number {
    const { reached } = this;
    const { cells, mesh, volumes } = this.old;
    let [best, least] = [near, Infinity];
    reached.clear();
    reached.add(near);
    for (let i = 0; i < reached.length; i++) {
      const cell = locator.locate(point, reached.items[i]);
      let squaredGap = 0;
      for (let k = 0; k < 3; k++) {
        let gap = 0;
        for (let j = 0; j < 3; j++)
          gap += locator.weights[j] * (mesh.points[3 * cells[3 * cell + j] + k] - point[k]);
        squaredGap += gap * gap;
      }
      if (squaredGap >= least) continue;
      [best, least] = [cell, squaredGap];
      if (least < LEAST_OVERLAP * volumes[cell]) break;
      this.reachAround(cell);
    }
    return best;
  }

  /** Adds the old cells that share a vertex with one. */
  private reachAround(cell: number): void {
    const { cells, balls } = this.old;
    for (let at = this.size * cell; at < this.size * (cell + 1); at++) {
      for (let j = balls.start[cells[at]]; j < balls.start[cells[at] + 1]; j++)
        this.reached.add(balls.items[j]);
    }
  }

  private nearestInRegion(start: number, tag: number): number {
    const { reached, oldTags } = this;
    reached.clear();
    reached.add(start);
    for (let i = 0; i < reached.length && i < LONGEST_SEARCH; i++) {
      if (oldTags[reached.items[i]] === tag) return reached.items[i];
      this.reachAround(reached.items[i]);
    }
    return start;
  }
}
