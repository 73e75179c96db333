import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import type { Mesh } from '../../mesh/mesh.js';
import { adaptTo } from './route.js';

/**
 * Adapts a mesh of triangles, tetrahedra or pentatopes to a metric. The result is always valid, and
 * keeps the input's corners, ridges, tags, regions and order; the input is not changed. In a mixed mesh the
 * other cells stay as they are.
 *
 * @example
 * const { mesh: adapted, report } = await adapt(mesh, { metric: (x, y) => 0.01 + 0.2 * y });
 * console.log(report.cells, report.conformity.qmean);
 */
export async function adapt(
  input: Mesh,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { result: mesh, report } = await adaptTo(input, options, { whole: (mesh) => mesh });
  return { mesh, report };
}
