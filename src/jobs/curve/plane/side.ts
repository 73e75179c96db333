import { copy } from '../../../math/vector.js';
import { Lagrange } from '../../../mesh/lagrange.js';
import { nodesAlong } from '../place.js';

/** Lobatto's points between 0 and 1 and their weights, by how many there are. */
function lobatto(count: number): { t: number; weight: number }[] {
  const n = count - 1;
  return Array.from({ length: count }, (_, i) => {
    let [x, value] = [-Math.cos((Math.PI * i) / n), 1];
    for (let step = 0; step < 20; step++) {
      let lower = 0;
      value = 1;
      for (let k = 0; k < n; k++)
        [lower, value] = [value, ((2 * k + 1) * x * value - k * lower) / (k + 1)];
      x -= (x * value - lower) / (count * value);
    }
    return { t: (1 + x) / 2, weight: 1 / (count * n * value * value) };
  });
}

/** How the edges of one order are sampled: at both ends, and at one point fewer than the order between. */
export class SideRule {
  /** With the polynomials of an edge's nodes there, from its start to its end, and their slopes. */
  readonly samples: { t: number; weight: number; values: Float64Array; slopes: Float64Array }[];

  constructor(readonly order: number) {
    const line = Lagrange.of(1, order);
    const chain = nodesAlong(line, [0, 1]);
    const inTurn = (own: Float64Array): Float64Array => own.map((_, i) => own[chain[i]]);
    this.samples = lobatto(order + 1).map(({ t, weight }) => {
      const [values, slopes] = [0, 1].map(() => new Float64Array(order + 1));
      line.evaluate([1 - t, t], values, slopes);
      return { t, weight, values: inTurn(values), slopes: inTurn(slopes) };
    });
  }
}

/** One curved edge in the plane. */
export class Side {
  start = 0;
  end = 0;
  /** x, y, z of each node, from the start to the end. */
  readonly points: Float64Array;
  /** In the metric. */
  length = 0.5;
  /** The derivatives at the start and at the end: x and y of each. */
  readonly tangents = new Float64Array(4);

  constructor(readonly rule: SideRule) {
    this.points = new Float64Array(3 * (rule.order + 1));
  }

  /** One coordinate of a combination of the nodes, less the start's. */
  combine(weights: Float64Array, axis: number): number {
    const { points } = this;
    let sum = 0;
    for (let i = 1; i < weights.length; i++)
      sum += weights[i] * (points[3 * i + axis] - points[axis]);
    return sum;
  }

  findTangents(): void {
    const { samples, order } = this.rule;
    for (let k = 0; k < 4; k++)
      this.tangents[k] = this.combine(samples[k < 2 ? 0 : order].slopes, k & 1);
  }

  /** Makes it the straight edge between two points. */
  stretch(points: Float64Array, from: number, to: number): void {
    const { order } = this.rule;
    for (let i = 0; i < order; i++) {
      for (let k = 0; k < 3; k++)
        this.points[3 * i + k] =
          points[from + k] + (i / order) * (points[to + k] - points[from + k]);
    }
    copy(points, to, this.points, 3 * order);
  }

  /** Adds some of another edge's departure from its chord, node for node. */
  addBend(other: Side, share: number): void {
    const { order } = this.rule;
    const { points } = other;
    for (let i = 1; i < order; i++) {
      for (let k = 0; k < 2; k++) {
        const chord = (i / order) * (points[3 * order + k] - points[k]);
        this.points[3 * i + k] += share * (points[3 * i + k] - points[k] - chord);
      }
    }
  }
}
