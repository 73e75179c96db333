import { growBox } from '../../math/bounds.js';
import { solveSquare } from '../../math/dense.js';
import { axisLength, between, distance, dot } from '../../math/vector.js';
import type { Simplices } from '../simplices.js';
import { BoxTree } from './box-tree.js';
import { CurvedLocator, INSIDE } from './curved-locator.js';

/** A point this little beyond the boundary, in cell heights, lies between a chord and its arc. */
const JUST_OUTSIDE = -0.25;
/** Past this many cells the tree is quicker than the walk, which may also be going in circles. */
const LONGEST_WALK = 200;

const edge = new Float64Array(3);
const offset = new Float64Array(4);
const system = new Float64Array(16);

export type CellFinder = Pick<Locator, 'weights' | 'nodes' | 'size' | 'locate'>;

export function locatorOf(mesh: Simplices, neighbours: Int32Array): CellFinder {
  const { curved, blocks, dimension } = mesh;
  return curved
    ? new CurvedLocator(curved, blocks[dimension].nodes, neighbours)
    : new Locator(mesh, neighbours);
}

/** Finds the cell that holds a point, or the one nearest to it, and the point's weights there. */
export class Locator {
  /** Of the last point located, on its cell's nodes: none negative, and they sum to 1. */
  readonly weights: Float64Array = new Float64Array(5);
  readonly nodes: Uint32Array;
  readonly size: number;
  private readonly points: Float64Array;
  private readonly axes: number;
  private readonly isSurface: boolean;
  private readonly neighbours: Int32Array;
  private tree: BoxTree | null = null;

  constructor(mesh: Simplices, neighbours: Int32Array) {
    this.points = mesh.points;
    this.nodes = mesh.blocks[mesh.dimension].nodes;
    this.size = mesh.dimension + 1;
    this.axes = Math.max(3, mesh.dimension);
    this.isSurface = mesh.space === 'surface';
    this.neighbours = neighbours;
  }

  /** Walks from the cell `start`, which should be near, so as to stay on its side of a wall. With -1 it searches. */
  locate(point: Float64Array, start: number): number {
    const { weights, size, neighbours } = this;
    let cell = start;
    let previous = -1;
    for (let step = 0; start >= 0 && step < LONGEST_WALK; step++) {
      this.findWeights(cell, point);
      let exit = -1;
      let lowest = 0;
      for (let k = 0; k < size; k++) {
        if (weights[k] >= INSIDE) continue;
        const next = neighbours[size * cell + k];
        if (next < 0 || next === previous) lowest = Math.min(lowest, weights[k]);
        else if (exit < 0 || weights[k] < weights[exit]) exit = k;
      }
      if (exit < 0) {
        if (lowest < JUST_OUTSIDE) break;
        const gap = this.clampWeights(cell, point);
        // A surface's triangle also "holds" points far above it.
        if (this.isSurface && gap * gap > this.squaredFirstEdge(cell)) break;
        // Past the end of a thin cell's wall, a point can be in the next cell and yet seem just outside.
        if (size < 5 && !this.isSurface && gap > 0 && gap > -JUST_OUTSIDE * this.shortestEdge(cell))
          break;
        return cell;
      }
      previous = cell;
      cell = neighbours[size * cell + exit];
    }
    return this.search(point);
  }

  private squaredFirstEdge(triangle: number): number {
    between(this.points, 3 * this.nodes[3 * triangle], 3 * this.nodes[3 * triangle + 1], edge);
    return dot(edge, 0, edge, 0);
  }

  private shortestEdge(cell: number): number {
    const { nodes, size, points, axes } = this;
    let shortest = Infinity;
    for (let a = size * cell, end = a + size; a < end; a++) {
      for (let b = a + 1; b < end; b++)
        shortest = Math.min(shortest, distance(points, axes * nodes[a], points, axes * nodes[b]));
    }
    return shortest;
  }

