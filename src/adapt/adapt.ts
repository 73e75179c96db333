import { networkOf } from '../kernel/surrogate.js';
import { CavitasError } from '../mesh/error.js';
import { DEFAULT_FEATURE_ANGLE, findFeatures } from '../mesh/features.js';
import { mend } from '../mesh/mend.js';
import type { Mesh } from '../mesh/mesh.js';
import { skeletonOf } from '../mesh/skeleton.js';
import { backgroundOf } from '../metric/source.js';
import type { Compute } from './compute.js';
import { bindToItself, type Binding } from './load.js';
import type { AdaptOptions } from './options.js';
import type { AdaptReport } from './report.js';
import { runTask } from './task.js';
import { validateOptions } from './validate-options.js';

/**
 * Adapts a mesh of triangles or tetrahedra to a metric. The result is always valid, and keeps the
 * input's corners, ridges, tags and regions; the input is not changed.
 *
 * @example
 * const { mesh: adapted, report } = await adapt(mesh, { metric: (x, y) => 0.01 + 0.2 * y });
 * console.log(report.cells, report.conformity.qmean);
 */
export async function adapt(
  input: Mesh,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const started = performance.now();
  validateOptions(options);
  const mended = mend(input);
  if (mended.mesh.periodic?.some((pairs) => pairs.length > 0)) {
    throw new CavitasError('unsupported', 'adaptation cannot keep periodic boundaries matched.');
  }
  const background = backgroundOf(input, mended);
  const { geometry, freeze, featureAngle = DEFAULT_FEATURE_ANGLE } = options;
  const network = geometry === undefined ? null : networkOf(geometry);
  const bind = async (compute: Compute): Promise<Binding> => {
    const skeleton = skeletonOf(background.mesh, background.neighbours, freeze);
    if (!network) return bindToItself(findFeatures(background.mesh, skeleton, featureAngle));
    const { bindToGeometry } = await import('./bind-geometry.js');
    return bindToGeometry(background, skeleton, network, featureAngle, compute);
  };
  return runTask({ mesh: mended.mesh, notes: mended.notes, background, bind, started }, options);
}
