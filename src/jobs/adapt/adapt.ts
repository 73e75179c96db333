import { startAdaptation } from '../../engine/adaptation.js';
import { conclude } from '../../engine/conclude.js';
import type { AdaptReport } from '../../engine/measure/report.js';
import { ADAPT_OPTIONS, type AdaptOptions } from '../../engine/options.js';
import { partCountFor, refuseIfIndivisible } from '../../engine/parts/part-count.js';
import { prepare, type ProblemOptions } from '../../engine/problem.js';
import { resultOf } from '../../engine/result.js';
import { runEngine } from '../../engine/run.js';
import { helpersOf } from '../../engine/threads/helpers.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import { mendMesh, type Mended } from '../../mesh/mend/mend.js';
import { cellCount, isCurved, type Mesh } from '../../mesh/mesh.js';
import type { MeshInParts } from '../../mesh/mesh-in-parts.js';
import { asksForLayers, membersOf } from '../../metric/metric.js';
import { resolveMetric } from '../../metric/resolve.js';

/**
 * Adapts a mesh of triangles, tetrahedra or pentatopes to a metric. The result is always valid, and
 * keeps the input's corners, ridges, tags, regions and order; the input is not changed. In a mixed mesh the
 * other cells stay as they are, unless `adaptLayers` or `simplices` is set.
 *
 * @example
 * const { mesh: adapted, report } = await adapt(mesh, { metric: (x, y) => 0.01 + 0.2 * y });
 * console.log(report.cells, report.conformity.qmean);
 */
export async function adapt(
  input: Mesh,
  options: AdaptOptions,
): Promise<{ mesh: Mesh; report: AdaptReport }> {
  const { mesh, report } = await ComputeContext.using(ADAPT_OPTIONS, options, (context) =>
    adaptMesh(context, input, options),
  );
  return { mesh: mesh!, report };
}

/** A result that is made in parts goes to `writeParts`, if that is given, and may then not be returned. */
export async function adaptMesh(
  context: ComputeContext,
  given: Mesh,
  options: ProblemOptions & AdaptOptions,
  writeParts?: (result: Mesh | MeshInParts) => Promise<void>,
): Promise<{ mesh?: Mesh; report: AdaptReport }> {
  const input = options.periodic?.length
    ? (await import('../../mesh/periodic-markers.js')).withPeriodicMarkers(given, options.periodic)
    : given;
  const mended = mendMesh(input);
  refuseIfIndivisible(mended.mesh, options);
  const plainly = (own: Mended, settings: typeof options): ReturnType<typeof adaptMesh> =>
    adaptMended(context, input, settings, own, writeParts);
  if (!options.adaptLayers && !options.simplices && !membersOf(options.metric).some(asksForLayers))
    return plainly(mended, options);
  const { adaptWithLayers } = await import('../layers/layers.js');
  return adaptWithLayers(context, input, options, mended, plainly);
}

async function adaptMended(
  context: ComputeContext,
  input: Mesh,
  options: ProblemOptions & AdaptOptions,
  mended: Mended,
  writeParts?: (result: Mesh | MeshInParts) => Promise<void>,
): ReturnType<typeof adaptMesh> {
  // They load while this thread prepares their work.
  const expect = (cells: number): void => {
    if (options.parts === undefined || options.parts === 1) helpersOf(context, cells);
  };
  if (isCurved(mended.mesh)) {
    const { adaptCurved } = await import('../curve/adapt-curved.js');
    return adaptCurved(context, input, options, mended);
  }
  const problem = await prepare(context, input, options, mended);
  const session = await context.openSession();
  // The driver compiles while the host finds the features and the metric.
  if (session && !options.executor)
    (await import('../../gpu/resident/kernels.js')).compilePlain(
      session,
      problem.background.mesh.space,
    );
  if (!session) expect(cellCount(problem.mesh));
  const metric = await resolveMetric(options.metric, problem);
  const parts = partCountFor(problem, metric);
  if (parts > 0) {
    // Each part has its own.
    for (const helper of context.helpers.splice(0)) helper.terminate();
    const { adaptInParts, startInParts } = await import('../../engine/parts/adapt-in-parts.js');
    return adaptInParts(await startInParts(problem, metric), parts, writeParts);
  }
  if (!session) expect(metric.predictedCells);
  const adaptation = await startAdaptation(problem, metric);
  await runEngine(adaptation);
  const result = await resultOf(adaptation);
  return conclude(adaptation, result);
}
