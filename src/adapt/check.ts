import { between, normalise } from '../math/vector.js';
import { inspect } from '../mesh/mend.js';
import { cellDimension, DIMENSION_OF_TYPE, nodeCount, type Mesh } from '../mesh/mesh.js';
import { whyNotSimplices, type Simplices } from '../mesh/simplices.js';
import { PACKED } from '../math/symmetric.js';
import type { Metric } from '../metric/metric.js';
import { backgroundOf, metricSource, type Background } from '../metric/source.js';
import { Compute } from './compute.js';
import { ConformityGauge } from './conformity.js';
import { loadCells } from './load.js';
import type { CheckOptions } from './options.js';
import type { CheckReport, Conformity } from './report.js';

/**
 * Says whether a mesh is valid, what a job would mend in it, and how well it follows a metric.
 *
 * @example
 * const { valid, conformity } = await check(mesh, { metric: 0.1 });
 * console.log(valid, conformity?.unit);
 */
export async function check(mesh: Mesh, options: CheckOptions = {}): Promise<CheckReport> {
  const { faults, notes, mended } = inspect(mesh);
  const obstacle = mended && whyNotSimplices(mended.mesh);
  if (obstacle) notes.push(`lengths and qualities are not measured, since ${obstacle}`);
  return Compute.using(options, async (compute) => {
    const conformity =
      mended && !obstacle
        ? await conformityOf(backgroundOf(mesh, mended), options.metric, compute)
        : null;
    const blocks = Array.isArray(mesh?.elements)
      ? mesh.elements.filter((block) => block?.tags)
      : [];
    const dimension = cellDimension({ ...mesh, elements: blocks });
    const cells = blocks.filter(({ type }) => DIMENSION_OF_TYPE[type] === dimension);
    return {
      valid: mended !== null,
      faults,
      notes: [...notes, ...compute.notes],
      backend: compute.backend,
      adapter: compute.adapter,
      vertices: mesh?.coordinates ? nodeCount(mesh) : 0,
      cells: cells.reduce((sum, { tags }) => sum + tags.length, 0),
      conformity,
    };
  });
}

async function conformityOf(
  background: Background,
  metric: Metric | undefined,
  compute: Compute,
): Promise<Conformity> {
  const source = metricSource(metric ?? meanEdge(background.mesh), background);
  const work = loadCells(background.mesh);
  const tensor = new Float64Array(PACKED);
  for (let v = 0; v < work.vertices.count; v++) {
    source.atNode(v, tensor);
    work.vertices.setMetric(v, tensor);
  }
  return compute.run(
    async (session) => {
      const gauge = new ConformityGauge();
      await (await import('../gpu/measure.js')).measureOnDevice(session, work, gauge);
      return gauge.read();
    },
    () => ConformityGauge.of(work),
  );
}

/** Over the sides of all cells, so an edge counts once for each of its cells. */
function meanEdge({ blocks, dimension, points }: Simplices): number {
  const { nodes } = blocks[dimension];
  const edge = new Float64Array(3);
  let sum = 0;
  for (let at = 0; at < nodes.length; at++) {
    for (let other = at + 1; other % (dimension + 1) > 0; other++) {
      between(points, 3 * nodes[at], 3 * nodes[other], edge);
      sum += normalise(edge);
    }
  }
  return (2 * sum) / (nodes.length * dimension);
}
