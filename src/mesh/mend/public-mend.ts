import { checkOptions } from '../../core/options.js';
import { counted } from '../../core/words.js';
import { cutIntoSimplices } from '../cut-into-simplices.js';
import { extrudeLayer } from '../extrude-layer.js';
import { nodeCount, type Mesh } from '../mesh.js';
import { withPeriodicMarkers } from '../periodic-markers.js';
import { mendMesh } from './mend.js';
import { MEND_OPTIONS, type MendOptions } from './options.js';

/**
 * Orients cells, drops unused vertices and surplus boundary elements, and adds missing ones under
 * one new tag. Every job does this first. The result shares unchanged arrays with the input. A
 * flat, repeated or tangled cell cannot be mended, and throws `invalid-mesh`. The options pair
 * periodic markers, extrude a planar mesh by one layer, or cut a mixed one into simplices.
 *
 * @example
 * const { mesh: tidy, notes } = mend(mesh); // notes: ['reoriented 103 triangles']
 */
export function mend(mesh: Mesh, options: MendOptions = {}): { mesh: Mesh; notes: string[] } {
  // `meshes.map(mend)` passes an index.
  const ignored = typeof options === 'number' ? [] : checkOptions(MEND_OPTIONS, options);
  const { extrude, simplices } = options;
  const mended = mendMesh(withPeriodicMarkers(mesh, options.periodic));
  const notes = [...ignored, ...mended.notes];
  const thickness = extrude === true ? undefined : extrude || undefined;
  const whole = extrude ? extrudeLayer(mended.mesh, thickness, notes) : mended.mesh;
  if (!simplices) return { mesh: whole, notes };
  const { mesh: cut } = cutIntoSimplices(whole);
  const added = nodeCount(cut) - nodeCount(whole);
  if (added) notes.push(`added ${counted(added, 'vertex')} inside cells that no diagonals suit`);
  return { mesh: cut, notes };
}
