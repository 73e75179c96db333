import type { Mesh } from '../../mesh/mesh.js';
import type { LevelSetOptions, LevelSetReport } from './options.js';

/**
 * Cuts a mesh along a contour of one of its fields, into two regions with a conforming interface,
 * and adapts it. Cells that are not simplices are split into them first.
 *
 * @example
 * const { mesh: parted, report } = await adaptToLevelSet(mesh, { field: 'phi', iso: 0 });
 */
export async function adaptToLevelSet(
  mesh: Mesh,
  options: LevelSetOptions,
): Promise<{ mesh: Mesh; report: LevelSetReport }> {
  const { cutAndAdapt } = await import('./cut-and-adapt.js');
  return cutAndAdapt(mesh, options);
}
