import { Bernstein } from '../math/bernstein.js';
import type { Lagrange } from '../mesh/lagrange.js';

/** An entry of the nodes' matrix this small is a zero with rounding in it. */
const ROUNDING = 1e-11;

/**
 * The indices and weights that take a curved simplex's nodes to the Bézier coefficients of its
 * Jacobian determinant, for the host and the device alike. With each tangent's controls scaled by
 * their multinomials, a product of polynomials is a plain convolution.
 */
export class JacobianTables {
  /** Controls of one tangent, of the cross product of two, and of the determinant. */
  readonly tangents: number;
  readonly normals: number;
  readonly coefficients: number;
  /** A sparse matrix by rows, from the nodes to the controls. */
  readonly rowStarts: Uint32Array;
  readonly rowNodes: Uint32Array;
  readonly rowWeights: Float64Array;
  /** For each control of a tangent, the element's control toward each corner; and its scale. */
  readonly ends: Uint32Array;
  readonly scales: Float64Array;
  /** Where the product of two tangents' controls goes, and that of a normal's and a tangent's. */
  readonly normalOfPair: Uint32Array;
  readonly coefficientOfPair: Uint32Array;
  readonly shares: Float64Array;
  readonly corners: Uint32Array;
  /** `Bernstein.halvingSteps` for each kept corner and each moved one. */
  readonly halvings: Uint32Array[];

  private static readonly known = new WeakMap<Lagrange, JacobianTables>();

  static of(element: Lagrange): JacobianTables {
    if (!this.known.has(element)) this.known.set(element, new JacobianTables(element));
    return this.known.get(element)!;
  }

  private constructor(readonly element: Lagrange) {
    const { dimension, order, bernstein } = element;
    const [tangent, normal, determinant] = [1, 2, dimension].map((factors) =>
      Bernstein.of(dimension, factors * (order - 1)),
    );
    const corners = Array.from({ length: dimension + 1 }, (_, k) => k);
    this.tangents = tangent.count;
    this.normals = normal.count;
    this.coefficients = determinant.count;

    const rows = element
      .toControls()
      .map((row) => [...row.entries()].filter(([, weight]) => Math.abs(weight) > ROUNDING));
    this.rowStarts = new Uint32Array(rows.length + 1);
    rows.forEach((row, i) => (this.rowStarts[i + 1] = this.rowStarts[i] + row.length));
    this.rowNodes = Uint32Array.from(rows.flat(), ([node]) => node);
    this.rowWeights = Float64Array.from(rows.flat(), ([, weight]) => weight);

    const raised = tangent.powers.flatMap((powers) =>
      corners.map((k) => powers.with(k, powers[k] + 1)),
    );
    this.ends = Uint32Array.from(raised, (powers) => bernstein.indexOf(powers));
    this.scales = tangent.multinomials.map((multinomial) => order * multinomial);
    this.normalOfPair = tangent.timesTable(tangent, normal);
    this.coefficientOfPair =
      dimension === 3 ? normal.timesTable(tangent, determinant) : new Uint32Array(0);
    this.shares = determinant.multinomials.map((multinomial) => 1 / multinomial);
    this.corners = Uint32Array.from(corners, (k) => determinant.atCorner(k));
    const stepsOf = (kept: number, moved: number): Uint32Array =>
      kept === moved ? new Uint32Array(0) : determinant.halvingSteps(kept, moved);
    this.halvings = corners.flatMap((kept) => corners.map((moved) => stepsOf(kept, moved)));
  }
}
