import { divideSeries, seriesLength } from '../../math/series.js';

/** A CAD face's surface or an edge's curve, exactly, as plain data. A curve has degree 0 in v. */
export interface Nurbs {
  /** The number of the face or the edge. */
  tag: number;
  degrees: [number, number];
  /** Each as often as it counts. */
  knots: [Float64Array, Float64Array];
  /** x, y and z times the weight, then the weight; v runs fastest. */
  poles: Float64Array;
}

export function isCurve(nurbs: Nurbs): boolean {
  return nurbs.degrees[1] === 0;
}

/** The knots within the range of one parameter: an unclamped spline has more at both ends. */
export function innerKnots({ knots, degrees }: Nurbs, axis: number): Float64Array {
  return knots[axis].subarray(degrees[axis], knots[axis].length - degrees[axis]);
}

export function scaleNurbs(nurbs: Nurbs, factor: number): Nurbs {
  return { ...nurbs, poles: nurbs.poles.map((value, at) => (at % 4 < 3 ? factor * value : value)) };
}

/** OpenCascade's own limit. */
const HIGHEST_DEGREE = 25;

/** Expands a surface or a curve about a point, up to one degree. */
export class Expansion {
  /** The series of x, y and z; see `math/series.ts`. */
  readonly series: Float64Array[];
  private readonly weight: Float64Array;
  private readonly bases: Float64Array[];
  private readonly row: Float64Array;

  constructor(readonly degree: number) {
    [this.weight, ...this.series] = [0, 1, 2, 3].map(() => new Float64Array(seriesLength(degree)));
    this.bases = [0, 1].map(() => new Float64Array((HIGHEST_DEGREE + 2) * (degree + 1)));
    this.row = new Float64Array(degree + 1);
  }

  about({ degrees, knots, poles }: Nurbs, u: number, v: number): void {
    const { degree, series, weight, bases, row } = this;
    const width = degree + 1;
    const firstU = this.expandBasis(knots[0], degrees[0], u, bases[0]);
    const firstV = this.expandBasis(knots[1], degrees[1], v, bases[1]);
    const columns = knots[1].length - degrees[1] - 1;
    for (let axis = 0; axis < 4; axis++) {
      const out = axis < 3 ? series[axis] : weight;
      if (degree === 1) {
        this.addUpLinear(degrees, poles, 4 * (columns * firstU + firstV) + axis, 4 * columns, out);
        continue;
      }
      out.fill(0);
      for (let i = 0; i <= degrees[0]; i++) {
        for (let b = 0; b < width; b++) row[b] = 0;
        for (let j = 0; j <= degrees[1]; j++) {
          const pole = poles[4 * (columns * (firstU + i) + firstV + j) + axis];
          for (let b = 0; b < width; b++) row[b] += pole * bases[1][width * j + b];
        }
        for (let a = 0; a < width; a++) {
          for (let b = 0; a + b < width; b++)
            out[width * a + b] += bases[0][width * i + a] * row[b];
        }
      }
    }
    for (const coordinate of series) divideSeries(degree, coordinate, weight);
  }

  /** The same sums for a point and its tangents alone, which projection asks for most. */
  private addUpLinear(
    degrees: Nurbs['degrees'],
    poles: Float64Array,
    first: number,
    stride: number,
    out: Float64Array,
  ): void {
    const inU = this.bases[0];
    const inV = this.bases[1];
    let value = 0;
    let byU = 0;
    let byV = 0;
    for (let i = 0; i <= degrees[0]; i++) {
      let row = 0;
      let slope = 0;
      for (let j = 0, at = first + stride * i; j <= degrees[1]; j++, at += 4) {
        row += poles[at] * inV[2 * j];
        slope += poles[at] * inV[2 * j + 1];
      }
      value += row * inU[2 * i];
      byU += row * inU[2 * i + 1];
      byV += slope * inU[2 * i];
    }
    out[0] = value;
    out[1] = byV;
    out[2] = byU;
  }

  /** Cox and de Boor's recurrence, on series. Returns the first pole that counts at `t`. */
  private expandBasis(knots: Float64Array, order: number, t: number, out: Float64Array): number {
    const width = this.degree + 1;
    let span = order;
    for (let end = knots.length - order - 1; end - span > 1;) {
      const middle = (span + end) >> 1;
      if (knots[middle] <= t) span = middle;
      else end = middle;
    }
    out.fill(0, 0, width * (order + 1))[0] = 1;
    for (let level = 1; level <= order; level++) {
      for (let i = level - 1; i >= 0; i--) {
        const low = knots[span - level + i + 1];
        const length = knots[span + i + 1] - low;
        for (let a = width - 1, at = width * i + a; a >= 0; a--, at--) {
          const rising = ((t - low) * out[at] + (a > 0 ? out[at - 1] : 0)) / length;
          out[at + width] += rising;
          out[at] -= rising;
        }
      }
    }
    return span - order;
  }
}