  private search(point: Float64Array): number {
    const { nodes, size, points, axes } = this;
    // Boxes that leave out time are still no further from a point than their cells.
    this.tree ??= new BoxTree(
      new Uint32Array(nodes.length / size).map((_, cell) => cell),
      (cell, box, at) => {
        for (let k = 0; k < size; k++) growBox(box, at, points, axes * nodes[size * cell + k]);
      },
    );
    let best = 0;
    let nearest = Infinity;
    this.tree.nearest(point, (cell) => {
      this.findWeights(cell, point);
      const gap = this.clampWeights(cell, point);
      if (gap < nearest) [best, nearest] = [cell, gap];
      return nearest;
    });
    this.findWeights(best, point);
    this.clampWeights(best, point);
    return best;
  }

  /** Barycentric weights; on a triangle, those of the point's projection onto its plane. */
  private findWeights(cell: number, point: Float64Array): void {
    const { nodes, size, points, weights } = this;
    if (size === 5) return this.findWeightsInSpaceTime(cell, point);
    const a = 3 * nodes[size * cell];
    const b = 3 * nodes[size * cell + 1];
    const c = 3 * nodes[size * cell + 2];
    const ax = points[a];
    const ay = points[a + 1];
    const az = points[a + 2];
    const ux = points[b] - ax;
    const uy = points[b + 1] - ay;
    const uz = points[b + 2] - az;
    const vx = points[c] - ax;
    const vy = points[c + 1] - ay;
    const vz = points[c + 2] - az;
    const px = point[0] - ax;
    const py = point[1] - ay;
    const pz = point[2] - az;
    const nx = uy * vz - uz * vy;
    const ny = uz * vx - ux * vz;
    const nz = ux * vy - uy * vx;
    // A triangle's third edge is its normal.
    let wx = nx;
    let wy = ny;
    let wz = nz;
    if (size === 4) {
      const d = 3 * nodes[4 * cell + 3];
      wx = points[d] - ax;
      wy = points[d + 1] - ay;
      wz = points[d + 2] - az;
    }
    const scale = 1 / (nx * wx + ny * wy + nz * wz);
    const mx = wy * pz - wz * py;
    const my = wz * px - wx * pz;
    const mz = wx * py - wy * px;
    weights[3] = size === 4 ? scale * (nx * px + ny * py + nz * pz) : 0;
    weights[1] = scale * (mx * vx + my * vy + mz * vz);
    weights[2] = -scale * (mx * ux + my * uy + mz * uz);
    weights[0] = 1 - weights[1] - weights[2] - weights[3];
  }

  private findWeightsInSpaceTime(cell: number, point: Float64Array): void {
    const { nodes, points, weights } = this;
    for (let axis = 0; axis < 4; axis++) {
      const origin = points[4 * nodes[5 * cell] + axis];
      offset[axis] = point[axis] - origin;
      for (let k = 0; k < 4; k++)
        system[4 * axis + k] = points[4 * nodes[5 * cell + 1 + k] + axis] - origin;
    }
    solveSquare(4, system, offset);
    weights.set(offset, 1);
    weights[0] = 1 - offset[0] - offset[1] - offset[2] - offset[3];
  }

  /** Brings the weights into the cell, and returns how far the point is from where they lead. */
  private clampWeights(cell: number, point: Float64Array): number {
    const { nodes, size, points, weights } = this;
    let sum = 0;
    let isInside = !this.isSurface;
    for (let k = 0; k < size; k++) {
      if (weights[k] < INSIDE) isInside = false;
      sum += weights[k] = Math.max(0, weights[k]);
    }
    for (let k = 0; k < size; k++) weights[k] /= sum;
    if (isInside) return 0;
    offset.fill(0);
    for (let k = 0; k < size; k++) {
      const at = this.axes * nodes[size * cell + k];
      for (let j = 0; j < this.axes; j++) offset[j] += weights[k] * (points[at + j] - point[j]);
    }
    return axisLength(this.axes, offset, 0);
  }
}
