import { scaleAxis } from '../../math/axes.js';
import { axisLength, dotOf } from '../../math/vector.js';
import { multiplyUpper, solveUpper } from '../../math/symmetric-4.js';

/** Numbers per flat: up to three tangents, padded with zeros. */
const WIDTH = 12;

/** Takes from `v` its component along each of the first `count` unit vectors of a basis. */
function removeComponents(basis: Float64Array, count: number, v: Float64Array): void {
  for (let at = 0; at < 4 * count; at += 4) {
    const share = dotOf(4, basis, at, v, 0);
    for (let k = 0; k < 4; k++) v[k] -= share * basis[at + k];
  }
}

/** Makes `v` the next unit vector of a basis. Returns its distance from the span of the others. */
export function extendBasis(basis: Float64Array, count: number, v: Float64Array): number {
  // One pass leaves a short remainder far from orthogonal.
  removeComponents(basis, count, v);
  removeComponents(basis, count, v);
  const height = axisLength(4, v, 0);
  scaleAxis(4, v, 0, height > 0 ? 1 / height : 0);
  basis.set(v, 4 * count);
  return height;
}

/** The lines, planes and hyperplanes that bound a space-time mesh, by their directions. */
export class Flats {
  private readonly basis = new Float64Array(WIDTH);
  private readonly vector = new Float64Array(4);

  constructor(
    readonly dimensions: Uint8Array,
    readonly tangents: Float64Array = new Float64Array(WIDTH * dimensions.length),
  ) {}

  /** From a flat's vertices, taking each time the one that stands out furthest. */
  fit(flat: number, points: Float64Array, vertices: Iterable<number>): void {
    const { vector } = this;
    const basis = this.basisOf(flat);
    const [origin, ...others] = vertices;
    for (let count = 0; count < this.dimensions[flat]; count++) {
      const furthest = new Float64Array(4);
      for (const vertex of others) {
        for (let k = 0; k < 4; k++) vector[k] = points[4 * vertex + k] - points[4 * origin + k];
        removeComponents(basis, count, vector);
        if (axisLength(4, vector, 0) > axisLength(4, furthest, 0)) furthest.set(vector);
      }
      extendBasis(basis, count, furthest);
    }
  }

  /** The sine of the widest angle at which one flat's tangents leave another. */
  departure(flat: number, other: number): number {
    const { vector } = this;
    let widest = 0;
    for (let k = 0; k < this.dimensions[flat]; k++) {
      vector.set(this.basisOf(flat).subarray(4 * k, 4 * k + 4));
      removeComponents(this.basisOf(other), this.dimensions[other], vector);
      widest = Math.max(widest, axisLength(4, vector, 0));
    }
    return widest;
  }

  /** Whether it runs along more axes than it has dimensions. */
  isOblique(flat: number): boolean {
    const basis = this.basisOf(flat);
    const axes = [0, 1, 2, 3].filter(
      (k) => basis[k] !== 0 || basis[4 + k] !== 0 || basis[8 + k] !== 0,
    );
    return axes.length > this.dimensions[flat];
  }

  /** Projects a step onto a flat. */
  confine(flat: number, step: Float64Array): void {
    this.project(this.basisOf(flat), this.dimensions[flat], step);
  }

  /** For a step in the space of the factor `l`: the nearest along a flat, in the model's space. */
  nearestStep(flat: number, l: Float64Array, step: Float64Array): void {
    const { basis, vector, tangents } = this;
    for (let count = 0; count < this.dimensions[flat]; count++) {
      for (let k = 0; k < 4; k++) vector[k] = tangents[WIDTH * flat + 4 * count + k];
      multiplyUpper(l, 0, vector);
      extendBasis(basis, count, vector);
    }
    this.project(basis, this.dimensions[flat], step);
    solveUpper(l, 0, step);
    this.confine(flat, step);
  }

  private basisOf(flat: number): Float64Array {
    return this.tangents.subarray(WIDTH * flat, WIDTH * (flat + 1));
  }

  /** As a sum of tangents, so that a coordinate which they all lack is exactly zero. */
  private project(basis: Float64Array, count: number, step: Float64Array): void {
    const { vector } = this;
    vector.fill(0);
    for (let at = 0; at < 4 * count; at += 4) {
      const share = dotOf(4, basis, at, step, 0);
      for (let k = 0; k < 4; k++) vector[k] += share * basis[at + k];
    }
    step.set(vector);
  }
}
