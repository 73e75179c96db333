import { Bernstein, multiIndices } from '../math/bernstein.js';
import { inverse, product, type Matrix } from '../math/dense.js';
import { SIMPLEX_OF_DIMENSION } from './mesh.js';
import { nodeRecipes, nodesOfPart } from './shapes.js';

const known = new Map<string, Lagrange>();

/** A simplex with evenly spaced nodes in Gmsh's order, and the polynomials through them. */
export class Lagrange {
  readonly count: number;
  /** Each node's barycentric coordinates, times the order. */
  readonly powers: number[][];
  readonly bernstein: Bernstein;
  /** The nodes from this one on lie on none of the facets. */
  readonly firstInner: number;
  /** For each corner and each power: the factor that it gives a node's polynomial, and its slope. */
  private readonly factors: Float64Array;
  private readonly slopes: Float64Array;
  private blendRows: Matrix | null = null;

  private constructor(
    readonly dimension: number,
    readonly order: number,
  ) {
    this.powers = nodeRecipes(SIMPLEX_OF_DIMENSION[dimension], order).map((recipe) =>
      Array.from({ length: dimension + 1 }, (_, k) => recipe.filter((held) => held === k).length),
    );
    this.count = this.powers.length;
    this.bernstein = new Bernstein(this.powers);
    this.firstInner = this.powers.filter((each) => each.includes(0)).length;
    this.factors = new Float64Array((dimension + 1) * (order + 1));
    this.slopes = new Float64Array(this.factors.length);
  }

  static of(dimension: number, order: number): Lagrange {
    const key = `${dimension} ${order}`;
    if (!known.has(key)) known.set(key, new Lagrange(dimension, order));
    return known.get(key)!;
  }

  weightsOf(node: number): number[] {
    return this.powers[node].map((power) => power / this.order);
  }

  /** The nodes of the part with these corners, in that part's own order. */
  nodesOf(corners: number[]): number[] {
    const [whole, part] = [this.dimension, corners.length - 1].map((d) => SIMPLEX_OF_DIMENSION[d]);
    return nodesOfPart(whole, this.order, part, corners);
  }

  /**
   * Each node's polynomial at a point with these barycentric coordinates. `slopes` gets their
   * derivatives along the edges from the first corner, one edge after another.
   */
  evaluate(weights: ArrayLike<number>, values: Float64Array, slopes?: Float64Array): void {
    const { dimension, order, count, powers, factors, slopes: rates } = this;
    for (let k = 0, at = 0; k <= dimension; k++, at++) {
      factors[at] = 1;
      rates[at] = 0;
      for (let j = 0; j < order; j++, at++) {
        const term = (order * weights[k] - j) / (j + 1);
        rates[at + 1] = rates[at] * term + (factors[at] * order) / (j + 1);
        factors[at + 1] = factors[at] * term;
      }
    }
    for (let node = 0; node < count; node++) {
      const own = powers[node];
      let value = 1;
      for (let k = 0; k <= dimension; k++) value *= factors[(order + 1) * k + own[k]];
      values[node] = value;
      for (let along = 0, first = 0; slopes && along <= dimension; along++) {
        let slope = 1;
        for (let k = 0; k <= dimension; k++)
          slope *= (k === along ? rates : factors)[(order + 1) * k + own[k]];
        if (along === 0) first = slope;
        else slopes[count * (along - 1) + node] = slope - first;
      }
    }
  }

  /** The rows that make each Bézier control from the nodes. */
  toControls(): Matrix {
    return inverse(this.powers.map((_, node) => this.bernstein.valuesAt(this.weightsOf(node))));
  }

  /**
   * The rows that make each inner node from the nodes on the facets. The shape of each edge and
   * face is extended by a polynomial of its own degree, which keeps the element's order of accuracy.
   */
  get blend(): Matrix {
    if (this.blendRows) return this.blendRows;
    const corners = Array.from({ length: this.dimension + 1 }, (_, k) => k);
    const parts = Array.from({ length: 2 ** corners.length - 2 }, (_, bits) =>
      corners.filter((k) => (bits + 1) & (1 << k)),
    );
    const modesAt = (weights: number[]): number[] =>
      parts.flatMap((part) => {
        const own = part.map((k) => weights[k]);
        const rest = (1 - own.reduce((sum, weight) => sum + weight)) / part.length;
        return multiIndices(part.length, this.order - part.length).map((powers) =>
          own.reduce((mode, weight, k) => mode * weight * (weight + rest) ** powers[k], 1),
        );
      });
    const modes = this.powers.map((_, node) => modesAt(this.weightsOf(node)));
    const onFacets = inverse(modes.slice(0, this.firstInner));
    return (this.blendRows = product(modes.slice(this.firstInner), onFacets));
  }
}
