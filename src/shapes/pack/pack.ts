import { ComputeContext } from '../../gpu/compute-context.js';
import type { CadModel } from '../../kernel/occt/model.js';
import type { Mesh } from '../../mesh/mesh.js';
import { PACK_OPTIONS, type PackOptions, type PackReport } from './options.js';

/**
 * Packs spheres and cylinders into a box at random, and meshes them and the matrix around them as
 * conforming regions. If they do not fit, the error gives the volume fraction that was reached.
 *
 * @example
 * const { mesh, report } = await pack({ spheres: { fraction: 0.1, diameter: 1 / 6 }, seed: 7 });
 */
export async function pack(
  options: PackOptions,
): Promise<{ model: CadModel; mesh?: Mesh; report: PackReport }> {
  const { packParticles } = await import('./pack-particles.js');
  // Only meshing has kernels.
  const own = options?.mesh === false ? { ...options, backend: 'cpu' as const } : options;
  return ComputeContext.using(PACK_OPTIONS, own, (context) => packParticles(context, options));
}
