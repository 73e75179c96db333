import { ProgressMeter } from '../../core/job-context.js';
import { Compute } from '../../gpu/compute-context.js';
import type { Surrogate } from '../../kernel/surrogate/surrogate.js';
import type { Mesh } from '../../mesh/mesh.js';
import { validateGenerating, type GenerateOptions, type GenerateReport } from './options.js';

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
  const started = performance.now();
  validateGenerating(options);
  new ProgressMeter(options, 0).throwIfAborted();
  const [{ assemble }, { meshAssembly }] = await Promise.all([
    import('./assemble.js'),
    import('./pipeline.js'),
  ]);
  const assembly = assemble(geometry, options);
  const { order = 1 } = options;
  const curving = order === 1 ? null : await import('../curve/finish.js');
  curving?.assertOrder(order, assembly.space, 1);
  const ending = curving?.curvedEnding(order, assembly.space, assembly.surrogate);
  return Compute.using(options, (compute) =>
    meshAssembly({ assembly, options, compute, started, ending }),
  );
}
