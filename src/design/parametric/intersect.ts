import { largestOf, radians } from '../../math/numbers.js';
import { addOuter, PACKED, Spectrum } from '../../math/symmetric.js';
import { cross3, dot3, plusScaled, unit, ZERO, type Vector } from '../../math/vector.js';
import { vectorAt } from '../compare/moments.js';

/** Faces that meet at less than this are tangent: CAD holds its blends no better. */
export const TANGENT_DEGREES = 0.5;
/** The lesser eigenvalue of two normals at that angle. */
const LEAST_EIGENVALUE = 1 - Math.cos(radians(TANGENT_DEGREES));

const spectrum = new Spectrum();

/**
 * The shortest velocity that keeps a point on some surfaces, each of which moves along its normal.
 * On one face that is normal to it, and on an edge normal to the edge, as Lazzara, Drela and Haimes
 * have it. With more faces than three, or tangent ones, it fits them as well as any can.
 */
export function velocityOn(
  normals: Vector[],
  speeds: number[],
): { velocity: Vector; misfit: number } {
  const moments = new Float64Array(PACKED);
  let pull = ZERO;
  normals.forEach((normal, i) => {
    addOuter(moments, 1, Float64Array.from(normal));
    pull = plusScaled(pull, speeds[i], normal);
  });
  spectrum.decompose(moments);
  let velocity = ZERO;
  spectrum.values.forEach((value, k) => {
    const way = vectorAt(spectrum.vectors, 3 * k);
    if (value > LEAST_EIGENVALUE) velocity = plusScaled(velocity, dot3(way, pull) / value, way);
  });
  const misfit = largestOf(normals, (normal, i) => Math.abs(dot3(normal, velocity) - speeds[i]));
  return { velocity, misfit };
}

/** Two unit vectors square to a tangent, and to each other. */
export function normalsOf(tangent: Vector): Vector[] {
  const first = unit(cross3(tangent, Math.abs(tangent[0]) < 0.7 ? [1, 0, 0] : [0, 1, 0]));
  return [first, cross3(tangent, first)];
}
