import { addScaled, cross, dot } from '../../math/vector.js';
import type { CurvedCells } from '../curved-cells.js';

/** A weight this far below zero is rounding, not a sign that the point is outside. */
export const INSIDE = -1e-9;

const NEWTON_STEPS = 12;
/** The polynomials mean little further out than this, in the cell's own coordinates. */
const FURTHEST = -0.3;
const LONGEST_WALK = 500;

/** Finds a point's cell and barycentric coordinates in a mesh of curved simplices. */
export class CurvedLocator {
  /** Of the last point, on its cell's corners: none negative, and they sum to 1. */
  readonly weights: Float64Array;
  readonly size: number;
  private readonly gap = new Float64Array(3);
  private readonly normal = new Float64Array(3);
  private readonly visited = new Set<number>();

  constructor(
    private readonly cells: CurvedCells,
    /** The cells' corners, `size` each. */
    readonly nodes: Uint32Array,
    private readonly neighbours: Int32Array,
  ) {
    this.size = cells.element.dimension + 1;
    this.weights = new Float64Array(this.size);
  }

  /** Walks from the cell `start`, which should be near. A point outside gets a cell beside it. */
  locate(point: Float64Array, start: number): number {
    const { weights, neighbours, visited, size } = this;
    let [best, last, deepest] = [start, start, -Infinity];
    visited.clear();
    for (let cell = start; cell >= 0 && visited.size < LONGEST_WALK;) {
      visited.add((last = cell));
      this.invert(cell, point);
      let [exit, depth] = [-1, 0];
      for (let k = 0; k < size; k++) {
        const next = neighbours[size * cell + k];
        depth = Math.min(depth, weights[k]);
        if (weights[k] >= INSIDE || next < 0 || visited.has(next)) continue;
        if (exit < 0 || weights[k] < weights[exit]) exit = k;
      }
      if (depth > deepest) [best, deepest] = [cell, depth];
      cell = exit < 0 ? -1 : neighbours[size * cell + exit];
    }
    if (best !== last) this.invert(best, point);
    this.clampWeights(0);
    return best;
  }

  /** By Newton's method, which stops early once the point is plainly in another cell. */
  private invert(cell: number, point: Float64Array): void {
    const { weights, normal, gap, cells, size } = this;
    const { tangents } = cells;
    weights.fill(1 / size);
    for (let step = 0, strays = 0; step < NEWTON_STEPS; step++) {
      cells.evaluate(cell, weights);
      gap.set(point);
      addScaled(gap, 0, -1, cells.point, 0);
      if (size === 3) cross(tangents[0], tangents[1], tangents[2]);
      let [moved, depth] = [0, 0];
      for (let k = 1; k < size; k++) {
        cross(tangents[k % 3], tangents[(k + 1) % 3], normal);
        const change = dot(normal, 0, gap, 0) / dot(normal, 0, tangents[k - 1], 0) || 0;
        depth = Math.min(depth, (weights[k] += change));
        weights[0] -= change;
        moved += Math.abs(change);
      }
      if (moved < 1e-7 || cells.element.order === 1) return;
      if (Math.min(depth, weights[0]) > FURTHEST) continue;
      if (++strays > 2) return;
      this.clampWeights(FURTHEST);
    }
  }

  private clampWeights(least: number): void {
    const { weights, size } = this;
    let sum = 0;
    for (let k = 0; k < size; k++) sum += weights[k] = Math.max(0, weights[k] - least);
    for (let k = 0; k < size; k++) weights[k] = least + ((1 - least * size) * weights[k]) / sum;
  }
}
