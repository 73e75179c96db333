import { ComputeContext } from '../../gpu/compute-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import { REFINE_OPTIONS, type RefineOptions, type RefineReport } from './options.js';

/**
 * Splits every element of a mesh, mixed or not, by halving its edges. New nodes on a curved boundary
 * go onto it, and the cells behind follow. Tags, fields and periodic pairs carry over. With `parts`
 * or an `executor` it gives the same mesh, numbered part by part.
 *
 * @example
 * const { mesh: fine, report } = await refine(mesh, { levels: 2, geometry });
 */
export async function refine(
  mesh: Mesh,
  options: RefineOptions = {},
): Promise<{ mesh: Mesh; report: RefineReport }> {
  const { refineMesh } = await import('./refine-mesh.js');
  const { mesh: fine, report } = await ComputeContext.using(REFINE_OPTIONS, options, (context) =>
    refineMesh(context, mesh, options),
  );
  return { mesh: fine!, report };
}
