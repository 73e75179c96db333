import { addScaled, cross, dot, normalise } from '../math/vector.js';
import type { Lagrange } from '../mesh/lagrange.js';
import { JacobianTables } from './jacobian-tables.js';

/**
 * The Jacobian determinant of one curved triangle or tetrahedron, as Bézier coefficients. A
 * triangle's is its normal along a fixed direction. The twin of `jacobian.wgsl`.
 */
export class Jacobian {
  readonly tables: JacobianTables;
  readonly coefficients: Float64Array;
  /** The element's nodes, from its first. */
  readonly offsets: Float64Array;
  /** For a triangle: the z axis in a plane, and on a surface the normal of its corners. */
  readonly up = Float64Array.of(0, 0, 1);
  /** After `straight`: its gradient at each corner but the first. */
  readonly cofactors = new Float64Array(9);

  private readonly controls: Float64Array;
  /** The controls of each tangent in turn, and of the first two's cross product. */
  private readonly tangents: Float64Array;
  private readonly normals: Float64Array;
  private readonly byTangents: Float64Array;
  private readonly byNormals: Float64Array;
  private readonly spokes: Float64Array[];

  constructor(
    element: Lagrange,
    private readonly isSurface: boolean,
  ) {
    const tables = (this.tables = JacobianTables.of(element));

    this.coefficients = new Float64Array(tables.coefficients);
    this.offsets = new Float64Array(3 * element.count);
    this.controls = new Float64Array(3 * element.count);
    this.tangents = new Float64Array(9 * tables.tangents);
    this.normals = new Float64Array(3 * tables.normals);
    this.byTangents = new Float64Array(this.tangents.length);
    this.byNormals = new Float64Array(this.normals.length);
    const { offsets, up } = this;
    this.spokes = [1, 2, 3].map((k) => (k > element.dimension ? up : offsets.subarray(3 * k)));
  }

  /** Takes an element whose nodes start at `first`, from points of two or three coordinates. */
  load(points: Float64Array, axes: number, nodes: ArrayLike<number>, first: number): void {
    const { offsets, spokes, up } = this;
    const origin = axes * nodes[first];
    for (let at = 3, node = first + 1; at < offsets.length; at += 3) {
      const from = axes * nodes[node++];
      offsets[at] = points[from] - points[origin];
      offsets[at + 1] = points[from + 1] - points[origin + 1];
      offsets[at + 2] = axes > 2 ? points[from + 2] - points[origin + 2] : 0;
    }
    if (!this.isSurface) return;
    cross(spokes[0], spokes[1], up);
    normalise(up);
  }

  /** The determinant of the straight element on the same corners. */
  straight(): number {
    const { spokes, cofactors } = this;
    cross(spokes[1], spokes[2], cofactors, 0);
    cross(spokes[2], spokes[0], cofactors, 3);
    cross(spokes[0], spokes[1], cofactors, 6);
    return dot(cofactors, 0, spokes[0], 0);
  }

  /** Whether no node is further than `share` of a height from its place in the straight element. */
  isStraight(share: number): boolean {
    const { offsets, cofactors } = this;
    const { dimension, order, count, powers } = this.tables.element;
    const whole = this.straight();
    for (let node = dimension + 1; node < count; node++) {
      for (let k = 0; k < dimension; k++) {
        const off =
          dot(cofactors, 3 * k, offsets, 3 * node) - (whole * powers[node][k + 1]) / order;
        if (!(Math.abs(off) < share * whole)) return false;
      }
    }
    return whole > 0;
  }

  /** Fills `coefficients`. */
  expand(): void {
    const { tables, tangents: t, normals, coefficients, up } = this;
    const { tangents: count, normalOfPair, coefficientOfPair, shares } = tables;
    this.findTangents();
    normals.fill(0);
    for (let i = 0, pair = 0; i < 3 * count; i += 3) {
      const x = t[i];
      const y = t[i + 1];
      const z = t[i + 2];
      for (let j = 3 * count; j < 6 * count; j += 3) {
        const at = 3 * normalOfPair[pair++];
        const p = t[j];
        const q = t[j + 1];
        const r = t[j + 2];
        normals[at] += y * r - z * q;
        normals[at + 1] += z * p - x * r;
        normals[at + 2] += x * q - y * p;
      }
    }
    const isSolid = tables.element.dimension === 3;
    if (isSolid) coefficients.fill(0);
    for (let n = 0, pair = 0; n < tables.normals; n++) {
      if (!isSolid) coefficients[n] = dot(normals, 3 * n, up, 0);
      const x = normals[3 * n];
      const y = normals[3 * n + 1];
      const z = normals[3 * n + 2];
      for (let k = 6 * count; isSolid && k < 9 * count; k += 3)
        coefficients[coefficientOfPair[pair++]] += x * t[k] + y * t[k + 1] + z * t[k + 2];
    }
    for (let c = 0; c < shares.length; c++) coefficients[c] *= shares[c];
  }

