// The work at each node, on whichever backend the job has.
import { HessianFitter } from '../cpu/hessian.js';
import { edgeSpreads, gradeAll, intersectAll } from '../cpu/nodal-metric.js';
import { addHessians, meanGradients } from '../cpu/weigh.js';
import type { ComputeContext } from '../gpu/compute-context.js';
import type { Nodes } from '../mesh/nodes.js';

const kernels = (): Promise<typeof import('../gpu/nodal-kernels.js')> =>
  import('../gpu/nodal-kernels.js');

export function hessiansOf(
  context: ComputeContext,
  nodes: Nodes,
  values: Float64Array,
): Promise<Float64Array> {
  return context.run(
    async (session) => (await kernels()).hessiansOnDevice(session, nodes, values),
    () => new HessianFitter(nodes, values).fitAll(),
  );
}

export function gradientsOf(
  context: ComputeContext,
  nodes: Nodes,
  values: Float64Array,
): Promise<Float64Array> {
  return context.run(
    async (session) => (await kernels()).gradientsOnDevice(session, nodes, values),
    () => meanGradients(nodes, values),
  );
}

/** May change the total that it is given. */
export function withHessiansAdded(
  context: ComputeContext,
  nodes: Nodes,
  total: Float64Array,
  term: Float64Array,
  weights: Float64Array,
): Promise<Float64Array> {
  return context.run(
    async (session) => (await kernels()).addHessiansOnDevice(session, nodes, total, term, weights),
    () => addHessians(nodes.mesh.dimension, total, term, weights),
  );
}

export function spreadsOf(context: ComputeContext, nodes: Nodes): Promise<Float64Array> {
  return context.run(
    async (session) => (await kernels()).spreadsOnDevice(session, nodes),
    () => edgeSpreads(nodes),
  );
}

/** May change the metrics that it is given. */
export async function intersected(
  context: ComputeContext,
  nodes: Nodes,
  [first, ...others]: Float64Array[],
): Promise<Float64Array> {
  let axes = first;
  for (const other of others) {
    axes = await context.run(
      async (session) => (await kernels()).intersectOnDevice(session, nodes, axes, other),
      () => intersectAll(nodes, axes, other),
    );
  }
  return axes;
}

/** May change the metric that it is given. */
export async function graded(
  context: ComputeContext,
  nodes: Nodes,
  axes: Float64Array,
  ratio?: number,
): Promise<Float64Array> {
  if (ratio === undefined) return axes;
  return context.run(
    async (session) => (await kernels()).gradeOnDevice(session, nodes, axes, Math.log(ratio)),
    () => gradeAll(nodes, axes, Math.log(ratio)),
  );
}
