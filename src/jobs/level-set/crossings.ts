import { IntSet } from '../../math/int-list.js';
import { LeastSquares } from '../../math/least-squares.js';
import { distance } from '../../math/vector.js';
import type { Nodes } from '../../mesh/nodes.js';

/** An edge whose ends are on either side of the contour, and the share of the way to it. */
export interface ZeroCrossing {
  from: number;
  to: number;
  share: number;
}

/** A parabola that bends by more than the field's rise along its edge would turn back. */
const STRONGEST_BEND = 0.9;
/** A fit whose smallest pivot is under this share of its largest needs the next ring too. */
const WEAKEST_PIVOT = 1e-3;

/**
 * Where the heights are zero along each edge. Straight interpolation shrinks a ball whose radius is
 * five cells by 2%, so each edge follows a parabola, from the second derivatives at its ends.
 */
export function crossingsOf(nodes: Nodes, heights: Float64Array): ZeroCrossing[] {
  const { start, items } = nodes.rings;
  const bends = new Bends(nodes, heights);
  const crossings: ZeroCrossing[] = [];
  for (let from = 0; from < nodes.count; from++) {
    if (heights[from] >= 0) continue;
    for (const to of items.subarray(start[from], start[from + 1])) {
      if (heights[to] <= 0) continue;
      const [first, second] = [bends.toward(from, to), bends.toward(to, from)];
      // The harmonic mean fades at a kink or a step, where the ends disagree.
      const mean = first * second > 0 ? (2 * first * second) / (first + second) : 0;
      const rise = heights[to] - heights[from];
      const bend = Math.sign(mean) * Math.min(Math.abs(mean), STRONGEST_BEND * rise);
      const slope = rise - bend;
      const root = Math.sqrt(Math.max(0, slope * slope - 4 * bend * heights[from]));
      crossings.push({ from, to, share: (-2 * heights[from]) / (slope + root) });
    }
  }
  return crossings;
}

/** Quadratics fitted around nodes, each when first needed. */
class Bends {
  private readonly axes: number;
  private readonly fit: LeastSquares;
  private readonly fitted = new Map<number, { terms: Float64Array; reach: number }>();
  private readonly ring = new IntSet();
  private readonly offset = new Float64Array(3);

  constructor(
    private readonly nodes: Nodes,
    private readonly heights: Float64Array,
  ) {
    this.axes = nodes.mesh.dimension;
    this.fit = new LeastSquares((this.axes * (this.axes + 3)) / 2);
  }

  /** The coefficient of t² along the edge, where t runs from 0 to 1. */
  toward(node: number, other: number): number {
    if (!this.fitted.has(node)) this.fitted.set(node, this.fitAround(node));
    const { terms, reach } = this.fitted.get(node)!;
    this.setRow(node, other, reach);
    return terms.reduce((sum, term, k) => (k < this.axes ? sum : sum + term * this.fit.row[k]), 0);
  }

  private fitAround(node: number): { terms: Float64Array; reach: number } {
    const { nodes, ring, fit, heights } = this;
    const { start, items } = nodes.rings;
    const { points } = nodes.mesh;
    const unknowns = fit.row.length - 1;
    const reach = distance(points, 3 * node, points, 3 * items[start[node]]);
    ring.clear();
    ring.add(node);
    for (let rings = 1; rings <= 2; rings++) {
      for (const inner of ring.view().slice())
        for (let i = start[inner]; i < start[inner + 1]; i++) ring.add(items[i]);
      fit.clear();
      for (const other of ring.view().subarray(1)) {
        this.setRow(node, other, reach);
        fit.row[unknowns] = heights[other] - heights[node];
        fit.add((reach / distance(points, 3 * node, points, 3 * other)) ** 4);
      }
      if (fit.solve() > WEAKEST_PIVOT && ring.length > unknowns + 1) break;
    }
    return { terms: fit.row.slice(0, unknowns), reach };
  }

  private setRow(node: number, other: number, reach: number): void {
    const { axes, offset, fit } = this;
    this.nodes.localOffset(node, node, other, offset);
    for (let i = 0, at = axes; i < axes; i++) {
      fit.row[i] = offset[i] / reach;
      for (let k = 0; k <= i; k++) fit.row[at++] = fit.row[i] * fit.row[k];
    }
  }
}