  /**
   * After `expand`: the gradient, at each node, of the coefficients' sum with these weights plus
   * the straight determinant with its own.
   */
  pullBack(weights: Float64Array, ofStraight: number, out: Float64Array): void {
    const { tables, tangents: t, normals, byTangents: g, byNormals, up, cofactors } = this;
    const { tangents: count, normalOfPair, coefficientOfPair, shares, element } = tables;
    const isSolid = element.dimension === 3;
    g.fill(0);
    byNormals.fill(0);
    for (let n = 0, pair = 0; n < tables.normals; n++) {
      if (!isSolid) addScaled(byNormals, 3 * n, weights[n] * shares[n], up, 0);
      for (let k = 6 * count; isSolid && k < 9 * count; k += 3) {
        const c = coefficientOfPair[pair++];
        if (weights[c] === 0) continue;
        addScaled(byNormals, 3 * n, weights[c] * shares[c], t, k);
        addScaled(g, k, weights[c] * shares[c], normals, 3 * n);
      }
    }
    for (let i = 0, pair = 0; i < 3 * count; i += 3) {
      for (let j = 3 * count; j < 6 * count; j += 3) {
        const at = 3 * normalOfPair[pair++];
        const x = byNormals[at];
        const y = byNormals[at + 1];
        const z = byNormals[at + 2];
        g[i] += t[j + 1] * z - t[j + 2] * y;
        g[i + 1] += t[j + 2] * x - t[j] * z;
        g[i + 2] += t[j] * y - t[j + 1] * x;
        g[j] += y * t[i + 2] - z * t[i + 1];
        g[j + 1] += z * t[i] - x * t[i + 2];
        g[j + 2] += x * t[i + 1] - y * t[i];
      }
    }
    this.pullToNodes(out);
    if (ofStraight === 0) return;
    this.straight();
    for (let k = 0; k < element.dimension; k++) {
      addScaled(out, 3 * (k + 1), ofStraight, cofactors, 3 * k);
      addScaled(out, 0, -ofStraight, cofactors, 3 * k);
    }
  }

  private findTangents(): void {
    const { tables, offsets, controls, tangents } = this;
    const { rowStarts, rowNodes, rowWeights, ends, scales, element } = tables;
    for (let row = 0; row < element.count; row++) {
      let x = 0;
      let y = 0;
      let z = 0;
      for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++) {
        const from = 3 * rowNodes[at];
        const weight = rowWeights[at];
        x += weight * offsets[from];
        y += weight * offsets[from + 1];
        z += weight * offsets[from + 2];
      }
      controls[3 * row] = x;
      controls[3 * row + 1] = y;
      controls[3 * row + 2] = z;
    }
    for (let along = 1, at = 0; along <= element.dimension; along++) {
      for (let i = 0; i < scales.length; i++) {
        const from = 3 * ends[(element.dimension + 1) * i];
        const to = 3 * ends[(element.dimension + 1) * i + along];
        for (let k = 0; k < 3; k++)
          tangents[at++] = scales[i] * (controls[to + k] - controls[from + k]);
      }
    }
  }

  /** The transpose of `findTangents`. */
  private pullToNodes(out: Float64Array): void {
    const { tables, controls, byTangents } = this;
    const { rowStarts, rowNodes, rowWeights, ends, scales, element } = tables;
    controls.fill(0);
    for (let along = 1, at = 0; along <= element.dimension; along++) {
      for (let i = 0, end = 0; i < scales.length; i++, at += 3, end += element.dimension + 1) {
        addScaled(controls, 3 * ends[end + along], scales[i], byTangents, at);
        addScaled(controls, 3 * ends[end], -scales[i], byTangents, at);
      }
    }
    out.fill(0);
    for (let row = 0; row < element.count; row++) {
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++)
        addScaled(out, 3 * rowNodes[at], rowWeights[at], controls, 3 * row);
    }
  }
}
