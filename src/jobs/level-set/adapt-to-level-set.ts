import { ComputeContext } from '../../gpu/compute-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import { LEVEL_SET_OPTIONS, type LevelSetOptions, type LevelSetReport } from './options.js';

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
  return ComputeContext.using(LEVEL_SET_OPTIONS, options, (context) =>
    cutAndAdapt(context, mesh, options),
  );
}
