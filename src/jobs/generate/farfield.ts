import { refuseOption } from '../../core/error.js';
import { checkOptions, withDefaults } from '../../core/options.js';
import { figure } from '../../core/words.js';
import { boxDiagonal } from '../../math/bounds.js';
import { normalise } from '../../math/vector.js';
import { box } from '../../mesh/box.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { SIMPLEX_OF_DIMENSION, type Mesh } from '../../mesh/mesh.js';
import { FARFIELD_OPTIONS, type Farfield, type GenerateOptions } from './options.js';
import { planeName, planeNamed, withMirrorImage, type Plane } from './symmetry/plane.js';

/** To a side of the cube that is blown up into a ball. Its patches are within 1e-4 of the radius. */
const BALL_DIVISIONS = 12;
const SIDE_NAMES = ['xmin', 'xmax', 'ymin', 'ymax', 'zmin', 'zmax'];

/** The checked options, and the symmetry plane if they have one. */
export function farfieldOf(
  given: NonNullable<GenerateOptions['farfield']>,
  axes: number,
  notes: string[],
): Farfield & { plane?: Plane } {
  const farfield = typeof given === 'string' ? { shape: given } : given;
  notes.push(...checkOptions(FARFIELD_OPTIONS, farfield, 'farfield'));
  const plane = farfield.symmetry === undefined ? undefined : planeNamed(farfield.symmetry);
  if (plane && plane.axis >= axes)
    refuseOption('the model is planar, so its symmetry must be in x or y.', 'symmetry');
  return { ...farfield, plane };
}

/** The whole boundary around `bodies`, a box. Its tags count from 1, and have names. */
export function farfieldMesh(
  farfield: ReturnType<typeof farfieldOf>,
  bodies: Float64Array,
  axes: number,
): Mesh {
  const bounds = boundsOf(farfield, bodies, axes);
  const isBall = farfield.shape === 'sphere';
  const grid = box(...Array.from({ length: axes }, () => (isBall ? BALL_DIVISIONS : 1)));
  const { nodes, tags } = grid.elements[0];
  if (isBall) tags.fill(1);
  const coordinates = new Float64Array((3 * grid.coordinates.length) / axes).fill(bodies[2]);
  const unit = new Float64Array(3);
  for (let v = 0; v < coordinates.length / 3; v++) {
    for (let k = 0; k < axes; k++) unit[k] = 2 * grid.coordinates[axes * v + k] - 1;
    // By equal angles, which keeps the triangles alike.
    if (isBall) unit.set(unit.map((x) => Math.tan((Math.PI / 4) * x)));
    if (isBall) normalise(unit);
    for (let k = 0; k < axes; k++)
      coordinates[3 * v + k] = ((1 - unit[k]) * bounds[k] + (1 + unit[k]) * bounds[axes + k]) / 2;
  }
  const elements = [{ type: SIMPLEX_OF_DIMENSION[axes - 1], order: 1, nodes, tags }];
  const names = isBall ? ['farfield'] : SIDE_NAMES.slice(0, 2 * axes);
  const tagNames = names.map((name, i) => ({ dimension: axes - 1, tag: i + 1, name }));
  return mendMesh({ dimension: 3, coordinates, elements, tagNames }).mesh;
}

function boundsOf(
  farfield: ReturnType<typeof farfieldOf>,
  bodies: Float64Array,
  axes: number,
): readonly number[] {
  const { shape, size, bounds } = withDefaults(FARFIELD_OPTIONS, farfield);
  const { plane } = farfield;
  const whole = plane && !bounds ? withMirrorImage(bodies, plane) : bodies;
  const own = [...whole.subarray(0, axes), ...whole.subarray(3, 3 + axes)];
  const outward = (k: number): number => (k < axes ? -1 : 1);
  const middle = (axis: number): number => (own[axis] + own[axes + axis]) / 2;
  if (bounds === undefined)
    return own.map((_, k) => middle(k % axes) + outward(k) * size * boxDiagonal(whole));
  if (shape !== 'box') refuseOption('bounds are for a far field that is a box.', 'bounds');
  const wanted = `${2 * axes} numbers here: a box's lowest corner, then its highest`;
  if (bounds.length !== 2 * axes) refuseOption(`bounds must be ${wanted}.`, 'bounds');
  const cut = plane ? plane.axis + (plane.side > 0 ? 0 : axes) : -1;
  if (plane && plane.side * (bounds[cut] - plane.position) > 0)
    refuseOption(`the far field's bounds must reach ${planeName(plane)}.`, 'bounds');
  if (own.some((value, k) => k !== cut && outward(k) * (bounds[k] - value) <= 0))
    refuseOption(
      `the far field must have room around the bodies, whose bounds are ${own.map((x) => figure(x, 6)).join(', ')}.`,
    );
  // The side that is cut away may be given in the plane, so it is taken as the other's mirror image.
  return Array.from(bounds, (value, k) =>
    k === cut ? 2 * plane!.position - bounds[(k + axes) % (2 * axes)] : value,
  );
}
