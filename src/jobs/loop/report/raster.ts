// Scan conversion with a depth buffer. A sample is darkened by its distance from its own face's
// edges, so hidden edges need no test, and cells finer than a pixel give an even tone with no moiré.
import { clamp } from '../../../math/numbers.js';
import { cross3, dot3, unit, type Vector } from '../../../math/vector.js';
import type { ElementBlock } from '../../../mesh/mesh.js';
import { SHAPES } from '../../../mesh/shapes.js';
import { HEIGHT, WIDTH } from './camera.js';

/** Along each side of a pixel. */
export const SAMPLES = 2;
export const COLUMNS = SAMPLES * WIDTH;
const ROWS = SAMPLES * HEIGHT;

/** The distance in pixels at which an edge has faded to nothing. */
const EDGE_REACH = 0.85;
const EDGE_DARKNESS = 0.68;
/** Where edges merge. It is less than an edge's, so that the colour of fine cells still shows. */
const MERGED_DARKNESS = 0.28;
/** The width in pixels from which a face's edges are drawn at their full darkness. */
const RESOLVED_WIDTH = 4;
/** Of a face that the light does not reach. */
const SHADOW_DARKNESS = 0.16;
/** From above and to the left of the viewer. Its z is 1, so a planar mesh has no shadow. */
const LIGHT: Vector = [-0.25, -0.7, 1];

/** Samples of the faces drawn so far, by rows from the top. */
export class Raster {
  /** The number of the part that is seen, or 0 for none. */
  readonly parts = new Uint8Array(COLUMNS * ROWS);
  readonly values = new Float64Array(COLUMNS * ROWS).fill(NaN);
  readonly darkness = new Float32Array(COLUMNS * ROWS);
  private readonly nearness = new Float32Array(COLUMNS * ROWS).fill(-Infinity);

  // The face being drawn: its corners, and a, b and c of the distance a x + b y + c to each edge.
  private readonly x = new Float64Array(4);
  private readonly y = new Float64Array(4);
  private readonly z = new Float64Array(4);
  private readonly value = new Float64Array(4).fill(NaN);
  private readonly edges = new Float64Array(12);
  private corners = 0;
  private edgeDarkness = 0;

  /** `projected` is from `project`. `nodeValues` has one number for each node. */
  constructor(
    private readonly projected: Float64Array,
    private readonly nodeValues?: Float64Array,
  ) {}

  /** Triangles or quadrilaterals, straight between their corners. `part` is at least 1. */
  draw({ type, nodes, tags }: ElementBlock, part: number): void {
    const { x, y, z, value, projected, nodeValues } = this;
    const size = nodes.length / tags.length;
    this.corners = SHAPES[type].corners;
    for (let first = 0; first < nodes.length; first += size) {
      for (let k = 0; k < this.corners; k++) {
        const node = nodes[first + k];
        // Samples lie at whole numbers.
        x[k] = SAMPLES * projected[3 * node] - 0.5;
        y[k] = SAMPLES * projected[3 * node + 1] - 0.5;
        z[k] = SAMPLES * projected[3 * node + 2];
        if (nodeValues) value[k] = nodeValues[node];
      }
      if (!this.spansSample(x, COLUMNS) || !this.spansSample(y, ROWS)) continue;
      this.measureEdges();
      for (let k = 2; k < this.corners; k++) this.fillTriangle(k - 1, k, part);
    }
  }

  private spansSample(places: Float64Array, count: number): boolean {
    const last = places[this.corners - 1];
    const least = Math.min(places[0], places[1], places[2], last);
    const most = Math.max(places[0], places[1], places[2], last);
    return Math.max(0, Math.ceil(least)) <= Math.min(count - 1, most);
  }

