import type { CadModel } from '../../kernel/occt/model.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { PackOptions, PackReport } from './options.js';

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
  const [{ generate }, { packWith }] = await Promise.all([
    import('../../jobs/generate/generate.js'),
    import('./pack.js'),
  ]);
  return packWith(generate, options);
}
