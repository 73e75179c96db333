import { SimplexClipper } from '../../math/clip-simplex.js';
import { solveSquare } from '../../math/dense.js';
import { dotOf, frameAround, normalise, triangleNormal } from '../../math/vector.js';
import type { Simplices } from '../simplices.js';

/** Measures how much of one simplex lies in each cell of a mesh. On a surface, seen along its normal. */
export class CellOverlaps {
  private readonly nodes: Uint32Array;
  private readonly stride: number;
  private readonly clipper: SimplexClipper;
  /** The simplex's corners. */
  private readonly corners: Float64Array;
  /** Of the barycentric coordinates but the first: for each cell, or on a surface for the last one. */
  private readonly gradients: Float64Array;
  private readonly hasGradients: Uint8Array;
  private readonly normal = new Float64Array(3);
  private readonly axes = [0, 1].map(() => new Float64Array(3));
  private readonly system = new Float64Array(16);
  private readonly vector = new Float64Array(4);

  constructor(private readonly mesh: Simplices) {
    const { dimension, blocks, space } = mesh;
    this.nodes = blocks[dimension].nodes;
    this.stride = Math.max(3, dimension);
    this.clipper = new SimplexClipper(dimension + 1, dimension + 1);
    this.corners = new Float64Array(this.stride * (dimension + 1));
    this.hasGradients = new Uint8Array(space === 'surface' ? 1 : blocks[dimension].tags.length);
    this.gradients = new Float64Array(dimension * this.stride * this.hasGradients.length);
  }

  /** Takes the simplex from a cell of another mesh. */
  setSimplex(points: Float64Array, nodes: Uint32Array, cell: number): void {
    const { corners, stride, normal, axes } = this;
    const size = this.mesh.dimension + 1;
    for (let j = 0; j < size; j++) {
      for (let k = 0; k < stride; k++)
        corners[stride * j + k] = points[stride * nodes[size * cell + j] + k];
    }
    if (this.mesh.space !== 'surface') return;
    triangleNormal(corners, 0, 3, 6, normal);
    normalise(normal);
    frameAround(normal, axes[0], axes[1]);
  }

  /** On a surface, whether a cell faces the simplex's way (1) or the other (-1). Elsewhere 1. */
  facing(cell: number): number {
    const { nodes, vector } = this;
    if (this.mesh.space !== 'surface') return 1;
    const at = 3 * cell;
    triangleNormal(this.mesh.points, 3 * nodes[at], 3 * nodes[at + 1], 3 * nodes[at + 2], vector);
    return Math.sign(dotOf(3, vector, 0, this.normal, 0));
  }

  /** The share of the simplex's measure that lies in a cell. */
  shareIn(cell: number): number {
    const { corners, gradients, stride, clipper } = this;
    const { dimension, points } = this.mesh;
    const { values } = clipper;
    const size = dimension + 1;
    const first = this.gradientsOf(cell);
    const origin = stride * this.nodes[size * cell];
    for (let corner = 0; corner < size; corner++) {
      let rest = 1;
      for (let j = 0; j < dimension; j++) {
        let weight = 0;
        for (let k = 0; k < stride; k++)
          weight +=
            gradients[first + stride * j + k] * (corners[stride * corner + k] - points[origin + k]);
        values[size * corner + j] = weight;
        rest -= weight;
      }
      values[size * corner + dimension] = rest;
    }
    return clipper.share();
  }

  /** Returns their offset. Elimination keeps the facets of a needle in place, where minors do not. */
  private gradientsOf(cell: number): number {
    const { gradients, stride, system, vector, axes } = this;
    const { dimension: n, space } = this.mesh;
    const isSurface = space === 'surface';
    const first = isSurface ? 0 : n * stride * cell;
    if (!isSurface && this.hasGradients[cell]) return first;
    if (!isSurface) this.hasGradients[cell] = 1;
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        this.readEdge(cell, i + 1);
        for (let k = 0; k < n; k++)
          system[n * i + k] = isSurface ? dotOf(3, vector, 0, axes[k], 0) : vector[k];
      }
      vector.fill(0)[j] = 1;
      solveSquare(n, system, vector);
      for (let k = 0; k < stride; k++)
        gradients[first + stride * j + k] = isSurface
          ? vector[0] * axes[0][k] + vector[1] * axes[1][k]
          : vector[k];
    }
    return first;
  }

  private readEdge(cell: number, corner: number): void {
    const { nodes, stride, vector } = this;
    const { points, dimension } = this.mesh;
    const at = (dimension + 1) * cell;
    for (let k = 0; k < stride; k++)
      vector[k] = points[stride * nodes[at + corner] + k] - points[stride * nodes[at] + k];
  }
}
