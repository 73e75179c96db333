import { CavitasError } from '../../core/error.js';
import { Bernstein, factorial } from '../../math/bernstein.js';
import { simplexRule, type QuadratureRule } from '../../math/quadrature.js';
import { addScaled, cross, dot, normalise } from '../../math/vector.js';
import type { Lagrange } from '../../mesh/lagrange.js';
import type { ProjectionRecipe } from '../metric.js';
import { RECIPE_OPTIONS, type ErrorFunction } from '../recipe-options.js';

/** The rule is exact for the square of this many degrees past the fit's. */
const EXTRA_DEGREES = 3;

/** The squared L2 distance from a function to the polynomials of a degree on an element. */
export function projectionError(
  element: Lagrange,
  { of, degree = RECIPE_OPTIONS.projection.degree.default }: ProjectionRecipe,
): ErrorFunction {
  const rule = simplexRule(element.dimension, 2 * (degree + EXTRA_DEGREES));
  const basis = Bernstein.of(element.dimension, degree);
  const columns = basis.powers.map(() => new Float64Array(rule.length));
  const valuesAtPoints = rule.map(({ at }) => basis.valuesAt(at));
  const map = new SampledMap(element, rule);
  const [rest, weights] = [0, 1].map(() => new Float64Array(rule.length));
  const inner = (a: Float64Array, b: Float64Array): number => {
    let sum = 0;
    for (let q = 0; q < a.length; q++) sum += weights[q] * a[q] * b[q];
    return sum;
  };
  const remove = (from: Float64Array, column: Float64Array): void => {
    const share = inner(from, column) / inner(column, column);
    for (let q = 0; q < from.length; q++) from[q] -= share * column[q];
  };
  let isOrthogonal = false;
  return (nodes) => {
    map.load(nodes);
    for (let q = 0, size = 0; q < rule.length; q++) {
      if (q === 0 || element.order > 1) size = map.sizeAt(q);
      weights[q] = rule[q].weight * size;
      const point = map.pointAt(q);
      rest[q] = of(point[0], point[1], point[2]);
      if (Number.isFinite(rest[q])) continue;
      const message = `point (${point.join(', ')}): the function gave ${rest[q]}.`;
      throw new CavitasError('invalid-metric', message);
    }
    // On straight cells the weights differ only by a factor, so one orthogonal basis serves all.
    columns.forEach((column, i) => {
      if (isOrthogonal) return;
      column.set(valuesAtPoints.map((values) => values[i]));
      for (const earlier of columns.slice(0, i)) remove(column, earlier);
    });
    isOrthogonal = element.order === 1;
    const size = inner(rest, rest);
    for (const column of columns) remove(rest, column);
    const left = inner(rest, rest);
    // What rounding leaves of an exact fit would steer the mesh at random.
    return left > 1e-28 * size ? left : 0;
  };
}

/** An element's map at the points of a rule, where its polynomials are worked out once. */
class SampledMap {
  private readonly element: Lagrange;
  private readonly samples: { values: Float64Array; slopes: Float64Array }[];
  private readonly origin = new Float64Array(3);
  private readonly offsets: Float64Array;
  private readonly point = new Float64Array(3);
  private readonly tangents = [0, 1, 2].map(() => new Float64Array(3));

  constructor(element: Lagrange, rule: QuadratureRule) {
    const { count, dimension } = element;
    this.element = element;
    this.offsets = new Float64Array(3 * count);
    this.samples = rule.map(({ at }) => {
      const [values, slopes] = [count, dimension * count].map((length) => new Float64Array(length));
      element.evaluate(at, values, slopes);
      return { values, slopes };
    });
  }

  load(nodes: Float64Array): void {
    for (let k = 0; k < 3; k++) this.origin[k] = nodes[k];
    for (let at = 0; at < nodes.length; at++) this.offsets[at] = nodes[at] - nodes[at % 3];
  }

  pointAt(sample: number): Float64Array {
    this.combine(this.samples[sample].values, 0, this.point);
    addScaled(this.point, 0, 1, this.origin, 0);
    return this.point;
  }

  /** The area or the volume that the whole element would have with its tangents at one point. */
  sizeAt(sample: number): number {
    const { tangents, point: normal } = this;
    const { dimension, count } = this.element;
    for (let k = 0; k < dimension; k++)
      this.combine(this.samples[sample].slopes, count * k, tangents[k]);
    cross(tangents[0], tangents[1], normal);
    const size = dimension === 3 ? dot(normal, 0, tangents[2], 0) : normalise(normal);
    return Math.abs(size) / factorial(dimension);
  }

  private combine(weights: Float64Array, first: number, out: Float64Array): void {
    out[0] = out[1] = out[2] = 0;
    for (let node = 1; node < this.element.count; node++)
      addScaled(out, 0, weights[first + node], this.offsets, 3 * node);
  }
}
