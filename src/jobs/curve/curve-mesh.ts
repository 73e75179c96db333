import { Operator } from '../../cpu/operator.js';
import { periodicOperatorOf } from '../../engine/adaptation.js';
import { assertUprightCorners, prepareCurved } from '../../engine/curved-input.js';
import { load } from '../../engine/load.js';
import { bulgeReasons, regionsBetween, shapeFrom } from '../../engine/measure/shape.js';
import { unsnappedReasons } from '../../engine/measure/status.js';
import { snap } from '../../engine/snap.js';
import { inputBoundaryOf } from '../../engine/transfer/wall-values.js';
import type { ComputeContext } from '../../gpu/compute-context.js';
import { GeometryProjector } from '../../kernel/project/geometry-projector.js';
import { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { sourcesOf } from '../../metric/resolve.js';
import { bend } from './bend.js';
import { assertOrder } from './finish.js';
import type { CurveOptions, CurveReport } from './options.js';
import { curvedResultOf } from './result.js';

export async function curveMesh(
  context: ComputeContext,
  given: Mesh,
  { order, geometry, featureAngle }: CurveOptions,
): Promise<{ mesh: Mesh; report: CurveReport }> {
  const input = await prepareCurved(context, given, { geometry, featureAngle }, mendMesh(given));
  const { background, cells } = input;
  assertOrder(order, background.mesh.space);
  assertUprightCorners(input);
  context.progress('curve', 0, cells.count);
  const classification = await input.classify();
  const work = load(background.mesh, classification);
  // Cavity operations judge shapes in the mesh's own metric.
  const [implied] = await sourcesOf({ from: 'implied' }, input);
  const operator = new Operator(work, new Sizing(work, implied, {}, null));
  await periodicOperatorOf(operator, input);
  const facets = geometry ? new BoundaryLocator(inputBoundaryOf(work), work.patches) : null;
  const { cornerOfVertex } = classification;
  const unsnapped = cornerOfVertex ? snap(operator, cornerOfVertex) : [];
  context.progress('curve', 0.2, cells.count);

  const projector = new GeometryProjector(work.patches, geometry);
  const bent = await bend({ operator, projector, order, context });
  context.progress('curve', 0.8, cells.count);
  const result = await curvedResultOf(input, bent, projector, facets, bent.repairs === 0);
  const { mesh, curving, shapeReadings, notes } = result;
  const faults = unsnappedReasons(unsnapped, mesh.dimension);
  if (!background.mesh.curved)
    faults.push(...bulgeReasons(work.patches, classification.firstOwnPatch, mesh.dimension));
  context.progress('done', 1, work.topology.cellCount);
  const status = faults.length + curving.straightened.length > 0 ? 'unmet' : 'converged';
  const report: CurveReport = {
    ...context.report(status, [...notes, ...faults]),
    vertices: nodeCount(mesh),
    cells: work.topology.cellCount,
    ...curving,
    shape: shapeFrom(shapeReadings, regionsBetween(input.givenRegions(work), regionMeasures(mesh))),
  };
  return { mesh, report };
}
