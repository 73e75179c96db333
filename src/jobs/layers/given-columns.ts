import { NONE } from '../../cpu/topology.js';
import { transferNodeValues } from '../../engine/transfer/node-values.js';
import type { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import { sumOf } from '../../math/numbers.js';
import { addScaled, between, copy, normalise } from '../../math/vector.js';
import { keyOf } from '../../mesh/blocks.js';
import type { Field } from '../../mesh/mesh.js';
import type { GivenStack } from './recognise.js';
import type { ColumnNodes } from './set-aside.js';
import type { Stacks } from './stacks.js';

/** One of the input's columns, as its nodes, and its share in a point of the wall. */
export interface Share {
  column: number[];
  weight: number;
}

const [step, sum, point] = [0, 1, 2].map(() => new Float64Array(3));

/** The input's columns, interpolated along its wall. Every new column is made from those, so heights do not drift. */
export class GivenColumns {
  private readonly stackOfCorners = new Map<string, GivenStack>();
  /** One of those at each node. */
  private readonly stackOfFoot = new Map<number, GivenStack>();

  /** `points` has x, y, z of the input's nodes. */
  constructor(
    given: GivenStack[],
    private readonly points: Float64Array,
    private readonly locator: BoundaryLocator,
  ) {
    for (const stack of given) {
      const feet = stack.columns.map(([foot]) => foot);
      this.stackOfCorners.set(keyOf(feet), stack);
      for (const foot of feet) this.stackOfFoot.set(foot, stack);
    }
  }

  /** At a point on the face or the curve of one of the wall's simplices. None if the input has no stack there. */
  sharesAt(stacks: Stacks, at: Float64Array, carrier: number): Share[] {
    const nodes = this.nodesUnder(stacks, at, carrier);
    const under = this.stackOfCorners.get(keyOf(nodes));
    const shares = nodes.flatMap((node, k) => {
      const column = (under ?? this.stackOfFoot.get(node))?.columns.find(([foot]) => foot === node);
      const weight = this.locator.weights[k];
      return column && weight > 0 ? { column, weight } : [];
    });
    return normalised(shares);
  }

  /** The input's cells in the stack at a facet's middle, from the wall up. */
  cellsUnder(stacks: Stacks, facet: number, sharesOf: (vertex: number) => Share[]): number[] {
    const corners = stacks.wall.topology.cornersOf(facet);
    point.fill(0);
    for (const v of corners)
      addScaled(point, 0, 1 / corners.length, stacks.points, stacks.at(v, 0));
    const found = this.stackOfCorners.get(keyOf(this.nodesUnder(stacks, point, facet)));
    return (found ?? this.stackOfFoot.get(sharesOf(corners[0])[0].column[0])!).cells;
  }

  /** Makes a vertex's column, on a point. Directions and heights are interpolated apart, so a fan keeps its heights. */
  raise(stacks: Stacks, vertex: number, foot: Float64Array, shares: Share[]): void {
    // Layers go right up to a place where they end.
    const risen = normalised(shares.filter(({ column }) => column.length > 1));
    const count = Math.round(sumOf(risen, ({ column, weight }) => weight * (column.length - 1)));
    stacks.counts[vertex] = count;
    copy(foot, 0, stacks.points, stacks.at(vertex, 0));
    for (let level = 1; level <= count; level++) {
      let height = 0;
      sum.fill(0);
      for (const { column, weight } of sharesAtLevel(risen, level)) {
        between(this.points, 3 * column[level - 1], 3 * column[level], step);
        height += weight * normalise(step);
        addScaled(sum, 0, weight, step, 0);
      }
      const at = stacks.at(vertex, level);
      copy(stacks.points, at - 3, stacks.points, at);
      normalise(sum);
      addScaled(stacks.points, at, height, sum, 0);
    }
  }

  /** Each node takes its values from the input's at its own level, so profiles across the layers hold. */
  fieldsAt(
    { vertices, levels, points }: ColumnNodes,
    fields: Record<string, Field>,
    sharesOf: (vertex: number) => Share[],
  ): Record<string, Field> {
    const [corners, weights] = [new Uint32Array(points.length), new Float64Array(points.length)];
    const gaps = points.slice();
    vertices.forEach((v, i) => {
      sharesAtLevel(sharesOf(v), levels[i]).forEach(({ column, weight }, k) => {
        [corners[3 * i + k], weights[3 * i + k]] = [column[levels[i]], weight];
        addScaled(gaps, 3 * i, -weight, this.points, 3 * column[levels[i]]);
      });
    });
    const places = { corners, weights, gaps, isOnBoundary: Uint8Array.from(levels, (k) => +!k) };
    const entries = Object.entries(fields).map(([name, field]) => [
      name,
      { ...field, values: transferNodeValues(field, this.points, 3, places) },
    ]);
    return Object.fromEntries(entries);
  }

  /** The corners of the input's simplex there, whose weights the locator then has. */
  private nodesUnder({ wall }: Stacks, at: Float64Array, carrier: number): number[] {
    const { patchIds, tags } = wall.topology;
    const simplex = this.locator.nearestLike(at, patchIds[carrier], tags[carrier]);
    if (simplex === NONE) return [];
    return [...this.locator.boundary.nodes.subarray(3 * simplex, 3 * simplex + 3)];
  }
}

function sharesAtLevel(shares: Share[], level: number): Share[] {
  const reaches = ({ column }: Share): boolean => column.length > level;
  return shares.every(reaches) ? shares : normalised(shares.filter(reaches));
}

function normalised(shares: Share[]): Share[] {
  const total = sumOf(shares, ({ weight }) => weight);
  return shares.map(({ column, weight }) => ({ column, weight: weight / total }));
}
