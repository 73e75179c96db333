import type { Mesh } from '../mesh.js';
import { mendMesh } from './mend.js';

/**
 * Orients cells, drops unused vertices and surplus boundary elements, and adds missing ones under
 * one new tag. Every job does this first. The result shares unchanged arrays with the input. A
 * flat, repeated or tangled cell cannot be mended, and throws `invalid-mesh`.
 *
 * @example
 * const { mesh: tidy, notes } = mend(mesh); // notes: ['reoriented 103 triangles']
 */
export function mend(mesh: Mesh): { mesh: Mesh; notes: string[] } {
  const { mesh: mended, notes } = mendMesh(mesh);
  return { mesh: mended, notes };
}
