import { ADAPT_OPTIONS } from '../../engine/options.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import type { Mesh } from '../../mesh/mesh.js';
import { adaptMesh } from '../adapt/adapt.js';
import type { AdaptSettings } from './adapt-settings.js';

/** `adapt`, with a default tolerance that no public option gives. */
export async function adaptCycle(
  solved: Mesh,
  { usualTolerance, ...settings }: ReturnType<AdaptSettings>,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { mesh, report } = await ComputeContext.using(ADAPT_OPTIONS, settings, (context) =>
    adaptMesh(context, solved, { ...settings, usualTolerance }),
  );
  return { mesh: mesh!, report };
}
