import {
  axesFromTensors,
  complexityOf,
  eachAxes,
  logDensities,
  tensorField,
} from '../../cpu/nodal-metric.js';
import { prepareAnyOrder } from '../../engine/curved-input.js';
import { ComputeContext } from '../../gpu/compute-context.js';
import { resizeAxes } from '../../math/axes.js';
import { axisLength } from '../../math/vector.js';
import { mendMesh } from '../../mesh/mend/mend.js';
import type { Field, Mesh } from '../../mesh/mesh.js';
import { Nodes } from '../../mesh/nodes.js';
import { UNIT_VOLUME } from '../../mesh/simplices.js';
import type { Metric } from '../../metric/metric.js';
import { graded, intersected } from '../../metric/nodal-work.js';
import { gradationOf, sourcesOf } from '../../metric/resolve.js';
import { spreadOverInput } from '../../metric/spread.js';
import { METRIC_OPTIONS, type MetricOptions, type MetricReport } from './options.js';

/**
 * Works out a metric at every node of a mesh, bounded and graded, as a field of tensors.
 *
 * @example
 * const { metric } = await buildMetric(mesh, { from: 'solution', field: 'Mach', cells: 50_000 });
 */
export function buildMetric(
  input: Mesh,
  metric: Metric,
  options: MetricOptions = {},
): Promise<{ metric: Field; report: MetricReport }> {
  return ComputeContext.using(METRIC_OPTIONS, options, (context) =>
    metricAtNodes(context, input, metric, options),
  );
}

export async function metricAtNodes(
  context: ComputeContext,
  input: Mesh,
  metric: Metric,
  options: MetricOptions,
): ReturnType<typeof buildMetric> {
  const domain = {
    ...(await prepareAnyOrder(context, input, options, mendMesh(input))),
    isNodal: true,
  };
  const nodes = new Nodes(domain.background.mesh);
  const members = (await sourcesOf(metric, domain)).map((source) =>
    axesFromTensors(nodes, (node, out) => source.atNode(node, out)),
  );
  const finest = await intersected(context, nodes, members);
  const { hmin = 0, hmax = Infinity } = options;
  eachAxes(nodes, finest, (axes) => resizeAxes(nodes.axisCount, axes, hmin, hmax));
  const axes = await graded(context, nodes, finest, gradationOf(metric, options.gradation));
  const complexity = complexityOf(nodes, logDensities(nodes, axes));
  const predictedCells = Math.round(complexity / UNIT_VOLUME[nodes.mesh.dimension]);
  return {
    metric: spreadOverInput(tensorField(nodes, axes), domain.background.oldNodeOfNew, input),
    report: { ...context.report('done'), complexity, predictedCells, ...extremesOf(nodes, axes) },
  };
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
