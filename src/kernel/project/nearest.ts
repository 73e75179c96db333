import { copy } from '../../math/vector.js';
import { BoxTree } from '../../mesh/locate/box-tree.js';
import { encloseChart, type Atlas } from '../surrogate/patches.js';
import { Projector } from './projector.js';

/** Closest points, as coordinates and as places on the atlas. */
export interface Feet extends Sites {
  points: Float64Array;
  distances: Float64Array;
}

export function emptyFeet(count: number): Feet {
  return {
    charts: new Int32Array(count),
    parameters: new Float64Array(2 * count),
    points: new Float64Array(3 * count),
    distances: new Float64Array(count),
  };
}

/** Finds the closest point of some charts, from anywhere. The twin of `nearest.wgsl`. */
export class NearestFinder {
  readonly projector: Projector;
  readonly tree: BoxTree;
  /** Of the last point. */
  distance = Infinity;
  private chart = 0;
  private readonly point = new Float64Array(3);

  constructor(atlas: Atlas, charts: Uint32Array) {
    this.projector = new Projector(atlas);
    this.tree = new BoxTree(charts, (chart, box, at) => encloseChart(atlas, chart, box, at));
  }

  /** Returns the chart, and leaves the foot in `projector`. */
  find(points: Float64Array, at: number): number {
    copy(points, at, this.point, 0);
    this.distance = Infinity;
    this.tree.nearest(this.point, this.visit);
    this.projector.closestOn(this.chart, this.point);
    return this.chart;
  }

  findAll(points: Float64Array): Feet {
    const feet = emptyFeet(points.length / 3);
    for (let i = 0; i < feet.charts.length; i++) this.record(feet, i, this.find(points, 3 * i));
    return feet;
  }

  /** Takes the device's feet on to f64's accuracy, and finds those that it gave up on. */
  polish(points: Float64Array, feet: Feet): void {
    const { point, projector } = this;
    for (let i = 0; i < feet.charts.length; i++) {
      copy(points, 3 * i, point, 0);
      if (feet.charts[i] < 0) {
        this.record(feet, i, this.find(points, 3 * i));
        continue;
      }
      this.distance = projector.closestFrom(
        feet.charts[i],
        point,
        feet.parameters[2 * i],
        feet.parameters[2 * i + 1],
      );
      if (projector.wouldLeave(feet.charts[i])) this.record(feet, i, this.find(points, 3 * i));
      else this.record(feet, i, feet.charts[i]);
    }
  }

  private record(feet: Feet, i: number, chart: number): void {
    feet.charts[i] = chart;
    feet.parameters[2 * i] = this.projector.u;
    feet.parameters[2 * i + 1] = this.projector.v;
    feet.distances[i] = this.distance;
    copy(this.projector.foot, 0, feet.points, 3 * i);
  }

  private readonly visit = (chart: number): number => {
    const { projector, point } = this;
    if (projector.leastDistance(chart, point) >= this.distance) return this.distance;
    const distance = projector.closestOn(chart, point);
    if (distance < this.distance) {
      this.distance = distance;
      this.chart = chart;
    }
    return this.distance;
  };
}

/** Places on an atlas: a chart, and two parameters on it, for each. */
export interface Sites {
  charts: Int32Array;
  parameters: Float64Array;
}

/** Finds a finder's closest points on whichever backend a job has. */
export type ClosestPointSearch = (finder: NearestFinder, points: Float64Array) => Promise<Feet>;
