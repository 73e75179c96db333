import { CavitasError } from '../../core/error.js';
import { startAdaptation } from '../../engine/adaptation.js';
import { assertUprightCorners, prepareCurved } from '../../engine/curved-input.js';
import { certifyCells, summarise } from '../../engine/measure/certify.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import { finishAdaptation } from '../../engine/run.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import type { Mended } from '../../mesh/mend/mend.js';
import type { Mesh } from '../../mesh/mesh.js';
import { resolveMetric } from '../../metric/resolve.js';
import { assertOrder, highOrderOf } from './finish.js';
import { adaptPlane } from './plane/adapt-plane.js';

/** In a plane, curved cells are adapted as they are. Elsewhere their corners are, and then curved. */
export async function adaptCurved(
  context: ComputeContext,
  given: Mesh,
  options: AdaptOptions,
  mended: Mended,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const input = await prepareCurved(context, given, options, mended);
  const { space } = input.background.mesh;
  const { order } = input.cells.element;
  assertOrder(order, space);
  if (space === 'plane') await refuseIfTangled(input.whole);
  else assertUprightCorners(input);
  const problem = { ...input, highOrder: highOrderOf(order, space, options.geometry) };
  const adaptation = await startAdaptation(problem, await resolveMetric(options.metric, problem));
  return space === 'plane' ? adaptPlane(adaptation, problem) : finishAdaptation(adaptation);
}

async function refuseIfTangled(mesh: Mesh): Promise<void> {
  const { invalid } = summarise(await certifyCells(new ComputeContext({}, {}), mesh, false));
  if (invalid.length === 0) return;
  const message = `cell ${invalid[0] + 1} is tangled: its Jacobian is not positive everywhere. Curving the mesh again mends that.`;
  throw new CavitasError('invalid-mesh', message);
}
