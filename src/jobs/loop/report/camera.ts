// Orthographic projection onto a picture.
import { emptyBounds, growBounds } from '../../../math/bounds.js';
import { cross3, dot3, unit, type Vector } from '../../../math/vector.js';
import type { Points } from '../../../mesh/mesh.js';

/** Of a picture, in pixels. */
export const WIDTH = 900;
export const HEIGHT = 600;

export interface Camera {
  /** From the mesh towards the viewer. */
  toViewer: Vector;
  up: Vector;
  /** The room around what is framed, as a share of its longer side in the picture. */
  margin: number;
}

/** In the plane, z is 0. */
export function pointAt({ coordinates, dimension }: Points, node: number): Vector {
  const at = dimension * node;
  return [coordinates[at], coordinates[at + 1], dimension > 2 ? coordinates[at + 2] : 0];
}

/**
 * For each node, its pixels from the left and from the top, and its nearness to the viewer in the
 * same unit. The nodes in `framed` and their margin fill the picture.
 */
export function project(points: Points, camera: Camera, framed: Uint32Array): Float64Array {
  const toViewer = unit(camera.toViewer);
  const right = unit(cross3(camera.up, toViewer));
  const axes = [right, cross3(right, toViewer), toViewer];
  const projected = new Float64Array((3 * points.coordinates.length) / points.dimension);
  for (let node = 0; 3 * node < projected.length; node++) {
    const point = pointAt(points, node);
    for (let k = 0; k < 3; k++) projected[3 * node + k] = dot3(point, axes[k]);
  }

  const [left, top, width, height] = frameAround(projected, framed, camera.margin);
  const pixelsPerUnit = Math.min(WIDTH / width, HEIGHT / height);
  for (let at = 0; at < projected.length; at += 3) {
    projected[at] = WIDTH / 2 + pixelsPerUnit * (projected[at] - left - width / 2);
    projected[at + 1] = HEIGHT / 2 + pixelsPerUnit * (projected[at + 1] - top - height / 2);
    projected[at + 2] *= pixelsPerUnit;
  }
  return projected;
}

/** Keeps a boundary that ends the mesh clear of the picture's border. */
const LEAST_MARGIN = 0.02;

/** Left, top, width and height. The margin stops where the mesh does, as in a channel. */
function frameAround(projected: Float64Array, framed: Uint32Array, margin: number): number[] {
  const whole = growBounds(emptyBounds(2), projected, 3);
  const body = emptyBounds(2);
  for (const node of framed) growBounds(body, projected.subarray(3 * node, 3 * node + 2), 2);
  const length = Math.max(body[2] - body[0], body[3] - body[1]);
  const [left, top, right, bottom] = body.map((end, k) => {
    const room = Math.min(margin * length, Math.abs(whole[k] - end) + LEAST_MARGIN * length);
    return k < 2 ? end - room : end + room;
  });
  return [left, top, right - left, bottom - top];
}
