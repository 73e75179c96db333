import { CavitasError } from '../../core/error.js';
import { assertUprightCorners, prepareCurved } from '../../engine/curved-input.js';
import { certifyCells, summarise } from '../../engine/measure/certify.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import type { AdaptOptions } from '../../engine/options.js';
import { runTask } from '../../engine/task.js';
import { Compute } from '../../gpu/compute-context.js';
import type { Mended } from '../../mesh/mend/mend.js';
import type { Mesh } from '../../mesh/mesh.js';
import { assertOrder, curvedEnding } from './finish.js';
import { adaptPlane } from './plane/adapt-plane.js';

/** In a plane, curved cells are adapted as they are. Elsewhere their corners are, and then curved. */
export async function adaptCurved(
  given: Mesh,
  mended: Mended,
  options: AdaptOptions,
  started: number,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const input = prepareCurved(given, options, mended);
  const { space } = input.background.mesh;
  const { order } = input.cells.element;
  assertOrder(order, space);
  const task = { ...input, started, ending: curvedEnding(order, space, options.geometry, input) };
  if (space !== 'plane') {
    assertUprightCorners(input);
    return runTask(task, options);
  }
  const { invalid } = summarise(
    await Compute.using({ backend: 'cpu' }, (compute) => certifyCells(compute, input.whole, false)),
  );
  if (invalid.length === 0) return adaptPlane(task, options);
  const message = `cell ${invalid[0] + 1} is tangled: its Jacobian is not positive everywhere. Curving the mesh again mends that.`;
  throw new CavitasError('invalid-mesh', message);
}
