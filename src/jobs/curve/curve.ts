import { ComputeContext } from '../../gpu/compute-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import { CURVE_OPTIONS, type CurveOptions, type CurveReport } from './options.js';

/**
 * Gives a mesh of triangles or tetrahedra the nodes of a higher order, on its geometry. Every cell
 * of the result is proven valid. Vertices and cells keep their numbers, unless `repairs` were made.
 *
 * @example
 * const { mesh: cubic, report } = await curve(mesh, { order: 3, geometry });
 */
export async function curve(
  mesh: Mesh,
  options: CurveOptions,
): Promise<{ mesh: Mesh; report: CurveReport }> {
  const { curveMesh } = await import('./curve-mesh.js');
  return ComputeContext.using(CURVE_OPTIONS, options, (context) =>
    curveMesh(context, mesh, options),
  );
}
