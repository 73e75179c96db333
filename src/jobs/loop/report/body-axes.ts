// Which way a body lies. A mesh does not say, and the span is along y in some and z in others.
import { emptyBox, growBox } from '../../../math/bounds.js';
import { greatestBy, leastBy } from '../../../math/numbers.js';
import { areaVector, dot3, lerp, norm, plusScaled, scale } from '../../../math/vector.js';
import { subtract, unit, type Vector } from '../../../math/vector.js';
import { cornersOf } from '../../../mesh/blocks.js';
import type { ElementBlock, Mesh } from '../../../mesh/mesh.js';
import { pointAt } from './camera.js';

export interface BodyAxes {
  centre: Vector;
  chord: Vector;
  /** From the symmetry plane towards the body. */
  span: Vector;
  up: Vector;
}

export const AXES: Vector[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The coordinate axis that is nearest to a direction or to its opposite. */
export function nearestAxis(direction: Vector): number {
  return greatestBy([0, 1, 2], (axis) => Math.abs(direction[axis]));
}

/** The span is normal to the symmetry plane, and up is the other axis in which the body is thinnest. */
export function bodyAxes(mesh: Mesh, bodyNodes: Uint32Array, symmetry: ElementBlock[]): BodyAxes {
  const box = emptyBox(new Float64Array(6));
  for (const node of bodyNodes) growBox(box, 0, mesh.coordinates, 3 * node);
  const centre = lerp([box[0], box[1], box[2]], [box[3], box[4], box[5]], 0.5);
  // Of equals, the last axis is up.
  const thinnest = (axes: number[]): number =>
    leastBy(axes.toReversed(), (axis) => box[3 + axis] - box[axis]);
  const otherThan = (...taken: number[]): number[] => [0, 1, 2].filter((k) => !taken.includes(k));

  // With no plane, the span points away from the origin, where half a wing has its open root.
  const across = thinnest([0, 1, 2]) === 2 ? 1 : 2;
  const side = box[across] < -0.5 * box[3 + across] ? -1 : 1;
  const span = largestNormal(mesh, symmetry, centre) ?? scale(AXES[across], side);
  const upAxis = thinnest(otherThan(nearestAxis(span)));
  const [chordAxis] = otherThan(nearestAxis(span), upAxis);
  const inPlane = (axis: number): Vector => unit(plusScaled(AXES[axis], -span[axis], span));
  return { centre, chord: inPlane(chordAxis), span, up: inPlane(upAxis) };
}

/** A facet's normal on the side of a point, whichever way the file turns the facet. */
export function normalTowards(
  mesh: Mesh,
  block: ElementBlock,
  facet: number,
  point: Vector,
): Vector {
  const [a, b, c] = cornersOf(block, facet).map((node) => pointAt(mesh, node));
  const normal = areaVector(a, b, c);
  return dot3(normal, subtract(point, a)) < 0 ? scale(normal, -1) : normal;
}

/** Not a mean, since there may be several planes. */
function largestNormal(mesh: Mesh, blocks: ElementBlock[], centre: Vector): Vector | undefined {
  let largest: Vector = [0, 0, 0];
  for (const block of blocks) {
    for (let facet = 0; facet < block.tags.length; facet++) {
      const normal = normalTowards(mesh, block, facet, centre);
      if (norm(normal) > norm(largest)) largest = normal;
    }
  }
  return norm(largest) > 0 ? unit(largest) : undefined;
}
