import { orientation2, orientation3 } from '../../math/predicates.js';
import { between, cross, dot, triangleNormal } from '../../math/vector.js';
import { incidence, itemsAt, type Incidence } from '../adjacency.js';
import type { ElementBlock } from '../mesh.js';
import { SHAPES } from '../shapes.js';
import type { Space } from '../simplices.js';
import { CutPatterns } from './patterns.js';

/** In place of a pattern: the cell has none yet, or is cut about a new node inside it. */
export const UNCUT = -1;
export const ABOUT_CENTRE = -2;

const [normal, other] = [new Float64Array(3), new Float64Array(3)];

/** A block of cells that are no simplices, and how each is to be cut. */
export class CutBlock {
  readonly patterns: CutPatterns;
  /** Corners of a cell. */
  readonly size: number;
  /** Each cell's diagonals, as `CutPatterns` numbers them. */
  readonly masks: Uint8Array;
  /** Each cell's place among the patterns of its mask. */
  readonly choices: Int8Array;
  private balls?: Incidence;

  /** Each quadrilateral starts with the diagonal through its node of least rank. */
  constructor(
    readonly block: ElementBlock,
    private readonly points: Float64Array,
    private readonly space: Space,
    ranks: Float64Array,
  ) {
    const { nodes, tags, type } = block;
    this.patterns = CutPatterns.of(type);
    this.size = SHAPES[type].corners;
    this.choices = new Int8Array(tags.length).fill(UNCUT);
    this.masks = new Uint8Array(tags.length);
    this.patterns.quadrilaterals.forEach(([a, b, c, d], face) => {
      for (let cell = 0, at = 0; cell < tags.length; cell++, at += this.size) {
        const even = Math.min(ranks[nodes[at + a]], ranks[nodes[at + c]]);
        const odd = Math.min(ranks[nodes[at + b]], ranks[nodes[at + d]]);
        if (odd < even) this.masks[cell] |= 1 << face;
      }
    });
  }

  cornersOf(cell: number): Uint32Array {
    return this.block.nodes.subarray(this.size * cell, this.size * (cell + 1));
  }

  /** Visits the cells that have a quadrilateral, with the bit that joins its first node to its third. */
  eachHolder(nodes: number[], visit: (cell: number, face: number, bit: number) => void): void {
    this.balls ??= incidence(this.block.nodes, this.size, this.points.length / 3);
    const all = this.block.nodes;
    for (const cell of itemsAt(this.balls, nodes[0])) {
      const first = this.size * cell;
      this.patterns.quadrilaterals.forEach((corners, face) => {
        if (!corners.every((k) => nodes.includes(all[first + k]))) return;
        visit(cell, face, corners.findIndex((k) => all[first + k] === nodes[0]) & 1);
      });
    }
  }

  /** The first pattern in which each simplex has over `share` of the cell, or `UNCUT`. */
  choose(cell: number, mask: number, share: number): number {
    const patterns = this.patterns.ofMask[mask];
    const width = this.space === 'solid' ? 4 : 3;
    for (let choice = 0; choice < patterns.length; choice++) {
      let least = Infinity;
      let whole = 0;
      for (let at = 0; at < patterns[choice].length; at += width) {
        const measure = this.measureOf(this.size * cell, patterns[choice], at);
        least = Math.min(least, measure);
        whole += measure;
      }
      if (least > 0 && least > share * whole) return choice;
    }
    return UNCUT;
  }

  /** The nodes whose mean sees every face of a solid best from inside, if any mean sees them all. */
  findCentre(cell: number, mask: number): number[] | null {
    if (this.space !== 'solid') return null;
    const nodes = Array.from(this.cornersOf(cell));
    const local = new Float64Array(3 * (this.size + 1));
    nodes.forEach((node, k) => local.set(this.points.subarray(3 * node, 3 * node + 3), 3 * k));
    let [best, bestVolume] = [null as number[] | null, 0];
    for (let subset = (1 << this.size) - 1; subset > 0; subset--) {
      const chosen = nodes.filter((_, k) => (subset >> k) & 1);
      meanOfRows(this.points, 3, chosen, local, 3 * this.size);
      let least = Infinity;
      for (const [a, b, c] of this.patterns.triangles[mask]) {
        least = Math.min(least, orientation3(local, 3 * a, 3 * c, 3 * b, 3 * this.size));
        if (least <= bestVolume) break;
      }
      if (least > bestVolume) [best, bestVolume] = [chosen, least];
    }
    return best;
  }

  /** Signed, and in proportion to the simplex's area or volume. */
  private measureOf(first: number, pattern: Uint8Array, at: number): number {
    const { points, space } = this;
    const { nodes } = this.block;
    const a = 3 * nodes[first + pattern[at]];
    const b = 3 * nodes[first + pattern[at + 1]];
    const c = 3 * nodes[first + pattern[at + 2]];
    if (space === 'plane') return orientation2(points, a, b, c);
    if (space === 'solid') return orientation3(points, a, b, c, 3 * nodes[first + pattern[at + 3]]);
    between(points, 3 * nodes[first], 3 * nodes[first + 2], normal);
    between(points, 3 * nodes[first + 1], 3 * nodes[first + 3], other);
    cross(normal, other, normal);
    triangleNormal(points, a, b, c, other);
    return dot(normal, 0, other, 0);
  }
}

/** Sums offsets from the first row, so that a value which all rows share stays exact. */
export function meanOfRows(
  values: Float64Array,
  width: number,
  rows: number[],
  out: Float64Array,
  at: number,
): void {
  for (let k = 0; k < width; k++) {
    const base = values[width * rows[0] + k];
    let sum = 0;
    for (const row of rows) sum += values[width * row + k] - base;
    out[at + k] = base + sum / rows.length;
  }
}
