import type { Mesh } from '../mesh/mesh.js';
import { refuse4D } from './reductions.js';

/** Three coordinates for each node, for a format that knows no other count. */
export function coordinatesIn3d(mesh: Mesh, format: string): Float64Array {
  refuse4D(mesh, format);
  const { dimension, coordinates } = mesh;
  if (dimension === 3) return coordinates;
  const points = new Float64Array(1.5 * coordinates.length);
  for (let v = 0; 2 * v < coordinates.length; v++) {
    points[3 * v] = coordinates[2 * v];
    points[3 * v + 1] = coordinates[2 * v + 1];
  }
  return points;
}
