import {
  axesFromTensors,
  complexityOf,
  eachAxes,
  logDensities,
  tensorField,
} from '../../cpu/nodal-metric.js';
import { prepareAnyOrder } from '../../engine/curved-input.js';
import type { AdaptOptions } from '../../engine/options.js';
import { validateOptions } from '../../engine/validate-options.js';
import type { AdapterDescription } from '../../gpu/backend-options.js';
import { Compute } from '../../gpu/compute-context.js';
import { axisLength, resizeAxes } from '../../math/axes.js';
import { mend } from '../../mesh/mend/mend.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { Nodes, UNIT_VOLUME } from '../../mesh/nodes.js';
import type { Metric } from '../../metric/metric.js';
import { graded, intersected } from '../../metric/nodal-work.js';
import { gradationOf, sourcesOf } from '../../metric/resolve.js';
import { spreadOverInput } from '../../metric/spread.js';

/**
 * The bounds on a metric, and the geometry that its walls lie on.
 *
 * @example
 * await buildMetric(mesh, { from: 'implied' }, { hmin: 1e-4, gradation: 1.5 });
 */
export type MetricOptions = Pick<
  AdaptOptions,
  'hmin' | 'hmax' | 'gradation' | 'geometry' | 'featureAngle' | 'backend' | 'device'
>;

/**
 * What a metric asks for.
 *
 * @example
 * console.log(`about ${report.predictedCells} cells`);
 */
export interface MetricReport {
  backend: 'gpu' | 'cpu';
  adapter: AdapterDescription | null;
  seconds: number;
  /** The volume of the mesh's simplices in the metric. */
  complexity: number;
  predictedCells: number;
  smallestSize: number;
  largestSize: number;
  largestStretch: number;
  notes: string[];
}

/**
 * Works out a metric at every node of a mesh, bounded and graded, as a field of tensors.
 *
 * @example
 * const { metric } = await buildMetric(mesh, { from: 'solution', field: 'Mach', cells: 50_000 });
 */
export async function buildMetric(
  input: Mesh,
  metric: Metric,
  options: MetricOptions = {},
): Promise<{ metric: Field; report: MetricReport }> {
  const started = performance.now();
  validateOptions(options);
  const prepared = prepareAnyOrder(input, options, mend(input));
  const nodes = new Nodes(prepared.background.mesh);
  const n = nodes.axisCount;
  return Compute.using(options, async (compute) => {
    const site = { ...prepared.siteFor(compute, options), isNodal: true };
    const members = (await sourcesOf(metric, site)).map((source) =>
      axesFromTensors(nodes, (node, out) => source.atNode(node, out)),
    );
    const finest = await intersected(compute, nodes, members);
    eachAxes(nodes, finest, (axes) =>
      resizeAxes(n, axes, options.hmin ?? 0, options.hmax ?? Infinity),
    );
    const axes = await graded(compute, nodes, finest, gradationOf(metric, options.gradation));
    const complexity = complexityOf(nodes, logDensities(nodes, axes));
    const report: MetricReport = {
      backend: compute.backend,
      adapter: compute.adapter,
      complexity,
      predictedCells: Math.round(complexity / UNIT_VOLUME[nodes.mesh.dimension]),
      ...extremesOf(nodes, axes),
      seconds: (performance.now() - started) / 1000,
      notes: [...site.notes, ...compute.notes],
    };
    return {
      metric: spreadOverInput(tensorField(nodes, axes), prepared.background.oldNodeOfNew, input),
      report,
    };
  });
}

function extremesOf(
  nodes: Nodes,
  all: Float64Array,
): Pick<MetricReport, 'smallestSize' | 'largestSize' | 'largestStretch'> {
  const n = nodes.axisCount;
  let [smallestSize, largestSize, largestStretch] = [Infinity, 0, 1];
  eachAxes(nodes, all, (axes) => {
    let [least, most] = [Infinity, 0];
    for (let at = 0; at < n * n; at += n) {
      least = Math.min(least, axisLength(n, axes, at));
      most = Math.max(most, axisLength(n, axes, at));
    }
    smallestSize = Math.min(smallestSize, least);
    largestSize = Math.max(largestSize, most);
    largestStretch = Math.max(largestStretch, most / least);
  });
  return { smallestSize, largestSize, largestStretch };
}
