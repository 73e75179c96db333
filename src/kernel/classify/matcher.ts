import { DisjointSets } from '../../math/disjoint-sets.js';
import {
  addScaled,
  between,
  copy,
  distance,
  dot,
  normalise,
  triangleNormal,
} from '../../math/vector.js';
import { facetNeighbours } from '../../mesh/adjacency.js';
import type { SimplexList } from '../../mesh/features/skeleton.js';
import type { Feet } from '../project/nearest.js';
import { Projector } from '../project/projector.js';
import type { Atlas } from '../surrogate/patches.js';
import type { Nearness } from './nearness.js';

/** The middles of simplices, as points. */
export function middlePoints(points: Float64Array, list: SimplexList): Float64Array {
  const middles = new Float64Array(3 * list.count);
  list.nodes
    .view()
    .forEach((v, at) =>
      addScaled(middles, 3 * Math.floor(at / list.size), 1 / list.size, points, 3 * v),
    );
  return middles;
}

/** Which chart each simplex of a list lies on, by the feet of its vertices and of its middle. */
export class Matcher {
  /** Entities that one simplex spans, and that must therefore be treated as one. */
  readonly joined: DisjointSets;
  private readonly projector: Projector;
  private readonly list: SimplexList;
  private readonly points: Float64Array;
  private readonly middles: Float64Array;
  private readonly point = new Float64Array(3);

  constructor(atlas: Atlas, points: Float64Array, list: SimplexList) {
    this.projector = new Projector(atlas);
    this.joined = new DisjointSets(atlas.boxes.length / 6);
    this.list = list;
    this.points = points;
    this.middles = middlePoints(points, list);
  }

  /** The best of the entities that are nearest to a vertex or to the middle. */
  match(simplex: number, vertexFeet: Feet, middleChart: number): number {
    const { entityOfChart } = this.projector.atlas;
    let best = middleChart;
    let least = NaN;
    for (let k = 0; k < this.list.size; k++) {
      const start = vertexFeet.charts[this.list.node(simplex, k)];
      if (entityOfChart[start] === entityOfChart[best]) continue;
      if (Number.isNaN(least)) least = this.misfit(simplex, best);
      const chart = this.under(simplex, start);
      const misfit = this.misfit(simplex, chart);
      if (misfit < least) [best, least] = [chart, misfit];
    }
    return best;
  }

  /** The chart under the simplex's middle, on the entity of `start`. */
  private under(simplex: number, start: number): number {
    copy(this.middles, 3 * simplex, this.point, 0);
    return this.projector.walk(this.point, start);
  }

  /** Vertices tell the two sides of a thin edge apart; the middle and the normal decide where they cannot. */
  private misfit(simplex: number, chart: number): number {
    let sum = 0.1 * this.gap(this.middles, simplex, chart);
    for (let k = 0; k < this.list.size; k++)
      sum += this.gap(this.points, this.list.node(simplex, k), chart);
    return sum * (2 - this.facing(simplex, chart));
  }

  /** The unsigned cosine between a simplex and a chart. */
  facing(simplex: number, chart: number): number {
    const { point, points, list } = this;
    const at = (corner: number): number => 3 * list.node(simplex, corner);
    if (list.size === 3) triangleNormal(points, at(0), at(1), at(2), point);
    else between(points, at(0), at(1), point);
    normalise(point);
    return Math.abs(dot(point, 0, this.projector.atlas.directions, 3 * chart));
  }

  /**
   * Offers each simplex its neighbours' entities, and then joins those that one still spans. Where
   * two bodies' faces coincide, noise would choose between them, so a tie goes to the first.
   */
  settle(charts: Int32Array, vertexFeet: Feet, nearness: Nearness): void {
    const { entityOfChart, boxes } = this.projector.atlas;
    const { size } = this.list;
    const across = facetNeighbours(this.list.nodeArray(), size, this.points.length / 3);
    const blur = charts.reduce(
      (most, chart) => (chart < 0 ? most : Math.max(most, nearness.blur(chart))),
      0,
    );
    const bias = blur / boxes.length;
    const queue = Array.from(charts.keys());
    for (let from = queue.pop(); from !== undefined; from = queue.pop()) {
      for (const other of across.subarray(size * from, size * (from + 1))) {
        if (other < 0 || charts[from] < 0 || charts[other] < 0) continue;
        const order = entityOfChart[charts[other]] - entityOfChart[charts[from]];
        if (order === 0) continue;
        const chart = this.under(other, charts[from]);
        // Each change lowers a simplex's misfit plus a bias for its entity, so the offers end.
        if (this.misfit(other, charts[other]) - this.misfit(other, chart) + order * bias <= 0)
          continue;
        charts[other] = chart;
        queue.push(other);
      }
    }
    charts.forEach(
      (chart, simplex) => chart >= 0 && this.joinSpanned(simplex, chart, vertexFeet, nearness),
    );
  }

  /** Joins the chart's entity with those of the simplex's vertices that are clearly not on it. */
  private joinSpanned(simplex: number, chart: number, vertexFeet: Feet, nearness: Nearness): void {
    const { entityOfChart } = this.projector.atlas;
    for (let k = 0; k < this.list.size; k++) {
      const v = this.list.node(simplex, k);
      const own = vertexFeet.charts[v];
      if (entityOfChart[own] === entityOfChart[chart]) continue;
      const allowed =
        2 * vertexFeet.distances[v] + nearness.blur(chart) + 0.02 * nearness.shortest[v];
      if (this.gap(this.points, v, chart) > allowed)
        this.joined.join(entityOfChart[own], entityOfChart[chart]);
    }
  }

  private gap(points: Float64Array, item: number, chart: number): number {
    copy(points, 3 * item, this.point, 0);
    this.projector.walk(this.point, chart);
    return distance(this.point, 0, this.projector.foot, 0);
  }
}
