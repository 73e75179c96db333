import { ProgressMeter } from '../../core/job-context.js';
import { Operator } from '../../cpu/operator.js';
import { assertUprightCorners, prepareCurved } from '../../engine/curved-input.js';
import { load } from '../../engine/load.js';
import type { AdapterDescription, Curving, Shape } from '../../engine/measure/report.js';
import { regionsBetween, shapeFrom, swellingReasons } from '../../engine/measure/shape.js';
import { unseatedReasons } from '../../engine/measure/status.js';
import type { AdaptOptions } from '../../engine/options.js';
import { seat } from '../../engine/snap.js';
import { seamsOf } from '../../engine/task.js';
import { inputBoundaryOf } from '../../engine/transfer/wall-values.js';
import { validateOptions } from '../../engine/validate-options.js';
import { Compute } from '../../gpu/compute-context.js';
import { Ground } from '../../kernel/project/geometry-projector.js';
import { BoundaryLocator } from '../../kernel/project/input-boundary.js';
import { nodeCount, type Mesh } from '../../mesh/mesh.js';
import { regionMeasures } from '../../mesh/region-measures.js';
import { Sizing } from '../../metric/grading/sizing.js';
import { sourcesOf } from '../../metric/resolve.js';
import { bend } from './bend.js';
import { carryFields } from './fields.js';
import { assertOrder } from './finish.js';
import { describeCurving, unloadCurved } from './result.js';

/**
 * The order to curve to, and what to curve onto.
 *
 * @example
 * await curve(mesh, { order: 3, geometry });
 */
export interface CurveOptions extends Pick<
  AdaptOptions,
  'geometry' | 'featureAngle' | 'backend' | 'device' | 'signal' | 'onProgress'
> {
  /** From 2 to 5 for triangles, and to 4 for tetrahedra. */
  order: number;
}

/**
 * What curving did.
 *
 * @example
 * const { report } = await curve(mesh, { order: 2 });
 * console.log(report.deviation.largest, report.jacobians.least);
 */
export interface CurveReport extends Curving {
  /** Every cell is valid in both cases. `unmet`: some are off the geometry. The set may grow. */
  status: 'converged' | 'unmet';
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  seconds: number;
  hostSeconds: number;
  /** Nodes of every kind. */
  vertices: number;
  cells: number;
  shape: Shape;
  notes: string[];
}

export async function curveMesh(
  given: Mesh,
  options: CurveOptions,
): Promise<{ mesh: Mesh; report: CurveReport }> {
  const started = performance.now();
  validateOptions(options);
  const { order, geometry, featureAngle } = options;
  const input = prepareCurved(given, { geometry, featureAngle });
  const { background, cells } = input;
  assertOrder(order, background.mesh.space);
  assertUprightCorners(input);
  const meter = new ProgressMeter(options, cells.count);
  meter.report('curve', 0, cells.count);
  return Compute.using(options, async (compute) => {
    const site = input.siteFor(compute, {});
    const binding = await site.bind();
    const work = load(background.mesh, binding);
    // Cavity operations judge shapes in the mesh's own metric.
    const [implied] = await sourcesOf({ from: 'implied' }, site);
    const operator = new Operator(work, new Sizing(work, implied, {}, null));
    await seamsOf(operator, input);
    const facets = geometry ? new BoundaryLocator(inputBoundaryOf(work), work.atlas) : null;
    const unseated = binding.cornerOfVertex ? seat(operator, binding.cornerOfVertex) : [];
    meter.report('curve', 0.2, cells.count);

    const ground = new Ground(work.atlas, geometry);
    const bent = await bend({ operator, ground, order, compute, pause: () => meter.breathe() });
    meter.report('curve', 0.8, cells.count);
    const mesh = unloadCurved(bent, input.mesh);
    if (input.whole.fields) mesh.fields = carryFields(input, bent.mesh, bent.repairs === 0);
    const { curving, shapeReadings, notes } = await describeCurving(
      bent,
      mesh,
      ground,
      compute,
      facets,
    );
    const faults = [
      ...unseatedReasons(unseated, mesh.dimension),
      ...(background.mesh.curved
        ? []
        : swellingReasons(work.atlas, binding.firstOwnPatch, mesh.dimension)),
    ];
    meter.report('done', 1, work.topology.cellCount);
    const seconds = (performance.now() - started) / 1000;
    const report: CurveReport = {
      status: faults.length + curving.straightened.length > 0 ? 'unmet' : 'converged',
      backend: compute.backend,
      adapter: compute.adapter,
      seconds,
      hostSeconds: seconds - compute.waitSeconds,
      vertices: nodeCount(mesh),
      cells: work.topology.cellCount,
      ...curving,
      shape: shapeFrom(
        shapeReadings,
        regionsBetween(input.givenRegions(work), regionMeasures(mesh)),
      ),
      notes: [...site.notes, ...compute.notes, ...notes, ...faults],
    };
    return { mesh, report };
  });
}
