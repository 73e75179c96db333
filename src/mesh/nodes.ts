import { IntList, IntSet } from '../math/int-list.js';
import { columnExtent } from '../math/numbers.js';
import { axisLength, dotOf, frameAround, normalise, triangleNormal } from '../math/vector.js';
import { incidence, type Incidence } from './adjacency.js';
import type { Simplices } from './simplices.js';

/** A mesh as metrics at its nodes need it. Each table is built when first asked for. */
export class Nodes {
  readonly count: number;
  /** Coordinates per point in `mesh.points`. */
  readonly stride: number;
  /** The dimensions of a metric: those of the cells, but 3 on a surface. */
  readonly axisCount: number;
  /** The cells' nodes, `dimension + 1` each. */
  readonly cells: Uint32Array;
  private readonly tables: {
    balls?: Incidence;
    rings?: Incidence;
    volumes?: Float64Array;
    tangents?: Float64Array;
  } = {};

  constructor(readonly mesh: Simplices) {
    this.stride = Math.max(3, mesh.dimension);
    this.count = mesh.points.length / this.stride;
    this.axisCount = mesh.space === 'surface' ? 3 : mesh.dimension;
    this.cells = mesh.blocks[mesh.dimension].nodes;
  }

  /** The cells at each node. */
  get balls(): Incidence {
    return (this.tables.balls ??= incidence(this.cells, this.mesh.dimension + 1, this.count));
  }

  /** The neighbours of each node. */
  get rings(): Incidence {
    return (this.tables.rings ??= this.findRings());
  }

  /** Of the cells. */
  get volumes(): Float64Array {
    return (this.tables.volumes ??= this.mesh.curved?.volumes() ?? this.findVolumes());
  }

  /** On a surface, two unit tangents at each node. */
  get tangents(): Float64Array | null {
    return this.mesh.space === 'surface' ? (this.tables.tangents ??= this.findTangents()) : null;
  }

  get diagonal(): number {
    const { mesh, stride } = this;
    const sides = Array.from({ length: stride }, (_, k) => columnExtent(mesh.points, stride, k));
    return Math.hypot(...sides);
  }

  /** The vector between two nodes, in as many coordinates as the cells have at the node `at`. */
  localOffset(at: number, from: number, to: number, out: Float64Array): void {
    const { stride, tangents } = this;
    const { points } = this.mesh;
    for (let k = 0; k < stride; k++) out[k] = points[stride * to + k] - points[stride * from + k];
    if (!tangents) return;
    const first = dotOf(3, out, 0, tangents, 6 * at);
    out[1] = dotOf(3, out, 0, tangents, 6 * at + 3);
    out[0] = first;
  }

  private findRings(): Incidence {
    const { balls, cells } = this;
    const size = this.mesh.dimension + 1;
    const start = new Uint32Array(this.count + 1);
    const [ring, all] = [new IntSet(), new IntList()];
    for (let node = 0; node < this.count; node++) {
      ring.clear();
      ring.add(node);
      for (let i = balls.start[node]; i < balls.start[node + 1]; i++) {
        for (let at = size * balls.items[i], end = at + size; at < end; at++)
          if (ring.add(cells[at])) all.push(cells[at]);
      }
      start[node + 1] = all.length;
    }
    return { start, items: Uint32Array.from(all.view()) };
  }

  private findVolumes(): Float64Array {
    const { cells, stride, axisCount: n } = this;
    const { dimension, points } = this.mesh;
    const edges = new Float64Array(n * dimension);
    return new Float64Array(cells.length / (dimension + 1)).map((_, cell) => {
      const origin = stride * cells[(dimension + 1) * cell];
      let volume = 1;
      // By Gram and Schmidt, which serves a triangle in space as it does a solid.
      for (let j = 0; j < dimension; j++) {
        const end = stride * cells[(dimension + 1) * cell + j + 1];
        for (let k = 0; k < n; k++) edges[n * j + k] = points[end + k] - points[origin + k];
        for (let i = 0; i < j; i++) {
          const along = dotOf(n, edges, n * i, edges, n * j) / dotOf(n, edges, n * i, edges, n * i);
          for (let k = 0; k < n; k++) edges[n * j + k] -= along * edges[n * i + k];
        }
        volume *= axisLength(n, edges, n * j) / (j + 1);
      }
      return volume;
    });
  }

  private findTangents(): Float64Array {
    const { cells, balls } = this;
    const { points } = this.mesh;
    const tangents = new Float64Array(6 * this.count);
    const [sum, normal] = [new Float64Array(3), new Float64Array(3)];
    for (let node = 0; node < this.count; node++) {
      sum.fill(0);
      for (let i = balls.start[node]; i < balls.start[node + 1]; i++) {
        const at = 3 * balls.items[i];
        triangleNormal(points, 3 * cells[at], 3 * cells[at + 1], 3 * cells[at + 2], normal);
        const side = dotOf(3, sum, 0, normal, 0) < 0 ? -1 : 1;
        for (let k = 0; k < 3; k++) sum[k] += side * normal[k];
      }
      if (normalise(sum) === 0) sum[2] = 1;
      frameAround(sum, tangents.subarray(6 * node), tangents.subarray(6 * node + 3));
    }
    return tangents;
  }
}
