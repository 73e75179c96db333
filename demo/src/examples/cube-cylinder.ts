import type { Mesh } from 'cavitas';
import { box } from 'cavitas';

const RADIUS = 0.5;
/** An even count around, so that the cube's far edge is a line of the grid. */
const [OUTWARD, AROUND, UPWARD] = [4, 12, 5];
/** By tag. The last is the half of the box's second side that turns the cube's corner. */
const NAMES = ['cylinder', 'x = 1', 'y = 0', 'x = 0', 'z = 0', 'z = 1', 'y = 1'];

/** The unit cube, less a cylinder about its edge along z: a box, bent. */
export function cubeCylinder(): Mesh {
  const mesh = box(OUTWARD, AROUND, UPWARD);
  const points = mesh.coordinates;
  for (let at = 0; at < points.length; at += 3) {
    const [outward, around] = points.subarray(at);
    const direction = [1 - around, around].map((share) => Math.sin((share * Math.PI) / 2));
    direction.forEach((part, axis) => {
      const onCube = part / Math.max(...direction);
      points[at + axis] = (1 - outward) * RADIUS * part + outward * onCube;
    });
  }
  const [sides] = mesh.elements;
  sides.tags.forEach((tag, k) => {
    const corners = sides.nodes.subarray(3 * k, 3 * k + 3);
    if (tag === 2 && corners.some((node) => points[3 * node] < 1)) sides.tags[k] = NAMES.length;
  });
  return { ...mesh, tagNames: NAMES.map((name, k) => ({ dimension: 2, tag: k + 1, name })) };
}
