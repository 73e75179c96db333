import type { Vertices } from '../../cpu/vertices.js';
import type { NodalMetric } from '../../gpu/resident/background.js';
import { NearestFinder } from '../../kernel/project/nearest.js';
import { patchesOf } from '../../kernel/surrogate/patches.js';
import type { Background } from '../../mesh/background.js';
import { byDistance } from '../../metric/distance-source.js';
import type { MetricFunction } from '../../metric/metric.js';
import { intersectionOf } from '../../metric/resolve.js';
import { metricSource, type MetricSource } from '../../metric/source.js';
import type { WallMap } from '../deform/wall-map.js';
import { followingWalls } from '../transfer/wall-values.js';
import type { JobSettings, Member, PartTask } from './messages.js';

/** The job's metric, at a task's scale. Its nodes are a part's vertices, whose host cells it updates. */
export function partMetric(
  settings: JobSettings,
  task: PartTask,
  functions: MetricFunction[],
  background: Background,
  vertices: Vertices,
  wallMap: WallMap | null,
): MetricSource {
  const sourceOf = (member: Member): MetricSource => {
    if (member.kind === 'size') return metricSource(member.size, background);
    if (member.kind !== 'distance') {
      const given = member.kind === 'field' ? task.localBackground!.metrics : functions;
      const source = metricSource(given[member.index], background);
      return member.kind === 'field' && wallMap ? followingWalls(source, wallMap) : source;
    }
    const finder = new NearestFinder(patchesOf(member.network), member.patchIds);
    return { varies: true, atNode, atPoint: byDistance(finder, member.law, settings.space) };
  };
  const whole = intersectionOf(settings.members.map(sourceOf), background.mesh.dimension);
  const entries = settings.space === 'plane' ? 3 : vertices.algebra.PACKED;
  const point = new Float64Array(vertices.axes);

  function scale(tensor: Float64Array): void {
    for (let k = 0; k < entries; k++) tensor[k] /= task.scale ** 2;
  }
  function atPoint(at: Float64Array, near: number, out: Float64Array): number {
    const cell = whole.atPoint(at, near, out);
    scale(out);
    return cell;
  }
  function atNode(vertex: number, out: Float64Array): void {
    vertices.readPoint(vertex, point);
    vertices.hostCells[vertex] = atPoint(point, vertices.hostCells[vertex], out);
  }
  function nodal(): NodalMetric | undefined {
    const own = whole.nodal?.();
    const fields = own?.fields.map((atNode) => (node: number, out: Float64Array) => {
      atNode(node, out);
      scale(out);
    });
    return own && { ...own, fields: fields!, size: task.scale * own.size };
  }
  return { varies: whole.varies, atNode, atPoint, nodal };
}
