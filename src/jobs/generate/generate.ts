import { ComputeContext } from '../../gpu/compute-context.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { GENERATE_OPTIONS, type GenerateOptions, type GenerateReport } from './options.js';

/**
 * Meshes a geometry, or a mesh of its boundary such as an STL file's: with tetrahedra, or if it is
 * planar with triangles. Each body is a region. Boundary elements carry their face's or their
 * curve's tag, and point outward. With `keep` and `farfield`, the geometry may be null.
 *
 * @example
 * const { mesh } = await generate(geometry, { metric: 2.5, gapLayers: 2 });
 */
export async function generate(
  geometry: Surrogate | Mesh | null,
  options: GenerateOptions = {},
): Promise<{ mesh: Mesh; report: GenerateReport }> {
  const { generateMesh } = await import('./pipeline.js');
  return ComputeContext.using(GENERATE_OPTIONS, options, (context) =>
    generateMesh(context, geometry, options),
  );
}
