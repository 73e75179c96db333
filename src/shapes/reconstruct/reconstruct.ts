import type { CadModel } from '../../kernel/occt/model.js';
import type { Mesh } from '../../mesh/mesh.js';
import type { ReconstructOptions, ReconstructReport } from './options.js';

/**
 * Rebuilds a structure of beams, such as topology optimisation leaves in a density field, as a CAD
 * solid. A shape of another kind is refused with `unsupported`.
 *
 * @example
 * const { model, report } = await reconstruct(mesh, { field: 'density' });
 * const { bytes } = await writeCad(model, { format: 'step' });
 */
export async function reconstruct(
  mesh: Mesh,
  options: ReconstructOptions,
): Promise<{ model: CadModel; report: ReconstructReport }> {
  return (await import('./rebuild.js')).rebuild(mesh, options);
}
