import type { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import {
  largestSize,
  mostStretch,
  sizesToMetric,
  smallestSize,
  type Sag,
} from '../../kernel/surrogate/curvature.js';
import { Expansion } from '../../kernel/surrogate/nurbs.js';
import { D_U, D_UU, D_UV, D_V, D_VV, POINT } from '../../math/bezier.js';
import { boxDiagonal } from '../../math/bounds.js';
import { largestEllipse } from '../../math/log-simplex.js';
import { changeVariables, seriesLength } from '../../math/series.js';
import { addOuter, PACKED } from '../../math/symmetric.js';
import { addScaled, cross, dot, frameAround, normalise } from '../../math/vector.js';
import { Lagrange } from '../../mesh/lagrange.js';

/** Directions in which the finest size is looked for. */
const FAN = Array.from({ length: 12 }, (_, i) => (Math.PI * i) / 12);
/** On a surrogate, each term of the height is taken to be as large as a circle's fourth. */
const CIRCLE_TERM = 1 / 8;

export interface OrderSag extends Sag {
  order: number;
  /** In radians: the most that an edge may turn, so that the straight mesh under it stays sound. */
  mostTurn: number;
}

/**
 * The metric at each patch's middle in which unit elements of an order are `tolerance` radii of
 * curvature from the geometry. The geometry is expanded as a height over its tangent plane. Terms
 * up to the order are represented exactly, so the next two, of which one may vanish, set the size.
 */
export function orderMetrics(projector: GeometryProjector, sag: OrderSag): Float64Array {
  const { patches, onPatches } = projector;
  const metrics = new Float64Array(PACKED * patches.patchCount);
  const largest = largestSize(patches);
  const degrees = [sag.order + 1, sag.order + 2];
  const misfits = degrees.map((degree) => interpolationError(sag.order, degree));
  const expansion = new Expansion(degrees[1]);
  const point = new Float64Array(3);
  for (let patch = 0; patch < patches.patchCount; patch++) {
    if (!patches.isCurved[patch]) continue;
    const isSurface = patch < patches.triangleCount;
    const entity = patches.entityOfPatch[patch];
    onPatches.evaluate(patch, isSurface ? 1 / 3 : 1 / 2, 1 / 3);
    point.set(patches.anchors.subarray(3 * patch, 3 * patch + 3));
    addScaled(point, 0, 1, onPatches.jet, POINT);
    projector.project(point, patch);
    const { exact, isExact } = projector;
    if (exact && isExact) expansion.about(exact.nurbs, exact.u, exact.v);
    const height = isExact
      ? new Height(expansion.degree, expansion.series, isSurface)
      : new Height(2, seriesOfJet(onPatches.jet, isSurface), isSurface);

    const fan = (isSurface ? FAN : [0]).map((angle) => [Math.cos(angle), Math.sin(angle)]);
    const greatest = Math.max(...fan.map(([x, y]) => height.turnRate(x, y)));
    const allowed = sag.tolerance * Math.min(1 / greatest, boxDiagonal(patches.boxes, 6 * entity));
    const smallest = smallestSize(patches, entity, sag);
    const sizeAlong = (x: number, y: number): number => {
      const rate = height.turnRate(x, y);
      const arcs = degrees.map((degree, k) => {
        const term = isExact ? height.term(degree, x, y) : CIRCLE_TERM * rate ** (degree - 1);
        return (allowed / (misfits[k] * term)) ** (1 / degree);
      });
      // A chord that sags past the nearest centre of curvature would be projected on the far side.
      const longest = sag.mostTurn / Math.sqrt(height.curvature(x, y) * greatest);
      const arc = Math.min(...arcs, longest, largest);
      const chord = rate > 0 ? (2 * Math.sin((rate * arc) / 2)) / rate : arc;
      return Math.max(smallest, chord) || largest;
    };
    const fine = Math.min(...fan.map(([x, y]) => sizeAlong(x, y)));
    const coarse = Math.min(mostStretch(sag) * fine, largest);
    const out = metrics.subarray(PACKED * patch);
    const bounded = (x: number, y: number): number => Math.min(sizeAlong(x, y), coarse);
    if (!isSurface || sag.isIsotropic) sizesToMetric(fine, coarse, height.axes[0], out);
    else height.toMetric(largestEllipse(bounded), fine, out);
  }
  return metrics;
}

/** The furthest that a power of x is from its interpolant, on an edge of length 1 about zero. */
function interpolationError(order: number, degree: number): number {
  const edge = Lagrange.of(1, order);
  const values = new Float64Array(edge.count);
  const atNodes = values.map((_, k) => (edge.weightsOf(k)[1] - 0.5) ** degree);
  const errors = Array.from({ length: 100 }, (_, i) => {
    edge.evaluate([1 - i / 100, i / 100], values);
    const fitted = values.reduce((sum, weight, k) => sum + weight * atNodes[k], 0);
    return Math.abs(fitted - (i / 100 - 0.5) ** degree);
  });
  return Math.max(...errors);
}

function seriesOfJet(jet: Float64Array, isSurface: boolean): Float64Array[] {
  return [0, 1, 2].map((k) => {
    const series = new Float64Array(seriesLength(2));
    series[3] = jet[D_U + k];
    series[6] = jet[D_UU + k] / 2;
    if (!isSurface) return series;
    series[1] = jet[D_V + k];
    series[2] = jet[D_VV + k] / 2;
    series[4] = jet[D_UV + k];
    return series;
  });
}

/** A surface's height over its tangent plane, or a curve's two over its tangent, as series. */
class Height {
  /** Orthonormal: the tangents first. */
  readonly axes = [0, 1, 2].map(() => new Float64Array(3));
  private readonly width: number;
  private readonly heights: Float64Array[];
  /** The first derivatives in the tangents' frame: (length, 0) and (skew, breadth). */
  private readonly frame: { length: number; skew: number; breadth: number };

  constructor(degree: number, series: Float64Array[], isSurface: boolean) {
    const [along, across, normal] = this.axes;
    this.width = degree + 1;
    along.set(series.map((own) => own[degree + 1]));
    across.set(series.map((own) => own[1]));
    const length = normalise(along);
    const skew = dot(across, 0, along, 0);
    addScaled(across, 0, -skew, along, 0);
    const breadth = isSurface ? normalise(across) : 1;
    if (isSurface) cross(along, across, normal);
    else frameAround(along, across, normal);
    this.frame = { length, skew, breadth };
    const [x, y, z] = this.axes.map((axis) =>
      series[0].map((_, at) => (at ? series.reduce((sum, s, k) => sum + axis[k] * s[at], 0) : 0)),
    );
    const v = y.map((term) => (isSurface ? term / breadth : 0));
    const u = x.map((term, at) => (term - skew * v[at]) / length);
    this.heights = (isSurface ? [z] : [y, z]).map((own) => changeVariables(degree, own, u, v));
  }

  /** The size of the terms of one degree, along a unit tangent. */
  term(degree: number, x: number, y: number): number {
    return Math.hypot(...this.heights.map((height) => this.termOf(height, degree, x, y)));
  }

  /** How fast the normal turns along a unit tangent. */
  turnRate(x: number, y: number): number {
    if (this.heights.length > 1) return 2 * this.term(2, x, y);
    const bend = (a: number, b: number): number => this.termOf(this.heights[0], 2, a, b);
    return Math.hypot(2 * bend(x, y), (bend(x - y, y + x) - bend(x + y, y - x)) / 2);
  }

  /** Along a unit tangent, with both principal curvatures counted as positive. */
  curvature(x: number, y: number): number {
    const rate = this.turnRate(x, y);
    if (this.heights.length > 1) return rate;
    const bend = (a: number, b: number): number => this.termOf(this.heights[0], 2, a, b);
    const twist = (bend(1, 1) - bend(1, -1)) / 2;
    const product = Math.abs(4 * bend(1, 0) * bend(0, 1) - twist * twist);
    const sum = Math.sqrt(rate * rate + this.turnRate(-y, x) ** 2 + 2 * product);
    return sum > 0 ? (rate * rate + product) / sum : 0;
  }

  /** Off the surface the size is the smallest on it, so that cells at a wall are no needles. */
  toMetric([xx, xy, yy]: number[], fine: number, out: Float64Array): void {
    const [along, across, normal] = this.axes;
    const first = along.map((entry, k) => entry + (xy / xx) * across[k]);
    addOuter(out, xx, first);
    addOuter(out, yy - (xy * xy) / xx, across);
    addOuter(out, fine ** -2, normal);
  }

  private termOf(height: Float64Array, degree: number, x: number, y: number): number {
    const { length, skew, breadth } = this.frame;
    const v = y / breadth;
    const u = (x - skew * v) / length;
    let sum = 0;
    for (let i = 0, power = 1; i <= degree; i++, power *= u)
      sum = sum * v + height[this.width * i + degree - i] * power;
    return sum;
  }
}