  private measureEdges(): void {
    const { x, y, edges, corners } = this;
    let doubleArea = 0;
    let longest = 0;
    for (let k = 0; k < corners; k++) {
      const dx = x[(k + 1) % corners] - x[k];
      const dy = y[(k + 1) % corners] - y[k];
      const length = Math.sqrt(dx * dx + dy * dy);
      edges[3 * k] = -dy / length;
      edges[3 * k + 1] = dx / length;
      edges[3 * k + 2] = (dy * x[k] - dx * y[k]) / length;
      doubleArea += dy * (x[k] - x[0]) - dx * (y[k] - y[0]);
      longest = Math.max(longest, length);
    }
    const width = Math.abs(doubleArea) / (corners - 2) / longest / SAMPLES;
    const resolved = Math.min(1, width / RESOLVED_WIDTH);
    this.edgeDarkness = MERGED_DARKNESS + resolved * (EDGE_DARKNESS - MERGED_DARKNESS);
  }

  /** The triangle of corners 0, `b` and `c`. */
  private fillTriangle(b: number, c: number, part: number): void {
    const { x, y, z, value } = this;
    const [bx, by, cx, cy] = [x[b] - x[0], y[b] - y[0], x[c] - x[0], y[c] - y[0]];
    const doubleArea = bx * cy - by * cx;
    if (!doubleArea) return;
    const [bz, cz] = [z[b] - z[0], z[c] - z[0]];
    const normal = unit(cross3([bx, by, bz], [cx, cy, cz]));
    const shadow = SHADOW_DARKNESS * clamp(1 - Math.sign(doubleArea) * dot3(normal, LIGHT), 0, 1);

    const lastRow = Math.min(ROWS - 1, Math.max(y[0], y[b], y[c]));
    for (let row = Math.max(0, Math.ceil(Math.min(y[0], y[b], y[c]))); row <= lastRow; row++) {
      // Only the row's span is visited: the box around a long, thin cell is nearly all outside it.
      const [from, to] = this.spanOfRow(row, b, c);
      for (let column = from; column <= to; column++) {
        const shareOfB = ((column - x[0]) * cy - (row - y[0]) * cx) / doubleArea;
        const shareOfC = ((row - y[0]) * bx - (column - x[0]) * by) / doubleArea;
        const nearness = z[0] + shareOfB * bz + shareOfC * cz;
        const at = row * COLUMNS + column;
        if (nearness < this.nearness[at]) continue;
        this.nearness[at] = nearness;
        this.parts[at] = part;
        this.values[at] =
          value[0] + shareOfB * (value[b] - value[0]) + shareOfC * (value[c] - value[0]);
        this.darkness[at] = shadow + (1 - shadow) * this.edgeDarknessAt(column, row);
      }
    }
  }

  private spanOfRow(row: number, b: number, c: number): [number, number] {
    const { x, y } = this;
    let [left, right] = [Infinity, -Infinity];
    for (let side = 0; side < 3; side++) {
      const p = side === 2 ? b : 0;
      const q = side === 0 ? b : c;
      // From the upper end, so that both faces at an edge round alike and leave no gap.
      const upper = y[p] < y[q] ? p : q;
      const lower = p + q - upper;
      if (row < y[upper] || row >= y[lower]) continue;
      const crossing =
        x[upper] + ((row - y[upper]) / (y[lower] - y[upper])) * (x[lower] - x[upper]);
      left = Math.min(left, crossing);
      right = Math.max(right, crossing);
    }
    return [Math.max(0, Math.ceil(left)), Math.min(COLUMNS - 1, right)];
  }

  private edgeDarknessAt(column: number, row: number): number {
    const { edges } = this;
    const reach = SAMPLES * EDGE_REACH;
    let nearest = reach;
    for (let at = 0; at < 3 * this.corners; at += 3) {
      const distance = Math.abs(edges[at] * column + edges[at + 1] * row + edges[at + 2]);
      // An edge that is seen end on gives NaN, which this passes over.
      if (distance < nearest) nearest = distance;
    }
    return this.edgeDarkness * (1 - nearest / reach);
  }
}
